//! Long-run means. The mean service time is 1 throughout, so an arrival rate is also a load.

use holdup::prelude::*;

use crate::station::{EXPONENTIAL, Replications, Service};

fn one_server() -> Resource {
    Resource::new("servers", 1)
}

#[test]
fn mm1_agrees_with_the_geometric_law() {
    let load = 0.6;
    let runs = Replications::of(one_server, &[load], EXPONENTIAL, 10_000);
    runs.agree("servers.utilisation", load);
    runs.agree("servers.mean_wait", load / (1.0 - load));
    runs.agree("servers.mean_line", load * load / (1.0 - load));
    runs.agree("stay-0.mean", 1.0 / (1.0 - load));
}

#[test]
fn mmc_agrees_with_erlangs_c_formula() {
    // With 3 servers and a load of 2, P(empty) = 1 / (1 + 2 + 2 + 4) and P(wait) = 4 / 9.
    let runs = Replications::of(|| Resource::new("servers", 3), &[2.0], EXPONENTIAL, 8000);
    runs.agree("servers.utilisation", 2.0 / 3.0);
    runs.agree("servers.mean_wait", 4.0 / 9.0);
    runs.agree("servers.mean_line", 8.0 / 9.0);
}

#[test]
fn mmck_agrees_with_the_birth_and_death_chain() {
    // With 2 servers, 2 places in line and a load of 3, 0 to 4 are present in these proportions.
    let weights = [1.0, 3.0, 4.5, 6.75, 10.125];
    let share = weights.map(|weight| weight / weights.iter().sum::<f64>());
    let (admitted, line) = (3.0 * (1.0 - share[4]), share[3] + 2.0 * share[4]);
    let servers = || Resource::new("servers", 2).line_limit(2);
    let runs = Replications::of(servers, &[3.0], EXPONENTIAL, 1000);
    let losses = |report: &Report| report.figure("servers.turned_away").unwrap() / 1000.0;
    runs.agree_on("the rate of losses", losses, 3.0 * share[4]);
    runs.agree("servers.mean_in_use", admitted);
    runs.agree("servers.mean_line", line);
    runs.agree("servers.mean_wait", line / admitted);
}

#[test]
fn mg1_agrees_with_pollaczek_and_khinchine() {
    let load = 0.5;
    let services: [(Service, f64); 2] = [(|_| 1.0, 1.0), (|it| it.uniform(0, 2), 4.0 / 3.0)];
    for (service, second_moment) in services {
        let runs = Replications::of(one_server, &[load], service, 10_000);
        runs.agree("servers.mean_wait", load * second_moment / (2.0 * (1.0 - load)));
    }
}

const URGENT: f64 = 0.3;
const ROUTINE: f64 = 0.3;
const LOAD: f64 = URGENT + ROUTINE;

#[test]
fn priorities_without_preemption_agree_with_cobham() {
    // The work left in the job that an arrival finds in service has a mean of LOAD.
    let runs = Replications::of(one_server, &[URGENT, ROUTINE], EXPONENTIAL, 10_000);
    runs.agree("stay-0.mean", 1.0 + LOAD / (1.0 - URGENT));
    runs.agree("stay-1.mean", 1.0 + LOAD / ((1.0 - URGENT) * (1.0 - LOAD)));
}

#[test]
fn priorities_with_preemption_agree_with_the_preemptive_resume_formula() {
    // The urgent class has an M/M/1 queue to itself.
    let server = || one_server().preemptive();
    let runs = Replications::of(server, &[URGENT, ROUTINE], EXPONENTIAL, 10_000);
    runs.agree("stay-0.mean", 1.0 / (1.0 - URGENT));
    runs.agree("stay-1.mean", 1.0 / ((1.0 - URGENT) * (1.0 - LOAD)));
    runs.agree("servers.utilisation", LOAD);
}
