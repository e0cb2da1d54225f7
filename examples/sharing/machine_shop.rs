//! Machines make parts until a breakdown pre-empts the work. They share one repairer, and each
//! takes up its part where it left off. Times are in minutes.

use holdup::prelude::*;

const FOUR_WEEKS: f64 = 4.0 * 7.0 * 24.0 * 60.0;
const TIME_PER_PART: u32 = 40;
const MEAN_TIME_TO_FAILURE: f64 = 300.0;
const MEAN_REPAIR: f64 = 30.0;
/// Lower than the priority of work, which is 0, and so more urgent.
const BREAKDOWN: i32 = -1;

async fn make_parts(machine: Entity, spindle: Resource, parts: Counter) {
    loop {
        let mut work_left = Time::from(TIME_PER_PART);
        loop {
            let permit = spindle.acquire().await;
            machine.set_state("working");
            match permit.during(hold(work_left)).await {
                Ok(()) => break,
                Err(breakdown) => work_left -= breakdown.held_for,
            }
        }
        parts.increment();
    }
}

async fn break_down(machine: Entity, spindle: Resource, repairer: Resource) {
    let chance = Stream::new(machine.name());
    loop {
        hold(chance.exponential(MEAN_TIME_TO_FAILURE)).await;
        let _out_of_order = spindle.acquire().priority(BREAKDOWN).await;
        machine.set_state("broken");
        let _repairer = repairer.acquire().await;
        machine.set_state("in repair");
        hold(chance.exponential(MEAN_REPAIR)).await;
    }
}

fn model() {
    let (repairer, parts) = (Resource::new("repairer", 1), Counter::new("parts"));
    for number in 0..param("machines", 5_u32) {
        let machine = Entity::new(format!("machine-{number}")).at(120 * number, 0);
        let spindle = Resource::new(format!("spindle-{number}"), 1).preemptive();
        machine.spawn(make_parts(machine, spindle.clone(), parts.clone()));
        machine.spawn(break_down(machine, spindle, repairer.clone()));
    }
    schedule(param("minutes", FOUR_WEEKS), stop);
}

fn main() -> std::process::ExitCode {
    holdup::main(model)
}
