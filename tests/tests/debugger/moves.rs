//! Going forwards and backwards.

use std::sync::atomic::Ordering;

use holdup::debug::{DebugError, Debugger, Move, Reason};
use holdup::prelude::*;
use holdup::{Ending, SimBuilder};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{debug, go, hotel, tick};

#[test]
fn each_move_lands_on_its_event_and_time() {
    let mut debugger = debug(hotel);
    for (how, event, time) in [
        (Move::Step(1), 1, 1),
        (Move::Step(2), 3, 3),
        (Move::Next("guest#2".into()), 6, 21),
        (Move::Back(1), 5, 12),
        (Move::Until(25.into()), 7, 25),
        (Move::Until(11.into()), 4, 11),
        (Move::Until(5.into()), 3, 5),
        (Move::Goto(8), 8, 31),
        (Move::Goto(2), 2, 2),
        (Move::Back(99), 0, 0),
        (Move::Continue, 9, 32),
        (Move::Restart, 0, 0),
        (Move::Goto(u64::MAX), 9, 32),
    ] {
        let stop = debugger.go(how.clone()).unwrap();
        assert_eq!((stop.event, stop.time), (event, time.into()), "{how:?}");
    }
    assert_eq!(debugger.stop().reason, Reason::Ended(Ending::Drained));
}

#[test]
fn no_move_passes_the_time_limit() {
    for how in [Move::Continue, Move::Step(99), Move::Goto(99), Move::Until(99.into())] {
        let mut debugger = debug(hotel).until(15);
        let stop = debugger.go(how).unwrap();
        assert_eq!((stop.event, stop.time), (5, 15.into()));
        assert_eq!(stop.reason, Reason::Ended(Ending::Reached));
    }
}

#[test]
fn a_model_that_calls_stop_stays_stopped_until_it_is_wound_back() {
    let mut debugger = debug(|| {
        spawn(tick());
        schedule(2.5, stop);
    });
    assert_eq!(go(&mut debugger, Move::Continue), 3);
    assert_eq!(go(&mut debugger, Move::Step(1)), 3);
    assert_eq!(debugger.stop().reason, Reason::Ended(Ending::Stopped));
    assert_eq!(go(&mut debugger, Move::Back(1)), 2);
    assert_eq!(go(&mut debugger, Move::Continue), 3);
}

#[test]
fn an_interrupt_ends_an_endless_move_and_abandons_a_replay() {
    let mut debugger = debug(|| drop(spawn(tick())));
    go(&mut debugger, Move::Step(10));
    debugger.interrupter().store(true, Ordering::Relaxed);
    assert_eq!(debugger.go(Move::Continue).unwrap().reason, Reason::Interrupted);
    debugger.interrupter().store(true, Ordering::Relaxed);
    assert_eq!(debugger.go(Move::Back(1)), Err(DebugError::Interrupted));
    assert_eq!(go(&mut debugger, Move::Step(1)), 12);
}

/// Chance, a resource, timeouts, messages, actions and a warm-up.
fn shop(builder: SimBuilder, seed: u64) -> Sim {
    builder.seed(seed).warmup(4).build(|| {
        let (shop, chance) = (Entity::new("shop"), Stream::new("chance"));
        let (till, slips) = (Resource::new("till", 1), shop.inbox::<u32>("slips").address());
        shop.spawn(async move {
            for number in 0.. {
                hold(chance.exponential(1.0)).await;
                let (till, slips, work) = (till.clone(), slips.clone(), chance.exponential(1.5));
                spawn(async move {
                    let Ok(_till) = timeout(2, till.acquire()).await else { return };
                    hold(work).await;
                    slips.send_after(1, number);
                    schedule(0, move || shop.show("last", number));
                });
            }
        });
    })
}

fn state(sim: &Sim) -> String {
    sim.view(|view| {
        let shown: Vec<_> = view.entities().map(|it| it.shown()).collect();
        let (waits, coming, inboxes) = (view.processes(), view.coming(99), view.inboxes(None, 99));
        format!(
            "{:?}",
            (view.events(), view.time(), waits, coming, inboxes, shown, view.statistics())
        )
    })
}

fn any_move() -> impl Strategy<Value = Move> {
    prop_oneof![
        (0..30u64).prop_map(Move::Step),
        (0..30u64).prop_map(Move::Back),
        (0..80u64).prop_map(Move::Goto),
        (0..20).prop_map(|time: i32| Move::Until(time.into())),
        Just(Move::Next("*".into())),
        Just(Move::ReverseContinue),
        Just(Move::Restart),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn goto_from_anywhere_gives_the_state_of_that_many_plain_steps(
        seed: u64,
        moves in prop::collection::vec(any_move(), 0..6),
        event in 0..80u64,
    ) {
        let mut debugger = Debugger::new(move |builder| shop(builder, seed));
        for how in moves {
            go(&mut debugger, how);
        }
        go(&mut debugger, Move::Goto(event));
        let mut plain = shop(Sim::builder(), seed);
        plain.advance(Time::ZERO, 0).unwrap();
        for _ in 0..event {
            plain.step().unwrap();
        }
        prop_assert_eq!(state(debugger.sim()), state(&plain));
    }
}
