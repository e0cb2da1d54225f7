//! The command line that every model gets. It reads the flags, and hands the model to one driver:
//! a `single` run, a `session` that a user steers, or the `lab`.

mod files;
mod flags;
mod invocation;
mod json;
mod lab;
mod output;
mod program;
mod progress;
mod session;
mod single;
mod tips;
mod trace;

use std::process::ExitCode;

use holdup_kernel::{Ending, Outcome, Sim, SimBuilder, SimError, Time};

use flags::Flags;
pub use invocation::{Conclusion, Flag, Invocation};
use output::print;
pub use program::Runner;
use session::{debug, serve};

/// Builds the model afresh, for the tools that run it more than once.
type Launcher<'a> = &'a dyn Fn(SimBuilder) -> Sim;
/// How a run came to its end.
type RunOutcome = Result<Ending, SimError>;

/// Runs a model as the command line says, and prints its report. `--help` lists the flags and the
/// model's parameters. A [`Runner`] does the same with settings of the model's own.
///
/// The exit code is 0 for a clean run, 1 for an error or a deadlock, 2 for a bad command line, and
/// 130 after Ctrl-C.
///
/// ```no_run
/// # fn model() {}
/// fn main() -> std::process::ExitCode {
///     holdup::main(model)
/// }
/// ```
#[must_use = "return this from `main`, so that a failed run exits with an error"]
#[allow(clippy::needless_doctest_main, reason = "the example is about `main`")]
pub fn main<O: Outcome>(model: impl Fn() -> O + Send + Sync + 'static) -> ExitCode {
    Runner::new().run(model)
}

fn run<O: Outcome>(flags: Flags, model: impl Fn() -> O + Send + Sync + 'static) -> ExitCode {
    let launch = |builder: SimBuilder| builder.build(&model);
    if flags.help {
        let mut sim = launch(flags.builder());
        // Even a model that fails has its help, with the parameters that it got as far as reading.
        let _ = (sim.advance(Time::ZERO, 0), sim.finish());
        return print(flags.help(&sim.parameters()).trim_end(), ExitCode::SUCCESS);
    }
    if flags.debug {
        return debug::run(flags, move |builder| builder.build(&model));
    }
    if let Some(address) = flags.serve {
        return serve::run(&flags, address, move |builder| builder.build(&model));
    }
    if flags.lab.is_experiment {
        return lab::run(&flags, &model, |experiment| experiment.run());
    }
    single::run(flags, &launch)
}
