//! The flags that ask for many runs, or for one long one.

use clap::{Arg, ArgAction, ArgGroup, ArgMatches, value_parser};
use holdup_lab::{Experiment, Goal, Precision, Sweep};

use crate::runner::flags::{number, option, switch, usually};
use crate::runner::trace::TraceFlags;

/// Any of these makes the command an experiment.
const STARTERS: [&str; 5] = ["replications", "precision", "sweep", "steady-state", "db"];

pub(in crate::runner) struct LabFlags {
    pub is_experiment: bool,
    pub db: Option<std::path::PathBuf>,
    replications: Option<u64>,
    max_replications: Option<u64>,
    targets: Vec<(String, Precision)>,
    steady_state: bool,
    sweeps: Vec<Sweep>,
    compared: Vec<(String, Goal)>,
    confidence: Option<f64>,
    jobs: Option<usize>,
}

impl LabFlags {
    /// The flags that can change the results.
    pub const DECISIVE: [&str; 7] = [
        "replications",
        "precision",
        "max-replications",
        "steady-state",
        "sweep",
        "compare",
        "confidence",
    ];

    pub fn group() -> ArgGroup {
        ArgGroup::new("experiment").args(STARTERS).multiple(true)
    }

    /// `usual` is the model's own number of replications.
    pub fn arguments(usual: Option<u64>) -> [Arg; 8] {
        let of_many = |flag: Arg| if usual.is_some() { flag } else { flag.requires("experiment") };
        let list = |name, value, help| option(name, value, help).action(ArgAction::Append);
        [
            usually(
                option(
                    "replications",
                    "N",
                    "Make N independent runs, and give each figure an interval",
                ),
                usual,
            )
            .value_parser(number),
            list("precision", "NAME=2%", "Add replications until this interval is so narrow")
                .value_parser(target),
            option("max-replications", "N", "Give up on a precision here [default: 10000]")
                .value_parser(number)
                .requires("precision"),
            switch("steady-state", "Estimate long-run means and the warm-up from one long run")
                .conflicts_with_all(["replications", "precision", "compare"]),
            list("sweep", "NAME=VALUES", "Try each of 1..4, 0.5..0.9:0.1 or A,B; may be repeated")
                .value_parser(str::parse::<Sweep>),
            list("compare", "NAME[=high]", "Compare this figure with the sweep's first point")
                .value_parser(goal)
                .requires("sweep"),
            of_many(
                option("confidence", "95%", "Give intervals this confidence [default: 95%]")
                    .value_parser(confidence),
            ),
            of_many(
                option("jobs", "N", "Run on this many threads [default: one for each core]")
                    .value_parser(value_parser!(usize)),
            ),
        ]
    }

    /// Call this before the flags of a single run are taken out of `matches`.
    pub fn take(matches: &mut ArgMatches, usual: Option<u64>) -> Result<LabFlags, String> {
        let is_given = |name: &&str| {
            matches.value_source(name) == Some(clap::parser::ValueSource::CommandLine)
        };
        let starter = STARTERS.into_iter().find(is_given);
        let tracing = TraceFlags::names();
        let single = ["debug", "serve", "realtime", "html", "log"]
            .into_iter()
            .chain(tracing.iter().map(clap::Id::as_str));
        let single = single.chain(["replication"]).find(is_given);
        match (starter, single) {
            (Some(many), Some("replication")) => {
                return Err(format!(
                    "--replication picks a single run, so it cannot be used with --{many}"
                ));
            }
            (Some(many), Some(one)) => {
                return Err(format!(
                    "--{one} follows a single run, so it cannot be used with --{many}; \
                 pick the run with --replication K and --set NAME=VALUE"
                ));
            }
            _ => {}
        }
        let steady_state = matches.get_flag("steady-state");
        let usual = usual.filter(|_| single.is_none() && !steady_state);
        Ok(LabFlags {
            is_experiment: starter.is_some() || usual.is_some(),
            db: matches.remove_one("db"),
            replications: matches.remove_one("replications").or(usual),
            max_replications: matches.remove_one("max-replications"),
            targets: matches.remove_many("precision").into_iter().flatten().collect(),
            steady_state,
            sweeps: matches.remove_many("sweep").into_iter().flatten().collect(),
            compared: matches.remove_many("compare").into_iter().flatten().collect(),
            confidence: matches.remove_one("confidence"),
            jobs: matches.remove_one("jobs"),
        })
    }

    /// The names of the swept parameters.
    pub fn swept(&self) -> Vec<String> {
        self.sweeps.iter().map(|it| it.name().into()).collect()
    }

    /// The values of the swept parameters.
    pub fn swept_values(&self) -> impl Iterator<Item = &String> {
        self.sweeps.iter().flat_map(Sweep::values)
    }

    /// Adds what the flags ask for to an experiment.
    pub fn plan<'a>(&self, plan: Experiment<'a>) -> Experiment<'a> {
        let plan = self.replications.into_iter().fold(plan, Experiment::replications);
        let plan = self.max_replications.into_iter().fold(plan, Experiment::max_replications);
        let plan = self.confidence.into_iter().fold(plan, Experiment::confidence);
        let plan = self.jobs.into_iter().fold(plan, Experiment::jobs);
        let plan = self.targets.iter().fold(plan, |plan, it| plan.precision(&it.0, it.1));
        let plan = self.sweeps.iter().fold(plan, |plan, it| plan.sweep(it.name(), it.values()));
        let plan = self.compared.iter().fold(plan, |plan, it| plan.compare(&it.0, it.1));
        if self.steady_state { plan.steady_state() } else { plan }
    }
}

fn target(text: &str) -> Result<(String, Precision), String> {
    let (name, size) = text.rsplit_once('=').ok_or("write it as NAME=2% or NAME=0.05")?;
    Ok((name.trim().into(), size.parse::<Precision>().map_err(|it| it.to_string())?))
}

fn goal(text: &str) -> Result<(String, Goal), &'static str> {
    match text.rsplit_once('=') {
        None => Ok((text.into(), Goal::Low)),
        Some((name, "low")) => Ok((name.into(), Goal::Low)),
        Some((name, "high")) => Ok((name.into(), Goal::High)),
        Some(_) => Err("write NAME or NAME=low if less is better, and NAME=high if more is"),
    }
}

fn confidence(text: &str) -> Result<f64, &'static str> {
    let share = match text.strip_suffix('%') {
        Some(percent) => percent.parse().map(|it: f64| it / 100.0),
        None => text.parse(),
    };
    share.ok().filter(|&it| it > 0.0 && it < 1.0).ok_or("write it as 95% or 0.95")
}
