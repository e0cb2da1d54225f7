//! The flags and their help.

use clap::{Arg, ArgAction, ArgMatches, Command};
use holdup_kernel::report::Parameter;
use holdup_kernel::{Intervention, Sim, SimBuilder, Time};
use holdup_lab::Experiment;
use holdup_support::table::Table;
use holdup_trace::Header;

use super::Runner;
use super::files::FileFlags;
use super::lab::{LabFlags, database};
use super::output::complain;
use super::session::{debug, serve};
use super::single::realtime;
use super::single::replay::ReplayFlags;
use super::trace::TraceFlags;

pub(super) struct Flags {
    pub runner: Runner,
    pub until: Time,
    pub log: bool,
    pub json: bool,
    pub debug: bool,
    pub serve: Option<std::net::SocketAddr>,
    pub realtime: Option<f64>,
    pub help: bool,
    pub files: FileFlags,
    pub lab: LabFlags,
    pub replay: ReplayFlags,
    pub trace: TraceFlags,
    seed: Option<u64>,
    replication: Option<u64>,
    warmup: Option<Time>,
    stall_limit: Option<u64>,
    parameters: Vec<(String, String)>,
    /// Those of a trace that is being verified.
    interventions: Vec<Intervention>,
}

pub(super) fn option(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help).allow_negative_numbers(true)
}

pub(super) fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).help(help).action(ArgAction::SetTrue)
}

/// Adds a default, if there is one, to a flag's help.
pub(super) fn usually(flag: Arg, default: Option<impl std::fmt::Display>) -> Arg {
    let Some((help, default)) = flag.get_help().zip(default) else { return flag };
    let help = format!("{help} [default: {default}]");
    flag.help(help)
}

/// Explains that some flags do not go together, and exits.
pub(super) fn refuse(runner: &Runner, message: String) -> ! {
    command(runner).error(clap::error::ErrorKind::ArgumentConflict, message).exit()
}

fn command(runner: &Runner) -> Command {
    let time = runner.time();
    let unit: String = runner.unit.iter().map(|it| format!(" Times are in {it}.")).collect();
    let start =
        runner.calendar.map(|it| format!(" It starts on {}; a time may be a date.", it.start()));
    Command::new(runner.name.clone())
        .bin_name(runner.invocation())
        .no_binary_name(true)
        .about(format!(
            "Runs this Holdup model and prints its report.{unit}{}",
            start.unwrap_or_default()
        ))
        .disable_help_flag(true)
        .args_override_self(true)
        .args([
            usually(option("seed", "N", "Seed the random streams"), runner.seed.or(Some(1)))
                .value_parser(number),
            option("replication", "K", "Run this one of the seed's independent runs [default: 0]")
                .value_parser(number),
            usually(option("until", "T", "End the run at this simulated time"), runner.until)
                .value_parser(time.clone()),
            usually(
                option("warmup", "T", "Reset all statistics at this simulated time"),
                runner.warmup,
            )
            .value_parser(time.clone()),
            option("set", "NAME=VALUE", "Give a parameter a value; may be repeated")
                .value_parser(setting)
                .action(ArgAction::Append),
            option("stall-limit", "N", "Allow this many steps at one instant [default: 10000000]")
                .value_parser(number),
            switch("log", "Print what happens, a line for each event"),
            switch("json", "Print the report as one JSON object"),
            debug::argument(),
            serve::argument(),
            realtime::argument(),
        ])
        .args(LabFlags::arguments(runner.replications))
        .arg(database::argument())
        .group(LabFlags::group())
        .args(FileFlags::arguments())
        .args(ReplayFlags::arguments(&time))
        .args(TraceFlags::arguments(&time))
        .args(runner.added.iter().map(|it| it.argument.clone()))
        .arg(switch("help", "Print this help and the model's parameters").short('h'))
}

pub(super) fn matches(runner: &Runner) -> ArgMatches {
    let matches = command(runner).try_get_matches_from(&runner.arguments);
    matches.unwrap_or_else(|error| super::tips::with_tip(error).exit())
}

pub(super) fn number(text: &str) -> Result<u64, String> {
    text.parse().map_err(|_| format!("it is not a whole number from 0 to {}", u64::MAX))
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=') {
        Some((name, value)) if !name.trim().is_empty() => {
            Ok((name.trim().into(), value.trim().into()))
        }
        _ => Err("write it as NAME=VALUE"),
    }
}

impl Flags {
    /// Reads the command line, or explains what is wrong with it and exits.
    pub fn parse(runner: Runner) -> Flags {
        Flags::read(matches(&runner), &runner)
    }

    pub fn read(matches: ArgMatches, runner: &Runner) -> Flags {
        Flags::take(matches, runner).unwrap_or_else(|conflict| refuse(runner, conflict))
    }

    fn take(mut matches: ArgMatches, runner: &Runner) -> Result<Flags, String> {
        // A trace that is being verified has settings of its own.
        let own = Some(runner).filter(|_| !matches.contains_id("verify"));
        let mut flags = Flags {
            runner: runner.clone(),
            files: FileFlags::take(&matches, runner)?,
            until: matches
                .remove_one("until")
                .or(own.and_then(|it| it.until))
                .unwrap_or(Time::FOREVER),
            log: matches.get_flag("log"),
            json: matches.get_flag("json"),
            debug: matches.get_flag("debug"),
            serve: matches.get_one("serve").copied(),
            realtime: matches.get_one("realtime").copied(),
            help: matches.get_flag("help"),
            lab: LabFlags::take(&mut matches, runner.replications)?,
            replay: ReplayFlags::take(&mut matches)?,
            trace: TraceFlags::take(&mut matches)?,
            seed: matches.remove_one("seed").or(own.and_then(|it| it.seed)),
            replication: matches.remove_one("replication"),
            warmup: matches.remove_one("warmup"),
            stall_limit: matches.remove_one("stall-limit"),
            parameters: matches.remove_many("set").into_iter().flatten().collect(),
            interventions: Vec::new(),
        };
        if own.is_some_and(|it| it.replications.is_some()) && !flags.lab.is_experiment {
            // So that the flags which an error gives repeat this run, and not all of them.
            flags.replication.get_or_insert(0);
        }
        let values = flags.parameters.iter().map(|it| &it.1).chain(flags.lab.swept_values());
        flags.files.check_inputs(values)?;
        let until = flags.until;
        match (flags.warmup, own.and_then(|it| it.warmup)) {
            (Some(warmup), _) if warmup >= until => {
                return Err(format!("--warmup {warmup} leaves nothing of a run until {until}"));
            }
            (None, Some(warmup)) if warmup >= until => complain(format_args!(
                "warning: the run ends within the model's warm-up of {warmup}, so it has none"
            )),
            (given, own) => flags.warmup = given.or(own),
        }
        Ok(flags)
    }

    /// The settings, as a trace records them.
    pub fn header(&self) -> Header {
        let mut header = Header::default();
        header.model.clone_from(&self.runner.name);
        header.seed = self.seed.unwrap_or(header.seed);
        header.replication = self.replication.unwrap_or(header.replication);
        header.parameters = self.parameters.iter().cloned().collect();
        header.start = self.runner.calendar.map(|it| it.start());
        header.unit_seconds = self.runner.calendar.map(|it| it.unit_seconds());
        header.until = Some(self.until).filter(|&until| until != Time::FOREVER);
        (header.warmup, header.stall_limit) = (self.warmup, self.stall_limit);
        header.interventions.clone_from(&self.interventions);
        header
    }

    /// Takes a trace's settings wherever the command line gives none.
    pub fn adopt(&mut self, header: &Header) {
        self.seed.get_or_insert(header.seed);
        if header.replication != 0 || self.runner.replications.is_some() {
            self.replication.get_or_insert(header.replication);
        }
        self.parameters.splice(..0, header.parameters.clone());
        self.until = header.until.filter(|_| self.until == Time::FOREVER).unwrap_or(self.until);
        self.warmup = self.warmup.or(header.warmup);
        self.stall_limit = self.stall_limit.or(header.stall_limit);
        self.interventions.clone_from(&header.interventions);
    }

    /// The settings that the flags give.
    pub fn builder(&self) -> SimBuilder {
        self.settle(Sim::builder())
    }

    /// Adds those settings, and the plan that the flags give, to an experiment.
    pub fn experiment<'a>(&self, plan: Experiment<'a>) -> Experiment<'a> {
        let plan = self.lab.plan(plan).until(self.until);
        let plan = self.seed.into_iter().fold(plan, Experiment::seed);
        let plan = self.warmup.into_iter().fold(plan, Experiment::warmup);
        let plan = self.stall_limit.into_iter().fold(plan, Experiment::stall_limit);
        self.parameters.iter().fold(plan, |plan, (name, value)| plan.param(name, value))
    }

    /// Adds those settings to a builder.
    pub fn settle(&self, builder: SimBuilder) -> SimBuilder {
        let builder = self.seed.into_iter().fold(builder, SimBuilder::seed);
        let builder = self.replication.into_iter().fold(builder, SimBuilder::replication);
        let builder = self.warmup.into_iter().fold(builder, SimBuilder::warmup);
        let builder = self.stall_limit.into_iter().fold(builder, SimBuilder::stall_limit);
        let builder = self.interventions.iter().cloned().fold(builder, SimBuilder::intervention);
        self.parameters.iter().fold(builder, |builder, (name, value)| builder.param(name, value))
    }

    /// The help, with the parameters that the model reads.
    pub fn help(&self, parameters: &[Parameter]) -> String {
        let row = |it: &Parameter| [it.name.clone(), format!("[default: {}]", it.default)];
        let rows: Vec<_> = parameters.iter().map(row).collect();
        let lines: String = Table::new(&rows).lines().map(|line| format!("\n  {line}")).collect();
        let parameters = match parameters {
            [] => "The model reads no parameters before its first event.".to_owned(),
            _ => format!("Parameters, for --set:{lines}"),
        };
        command(&self.runner).after_help(parameters).render_help().to_string()
    }
}
