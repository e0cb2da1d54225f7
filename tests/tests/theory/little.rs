//! Little's law, which is exact over a run that starts and ends empty.

use holdup::prelude::*;

use crate::station::{EXPONENTIAL, open};

#[test]
fn littles_law_holds_between_a_resources_own_figures() {
    let disciplines: [fn(Resource) -> Resource; 4] =
        [|it| it, Resource::lifo, Resource::preemptive, |it| it.line_limit(3)];
    for discipline in disciplines {
        let model = || open(discipline(Resource::new("servers", 2)), &[0.8, 0.9], EXPONENTIAL, 500);
        let report = Sim::new(model).run().unwrap();
        let figure = |name: &str| report.figure(name).unwrap();
        let per_unit_time =
            |count: &str, mean: &str| figure(count) * figure(mean) / report.end_time().as_f64();
        let line = figure("servers.mean_line");
        assert!(line > 0.1, "hardly anyone waited");
        assert!((line - per_unit_time("servers.served", "servers.mean_wait")).abs() < 1e-9);
        let present = per_unit_time("stay-0.count", "stay-0.mean")
            + per_unit_time("stay-1.count", "stay-1.mean");
        assert!((line + figure("servers.mean_in_use") - present).abs() < 1e-9);
    }
}
