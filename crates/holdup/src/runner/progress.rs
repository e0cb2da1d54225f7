//! Runs a simulation in slices, between which it shows progress and looks for Ctrl-C.
//!
//! The wall clock decides only where the slices fall, which cannot change the run.

use std::ops::Deref;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use holdup_kernel::{Ending, Sim, Time};
use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use super::{RunOutcome, output};

const SLICE: Duration = Duration::from_millis(50);
const QUIET_FOR: Duration = Duration::from_secs(1);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub(super) fn was_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// From now on, Ctrl-C sets the flag that this returns.
pub(super) fn catch_ctrl_c() -> &'static AtomicBool {
    set_on_ctrl_c(&INTERRUPTED);
    &INTERRUPTED
}

/// From now on, Ctrl-C sets this flag.
pub(super) fn set_on_ctrl_c(flag: impl Deref<Target = AtomicBool> + Send + 'static) {
    // If the program has a handler of its own, that one stays.
    let _ = ctrlc::set_handler(move || {
        // A second Ctrl-C gets out of a body that never awaits.
        if flag.swap(true, Ordering::Relaxed) {
            std::process::exit(output::INTERRUPTED.into());
        }
    });
}

/// Runs to the end, and asks `go_on` before each slice. The ending is `Paused` if that says no,
/// after Ctrl-C, or if an observer gave up.
pub(super) fn run(sim: &mut Sim, until: Time, show: bool, go_on: impl Fn() -> bool) -> RunOutcome {
    catch_ctrl_c();
    let started = Instant::now();
    let mut progress: Option<Progress> = None;
    let mut events = 1;
    loop {
        if !go_on() {
            // Even a run of no events has started its processes.
            return if sim.events() == 0 { sim.advance(until, 0) } else { Ok(Ending::Paused) };
        }
        let (slice_started, before) = (Instant::now(), sim.events());
        let ending = sim.advance(until, events)?;
        let cut_short = sim.events() - before < events;
        if ending != Ending::Paused || cut_short || was_interrupted() {
            return Ok(ending);
        }
        events = if slice_started.elapsed() < SLICE { events * 2 } else { events.div_ceil(2) };
        if started.elapsed() > QUIET_FOR {
            match &progress {
                None => progress = Some(Progress::new(sim, until, show)),
                Some(progress) => progress.update(sim, until),
            }
        }
    }
}

/// Drawn on standard error, and only if that is a terminal.
struct Progress(ProgressBar);

impl Progress {
    const STEPS: u64 = 1_000_000;

    fn new(sim: &Sim, until: Time, show: bool) -> Progress {
        output::warn_of_unread(sim);
        let bar = if show { ProgressBar::new(Progress::STEPS) } else { ProgressBar::hidden() };
        let template = if until == Time::FOREVER { "{msg}" } else { "{bar:30} {msg}, {eta} to go" };
        bar.set_style(ProgressStyle::with_template(template).expect("the template is valid"));
        let progress = Progress(bar);
        progress.update(sim, until);
        // The jump to the first position says nothing of the pace.
        progress.0.reset_eta();
        progress
    }

    fn update(&self, sim: &Sim, until: Time) {
        self.0.set_position((sim.now() / until * Progress::STEPS as f64) as u64);
        let date = sim.view(|view| view.calendar()).map(|it| it.date(sim.now()));
        let when = date.unwrap_or_else(|| format!("time {:.1}", sim.now()));
        self.0.set_message(format!("{when}, {} events", HumanCount(sim.events())));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
