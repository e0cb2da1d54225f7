//! The model debugger, through its typed engine and its console.

mod breakpoints;
mod commands;
mod failures;
mod moves;
mod questions;
mod scale;

use holdup::debug::{Debugger, Move};
use holdup::prelude::*;

fn debug(model: impl Fn() + 'static) -> Debugger {
    Debugger::new(move |builder| builder.build(&model))
}

/// The event that a move stops after.
#[track_caller]
fn go(debugger: &mut Debugger, how: Move) -> u64 {
    debugger.go(how).unwrap().event
}

#[derive(Debug)]
struct Coat(#[allow(dead_code, reason = "only printed")] u32);

/// Guests come at 1, 2 and 3 (events 1 to 3) to a desk that takes 10 over each. They leave at 11,
/// 21 and 31 (events 4, 6, 8), and their coats reach a cloakroom that nobody minds 1 later (5, 7, 9).
fn hotel() {
    let (lobby, cloakroom) = (Entity::new("lobby"), Entity::new("cloakroom"));
    let coats = lobby.port("out", &cloakroom.inbox("coats")).delay(1);
    let (desk, stays) = (Resource::new("desk", 1), Tally::new("stay"));
    for number in 0..3 {
        lobby.spawn(guest(number, lobby, desk.clone(), stays.clone(), coats.clone()));
    }
}

const SERVICE_LINE: u32 = line!() + 5;
async fn guest(number: u32, lobby: Entity, desk: Resource, stays: Tally, coats: Port<Coat>) {
    hold(number + 1).await;
    let _desk = desk.acquire().await;
    lobby.set_state(["calm", "busy", "calm"][number as usize]);
    hold(10).await;
    lobby.show("served", number + 1);
    stays.record(now() - (number + 1));
    coats.send(Coat(number));
}

async fn tick() {
    loop {
        hold(1).await;
    }
}
