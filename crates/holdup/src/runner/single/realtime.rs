//! `--realtime`: a run that is held back by the wall clock, and says when it cannot keep up.
//!
//! The clock decides only when events are taken, which cannot change the run.

use std::time::{Duration, Instant};

use clap::Arg;
use holdup_debug::Pace;
use holdup_kernel::{Ending, Sim, Time};

use crate::runner::flags::option;
use crate::runner::output::complain;
use crate::runner::{RunOutcome, progress};

const NAP: Duration = Duration::from_millis(1);
/// A lag of this much is worth a warning, and then each that is twice the last.
const NOTICEABLE: Duration = Duration::from_millis(100);
/// The events between two looks at the clock. With one, an observer's pause could not be told
/// from the end of a slice.
const SLICE: u64 = 2;

pub(in crate::runner) fn argument() -> Arg {
    let factor = |text: &str| Pace::check(text.parse().unwrap_or(f64::NAN));
    option("realtime", "FACTOR", "Run this many units of simulated time to each real second")
        .value_parser(factor)
        .conflicts_with("debug")
}

/// All that pacing needs of the real world.
trait World {
    fn clock(&self) -> Duration;
    fn nap(&mut self);
    fn say(&mut self, text: String);

    fn go_on(&self) -> bool {
        true
    }
}

struct Real<F, G>(Instant, F, G);

impl<F: Fn(), G: Fn() -> bool> World for Real<F, G> {
    fn clock(&self) -> Duration {
        self.0.elapsed()
    }

    fn nap(&mut self) {
        self.1();
        std::thread::sleep(NAP);
    }

    fn say(&mut self, text: String) {
        complain(format_args!("{text}"));
    }

    fn go_on(&self) -> bool {
        self.2()
    }
}

/// Like [`progress::run`], but calls `idle` whenever it is about to wait.
pub(in crate::runner) fn run(
    sim: &mut Sim,
    until: Time,
    factor: f64,
    go_on: impl Fn() -> bool,
    idle: impl Fn(),
) -> RunOutcome {
    progress::catch_ctrl_c();
    pace(sim, until, factor, &mut Real(Instant::now(), idle, go_on))
}

fn pace(sim: &mut Sim, until: Time, factor: f64, world: &mut impl World) -> RunOutcome {
    // However long the model takes to start, it is not late for that.
    if sim.advance(sim.now(), 0)? == Ending::Stopped {
        return Ok(Ending::Stopped);
    }
    let pace = Pace::new(factor, world.clock(), sim.now());
    let (mut tolerated, mut has_napped) = (NOTICEABLE, false);
    while world.go_on() {
        let (began, before) = (world.clock(), sim.events());
        // The machine may have slept for much longer than it was asked to.
        let overslept = if has_napped { pace.lag(began, sim.now()) } else { Duration::ZERO };
        let due = pace.due(began).min(until);
        let ending = sim.approach(due, SLICE)?;
        let (time, events) = (sim.now(), sim.events() - before);
        let lag = pace.lag(world.clock(), time).max(overslept);
        if events > 0 && lag >= tolerated {
            tolerated = lag * 2;
            let late = lag.as_secs_f64();
            world.say(format!("warning: at time {time}, the run is {late:.1} s behind the clock"));
        }
        match ending {
            // With nothing left to wait for, the clock goes straight to any limit.
            Ending::Drained => return sim.advance(until, SLICE),
            Ending::Reached if due < until => {}
            Ending::Paused if events == SLICE => {}
            ending => return Ok(ending),
        }
        // Only a slice with nothing to do shows that there is time to spare.
        has_napped = events == 0;
        if has_napped {
            if std::mem::replace(&mut tolerated, NOTICEABLE) > NOTICEABLE {
                world.say(format!("by time {time}, the run has caught up"));
            }
            world.nap();
        }
        if progress::was_interrupted() {
            break;
        }
    }
    Ok(Ending::Paused)
}

#[cfg(test)]
mod tests {
    use std::cell::{Cell, RefCell};
    use std::ops::ControlFlow;
    use std::rc::Rc;

    use holdup_kernel::observe::{Observer, Record};
    use holdup_kernel::{SimBuilder, hold, spawn};

    use super::*;

    /// A clock in milliseconds that moves only in naps, and by the work of the model.
    #[derive(Default)]
    struct Fake {
        now: Rc<Cell<u64>>,
        happened_at: Rc<RefCell<Vec<u64>>>,
        said: Vec<String>,
    }

    impl World for Fake {
        fn clock(&self) -> Duration {
            Duration::from_millis(self.now.get())
        }

        fn nap(&mut self) {
            self.now.set(self.now.get() + 1);
        }

        fn say(&mut self, text: String) {
            self.said.push(text);
        }
    }

    impl Fake {
        /// A model with an event at times 1, 2, 3 and so on, each of which takes so long to work out.
        fn sim(&self, builder: SimBuilder, costs: &'static [u64]) -> Sim {
            let (now, happened_at) = (self.now.clone(), self.happened_at.clone());
            builder.build(|| {
                spawn(async move {
                    for cost in costs {
                        hold(1).await;
                        happened_at.borrow_mut().push(now.get());
                        now.set(now.get() + cost);
                    }
                });
            })
        }
    }

    fn paced(costs: &'static [u64], until: Time, factor: f64) -> (Fake, Ending, Time) {
        let mut world = Fake::default();
        let mut sim = world.sim(Sim::builder(), costs);
        let ending = pace(&mut sim, until, factor, &mut world).unwrap();
        (world, ending, sim.now())
    }

    #[test]
    fn each_event_happens_when_it_is_due_however_long_the_last_took() {
        let (world, ..) = paced(&[90, 0, 30], Time::FOREVER, 4.0);
        assert_eq!(*world.happened_at.borrow(), [250, 500, 750]);
        assert_eq!(world.said, [""; 0]);
    }

    #[test]
    fn a_paced_run_ends_where_any_other_would() {
        let end = |until| {
            let (world, ending, time) = paced(&[0; 3], until, 7.0);
            (ending, time, world.now.get())
        };
        // 3/7 s is 428.6 ms, and 2.5/7 s is 357.1 ms.
        assert_eq!(end(Time::FOREVER), (Ending::Drained, 3.into(), 429));
        assert_eq!(end(50.into()), (Ending::Drained, 50.into(), 429));
        assert_eq!(end(2.5.into()), (Ending::Reached, 2.5.into(), 358));
    }

    #[test]
    fn a_run_says_when_it_falls_behind_and_when_it_has_caught_up() {
        let (world, ..) = paced(&[0, 250, 0, 0, 0, 0], Time::FOREVER, 10.0);
        assert_eq!(*world.happened_at.borrow(), [100, 200, 450, 450, 500, 600]);
        let behind = "warning: at time 2, the run is 0.2 s behind the clock";
        assert_eq!(world.said, [behind, "by time 4.5, the run has caught up"]);
    }

    #[test]
    fn a_run_that_keeps_slipping_warns_only_as_its_lag_doubles() {
        // Event n ends 0.1 (n + 1) s late: 0.2 s at first, and 10.1 s at last.
        let (world, ..) = paced(&[200; 100], Time::FOREVER, 10.0);
        assert!((4..=6).contains(&world.said.len()), "{:?}", world.said);
    }

    #[test]
    fn an_observer_that_gives_up_ends_a_paced_run() {
        struct Weary;
        impl Observer for Weary {
            fn observe(&mut self, record: &Record<'_>) -> ControlFlow<()> {
                if record.event < 2 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            }
        }
        let mut world = Fake::default();
        let mut sim = world.sim(Sim::builder().observer(Weary), &[0; 9]);
        assert_eq!(pace(&mut sim, Time::FOREVER, 10.0, &mut world), Ok(Ending::Paused));
        assert!(sim.events() < 5);
    }
}
