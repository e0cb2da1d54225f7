//! Models that each stretch one structure to `n` items, and count every item that is dealt with.

use std::{cell::Cell, rc::Rc};

use holdup::prelude::*;

thread_local! {
    // Not an `Rc`, so that counting adds nothing to the size of a body.
    static DONE: Cell<u64> = const { Cell::new(0) };
}

const MEAN_DELAY: f64 = 1000.0;

fn count() {
    DONE.set(DONE.get() + 1);
}

/// Runs a model until it has no events, without a report, and gives its count.
pub fn play(model: fn(u64), n: u64) -> Result<u64, SimError> {
    const LONG_AFTER: u64 = 1_000_000_000;
    Sim::new(|| model(n)).advance(LONG_AFTER, u64::MAX)?;
    Ok(DONE.take())
}

fn delays(n: u64) -> impl Iterator<Item = Time> {
    let stream = Stream::new("delays");
    (0..n).map(move |_| Time::from(stream.exponential(MEAN_DELAY)))
}

fn sleep(delay: Time) -> Process<()> {
    spawn(async move {
        count();
        hold(delay).await;
    })
}

pub fn sleepers(n: u64) {
    delays(n).for_each(|delay| _ = sleep(delay));
}

/// The bodies of `sleepers` with no events, since a hold for ever joins no queue.
pub fn idlers(n: u64) {
    (0..n).for_each(|_| _ = sleep(Time::FOREVER));
}

pub fn timers(n: u64) {
    delays(n).for_each(|delay| _ = schedule(delay, count));
}

pub fn simultaneous(n: u64) {
    (0..n).for_each(|_| _ = schedule(1, count));
}

/// All are pending before the first is cancelled. One that fired would spoil the count.
pub fn cancelled(n: u64) {
    let timers: Vec<_> = delays(n).map(|delay| schedule(delay, count)).collect();
    for timer in timers {
        timer.cancel();
        count();
    }
}

pub fn waiters(n: u64) {
    let server = Resource::new("server", 1);
    for _ in 0..n {
        let server = server.clone();
        spawn(async move {
            let _turn = server.acquire().await;
            hold(1).await;
            count();
        });
    }
}

async fn drain(inbox: Inbox<()>) {
    loop {
        inbox.recv().await;
        count();
    }
}

pub fn in_flight(n: u64) {
    let inbox = Entity::new("sink").inbox("in");
    let address = inbox.address();
    delays(n).for_each(|delay| _ = address.send_after(delay, ()));
    spawn(drain(inbox));
}

pub fn deferred(n: u64) {
    let inbox = Entity::new("sink").inbox("in");
    spawn(async move {
        for _ in 0..n {
            inbox.address().send_after(1, ());
            hold(1).await;
        }
        drain(inbox).await;
    });
}

/// Each `select` wants the newest deferred message, so it tests all the others first.
pub fn selections(n: u64) {
    let inbox = Entity::new("sink").inbox("in");
    (0..n).for_each(|number| _ = inbox.address().send_after(1, number));
    spawn(async move {
        hold(2).await;
        for wanted in (0..n).rev() {
            inbox.select(|&number| number == wanted).await;
            count();
        }
    });
}

pub fn entities(n: u64) {
    for (index, delay) in delays(n).enumerate() {
        let node = Entity::new(format!("node-{index}"));
        let inbox = node.inbox("in");
        inbox.address().send_after(delay, ());
        node.spawn(drain(inbox));
    }
}

/// `n` conditions come true in equal groups over `instants` instants.
fn conditions(n: u64, instants: u64) {
    let level = Rc::new(Cell::new(0));
    for waiter in 0..n {
        let level = level.clone();
        spawn(async move {
            wait_until(|| level.get() > waiter % instants).await;
            count();
        });
    }
    spawn(async move {
        for _ in 0..instants {
            hold(1).await;
            level.set(level.get() + 1);
        }
    });
}

pub fn conditions_in_ten_instants(n: u64) {
    conditions(n, 10);
}

pub fn conditions_in_turn(n: u64) {
    conditions(n, n);
}

/// As `conditions_in_turn`, but each process waits on a variable of its own.
pub fn watchers(n: u64) {
    for waiter in 0..n {
        let ready = Watched::new("ready", false);
        let writer = ready.clone();
        schedule(1 + waiter, move || writer.set(true));
        spawn(async move {
            ready.until(|&ready| ready).await;
            count();
        });
    }
}

/// For the trace: a message goes to and fro `n` times.
pub fn rally(n: u64) {
    let players = [Entity::new("left"), Entity::new("right")];
    let inboxes = players.each_ref().map(|player| player.inbox::<u64>("in"));
    inboxes[0].address().send_after(0, 0);
    for (side, player) in players.iter().enumerate() {
        let (inbox, out) = (inboxes[side].clone(), player.port("out", &inboxes[1 - side]).delay(1));
        player.spawn(async move {
            for _ in 0..n {
                let strokes = inbox.recv().await;
                hold(1).await;
                out.send(strokes + 1);
            }
        });
    }
}
