//! The dining philosophers. Each takes the lower-numbered fork first, so all get to eat. With
//! `--set left_first=true` each takes the left one first, and the report shows the deadlock.

use std::f64::consts::TAU;

use holdup::prelude::*;

const THINKING: f64 = 2.0;
const REACHING: f64 = 0.5;
const EATING: f64 = 3.0;
const TABLE_RADIUS: f64 = 150.0;

async fn philosopher(seat: Entity, first: Resource, second: Resource, meals: u32) {
    for _ in 0..meals {
        seat.set_state("thinking");
        hold(THINKING).await;
        seat.set_state("hungry");
        let _first = first.acquire().await;
        hold(REACHING).await;
        let _second = second.acquire().await;
        seat.set_state("eating");
        hold(EATING).await;
    }
    seat.set_state("fed");
}

fn model() {
    let (seats, meals) = (param("seats", 5_usize), param("meals", 3));
    let left_first = param("left_first", false);
    let forks: Vec<_> = (0..seats).map(|fork| Resource::new(format!("fork-{fork}"), 1)).collect();
    for left in 0..seats {
        let right = (left + 1) % seats;
        let (first, second) =
            if left_first || left < right { (left, right) } else { (right, left) };
        let (y, x) = (TAU * left as f64 / seats as f64).sin_cos();
        let seat = Entity::new(format!("seat-{left}")).at(TABLE_RADIUS * x, TABLE_RADIUS * y);
        seat.spawn(philosopher(seat, forks[first].clone(), forks[second].clone(), meals));
    }
}

fn main() -> std::process::ExitCode {
    holdup::main(model)
}
