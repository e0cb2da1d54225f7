//! Figures that some replications lack.

use std::collections::BTreeMap;

use holdup::lab::page::{Page, Rows};
use holdup::lab::{Experiment, Goal, Precision, Verdict};
use holdup::prelude::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// With the chance `risk`, the host is down for the second half of a run of 100.
fn outage() {
    let (host, risk) = (Entity::new("host"), param("risk", 0.1));
    host.set_state("up");
    spawn(async move {
        hold(50).await;
        if Stream::new("fault").chance(risk) {
            host.set_state("down");
            Tally::new("loss").record(1.0 / risk);
        }
        hold(50).await;
    });
}

/// Each step is a kind of thing, which one of that kind, and the chance that a run takes the step.
type Script = Vec<(u8, u8, f64)>;

fn play(script: Script) {
    let (host, dice) = (Entity::new("host"), Stream::new("dice"));
    let (inbox, scale) = (host.inbox("in"), param("scale", 1.0));
    host.set_state("state-0");
    spawn(async move {
        for (step, (kind, which, chance)) in script.into_iter().enumerate() {
            hold(dice.uniform(1, 2)).await;
            match kind {
                _ if !dice.chance(chance * scale) => {}
                0 => host.set_state(format!("state-{which}")),
                1 => {
                    let port = host.port(format!("link-{step}"), &inbox);
                    port.set_up(which == 0);
                    port.send(());
                }
                2 => Counter::new(format!("counter-{step}")).add(which),
                3 => {
                    let tally = Tally::new(format!("tally-{step}"));
                    (0..dice.index(3)).for_each(|_| tally.record(dice.uniform(0, 9)));
                }
                _ => Level::new(format!("level-{step}")).set(which),
            }
        }
        hold(1).await;
    });
}

/// The rule, by name: shares, counts and rates. A link that has no row may still have sent.
fn is_zero_if_absent(figure: &str) -> bool {
    figure.contains(".state-")
        || [".count", ".rate", ".dropped"].iter().any(|it| figure.ends_with(it))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn an_experiments_figures_are_those_worked_out_from_its_single_reports(
        script in prop::collection::vec((0..5u8, 0..3u8, 0.0..1.0), 1..9),
        runs in 2..9u64,
    ) {
        const SCALES: [&str; 2] = ["0.3", "1"];
        let single = |scale, run| {
            let builder = Sim::builder().param("scale", scale).replication(run);
            let report = builder.build(|| play(script.clone())).run().unwrap();
            let rows = report.statistics().iter();
            rows.flat_map(|row| row.figures().map(|(name, it)| (format!("{}.{name}", row.name()), it)))
                .collect::<BTreeMap<_, _>>()
        };
        let reports = SCALES.map(|scale| (0..runs).map(|run| single(scale, run)).collect::<Vec<_>>());
        let values = |point: usize, name: &str| -> Vec<Option<f64>> {
            let absent = is_zero_if_absent(name).then_some(0.0);
            reports[point].iter().map(|it| it.get(name).copied().unwrap_or(absent)).collect()
        };
        let mut names: Vec<_> = reports.iter().flatten().flat_map(|it| it.keys()).collect();
        names.sort();
        names.dedup();

        let mut rows = Rows::new(Vec::new(), vec!["scale".into()]).unwrap();
        let plan = Experiment::new(|| play(script.clone())).sweep("scale", SCALES).replications(runs);
        let plan = names.iter().fold(plan, |plan, name| plan.compare(*name, Goal::Low));
        let results = plan.each(|run| rows.write(run).map_err(|it| it.to_string())).run().unwrap();
        let csv = String::from_utf8(rows.finish().unwrap()).unwrap();
        prop_assert_eq!(csv.lines().count() as u64, 1 + 2 * runs * names.len() as u64);

        let is_mean = |found: Option<f64>, of: &[f64]| match found {
            Some(found) => (found - of.iter().sum::<f64>() / of.len() as f64).abs() < 1e-9,
            None => of.is_empty(),
        };
        for (name, comparison) in names.iter().zip(&results.comparisons) {
            for (index, point) in results.points.iter().enumerate() {
                let all = values(index, name);
                let known: Vec<f64> = all.iter().flatten().copied().collect();
                let (count, mean) = point.estimate(name).map_or((0, None), |it| (it.count, it.mean));
                prop_assert!(count == known.len() as u64 && is_mean(mean, &known), "{name}");

                let (part, own) = name.rsplit_once('.').unwrap();
                let names_it = |it: &&String| it.contains(part) && it.replace(',', " ").contains(&format!(".{own} "));
                let warned = point.warnings.iter().any(|it| names_it(&it));
                prop_assert_eq!(warned, 0 < count && count < runs, "{} in {:?}", name, point.warnings);

                for (run, value) in all.iter().enumerate() {
                    let value = value.map(|it| it.to_string()).unwrap_or_default();
                    let row = format!("{},1,{run},{name},{value}", SCALES[index]);
                    prop_assert!(csv.lines().any(|it| it == row), "{row}");
                }
            }
            let pairs = values(0, name).into_iter().zip(values(1, name));
            let gaps: Vec<f64> = pairs.filter_map(|(first, second)| Some(second? - first?)).collect();
            prop_assert_eq!(comparison.pairs, gaps.len() as u64);
            prop_assert_eq!(comparison.warning.is_some(), comparison.pairs < runs);
            prop_assert!(gaps.len() < 2 || is_mean(comparison.difference.map(|it| it.mean), &gaps));
        }
    }
}

#[test]
fn a_precision_goes_on_until_it_has_the_share_of_a_rare_state() {
    for seed in 1..=5 {
        let plan =
            Experiment::new(outage).seed(seed).precision("host.down", Precision::Percent(20.0));
        let interval = plan.run().unwrap().points[0].interval("host.down").unwrap();
        assert!(interval.half_width > 0.0 && (interval.mean - 0.05).abs() < 0.02, "{interval}");
    }
}

#[test]
fn a_precision_doubts_a_figure_that_never_varies() {
    let plan =
        Experiment::new(outage).param("risk", 1e-9).precision("host.up", Precision::Percent(1.0));
    let point = &plan.run().unwrap().points[0];
    assert!((100..120).contains(&point.replications), "{}", point.replications);
    assert!(point.warnings[0].starts_with("host.up was the same in all 1"), "{:?}", point.warnings);
}

#[test]
fn the_setting_with_fewer_outages_wins_though_each_outage_is_alike() {
    let plan = Experiment::new(outage).sweep("risk", [0.1, 0.6]).replications(60);
    let results =
        plan.compare("host.down", Goal::Low).compare("loss.mean", Goal::Low).run().unwrap();
    assert_eq!(
        (results.comparisons[0].verdict, results.comparisons[0].pairs),
        (Verdict::First, 60)
    );

    let count = results.points[0].estimate("loss.mean").unwrap().count;
    let page = Page::of_experiment("outage", &results, None).to_string();
    assert!(page.contains(&format!("({count} of 60 runs)")));
    for shown in [results.to_string(), results.to_json().to_string(), page] {
        assert!(
            shown.contains(&format!("only {count} of 60 replications have data for loss.mean"))
        );
        assert!(shown.contains(&format!("only {count} of 60 pairs have data for loss.mean")));
    }
}

#[test]
fn things_that_share_a_name_draw_a_warning() {
    let twins = || drop([Tally::new("wait"), Tally::new("wait")]);
    let warnings = &Experiment::new(twins).run().unwrap().points[0].warnings;
    assert!(matches!(&warnings[..], [only] if only.starts_with("several things are named wait,")));
}
