//! Resources, stores, containers and queues, through the public API.

mod containers;
mod crowds;
mod deadlocks;
mod joint;
mod line;
mod mishaps;
mod misuse;
mod moved;
mod preemption;
mod resources;
mod stores;

use holdup::prelude::*;
use holdup_tests::Diary;

/// Spawns a process that starts its work at `time`.
fn at(time: i32, work: impl Future + 'static) -> Process<()> {
    spawn(async move {
        hold(time).await;
        work.await;
    })
}

/// One who asks for units, writes its name when it has them, and `name-lost` if it is pre-empted.
#[derive(Clone, Copy)]
struct User {
    name: &'static str,
    arrives: i32,
    stays: i32,
    units: usize,
    priority: i32,
}

fn user(name: &'static str, arrives: i32, stays: i32) -> User {
    User { name, arrives, stays, units: 1, priority: 0 }
}

impl User {
    fn units(self, units: usize) -> User {
        User { units, ..self }
    }

    fn priority(self, priority: i32) -> User {
        User { priority, ..self }
    }

    fn visits(self, resource: &Resource, diary: &Diary) -> Process<()> {
        let (resource, diary) = (resource.clone(), diary.clone());
        at(self.arrives, async move {
            let permit = resource.acquire_many(self.units).priority(self.priority).await;
            diary.note(self.name);
            if permit.during(hold(self.stays)).await.is_err() {
                diary.note(format_args!("{}-lost", self.name));
            }
        })
    }
}

#[track_caller]
fn assert_figures(report: &Report, part: &str, expected: &[(&str, f64)]) {
    for &(figure, value) in expected {
        assert_eq!(report.figure(&format!("{part}.{figure}")), Some(value), "{figure}");
    }
}
