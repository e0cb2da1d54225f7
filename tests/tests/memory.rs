//! What the kernel allocates, and that it gives all of it back.

use std::rc::Rc;

use allocation_counter::measure;
use futures::StreamExt;
use futures::stream::FuturesUnordered;
use holdup::prelude::*;
use holdup_tests::inbox_with;

const MILLION: u64 = 1_000_000;

/// The allocations that a model makes from time 2000 to `until`, and its events in that span.
fn once_warm(until: u64, model: impl FnOnce()) -> (u64, u64) {
    let mut sim = Sim::new(model);
    let warm = sim.run_until(2000).unwrap().events();
    let used = measure(|| _ = sim.advance(until, u64::MAX).unwrap());
    (used.count_total, sim.events() - warm)
}

fn repeat(mut step: impl AsyncFnMut() + 'static) {
    spawn(async move {
        loop {
            step().await;
        }
    });
}

#[test]
fn a_hold_allocates_nothing_once_warm() {
    assert_eq!(once_warm(4000, || repeat(async || hold(1).await)), (0, 2000));
    assert_eq!(once_warm(4000, || repeat(async || hold(1).priority(-1).await)), (0, 2000));
}

#[test]
fn a_crowd_of_holds_allocates_nothing_once_warm() {
    let crowd = || (0..500).for_each(|_| repeat(async || hold(50).await));
    assert_eq!(once_warm(4000, crowd), (0, 500 * 40));
}

#[test]
fn a_process_takes_over_the_box_of_one_that_ended() {
    let customers = || {
        repeat(async || {
            spawn(async { hold(2.5).await });
            hold(1).await;
        });
    };
    assert_eq!(once_warm(4000, customers), (0, 4000));
}

#[test]
fn a_message_allocates_nothing_once_warm() {
    let model = || {
        let inbox = inbox_with(&[]);
        let port = Entity::new("source").port("out", &inbox).delay(1);
        repeat(async move || {
            (1..=3).for_each(|message| _ = port.send(message));
            inbox.select(|&message| message == 2).await;
            inbox.wait().await;
            inbox.recv().await;
        });
    };
    assert_eq!(once_warm(4000, model), (0, 6000));
}

#[test]
fn ten_million_timeouts_that_never_fire_run_in_constant_memory() {
    // Each is begun and dropped by hand, since ten million events are slow in a debug build.
    const EACH_UNIT: u64 = 1000;
    let model = || {
        repeat(async || {
            let mut context = std::task::Context::from_waker(std::task::Waker::noop());
            for _ in 0..EACH_UNIT {
                let wait = std::pin::pin!(timeout(MILLION, std::future::pending::<()>()));
                assert!(wait.poll(&mut context).is_pending());
            }
            hold(1).await;
        });
    };
    assert_eq!(once_warm(10_000, model), (0, 8000));
}

#[test]
fn cancelled_timers_do_not_pile_up_among_many_live_ones() {
    let model = || {
        (0..500).for_each(|_| _ = schedule(MILLION, || ()));
        repeat(async || {
            timeout(MILLION, hold(1)).await.unwrap();
        });
    };
    assert_eq!(once_warm(20_000, model), (0, 18_000));
}

#[test]
fn timeouts_that_replies_beat_allocate_nothing_once_warm() {
    let model = || {
        let inbox = inbox_with(&[]);
        repeat(async move || {
            inbox.address().send_after(1, 0);
            timeout(MILLION, inbox.recv()).await.unwrap();
        });
    };
    assert_eq!(once_warm(50_000, model), (0, 48_000));
}

#[test]
fn cancelled_messages_and_actions_and_ended_processes_do_not_pile_up() {
    let mut sim = Sim::new(|| {
        repeat(async || {
            schedule(MILLION, || ()).cancel();
            spawn(hold(MILLION)).named("brief").kill();
            spawn(hold(1)).await;
        });
        let inbox = inbox_with(&[]);
        repeat(async move || {
            inbox.address().send_after(MILLION, 0).cancel();
            hold(1).await;
        });
    });
    sim.run_until(1000).unwrap();
    let kept = measure(|| drop(sim.run_until(21_000).unwrap())).bytes_current;
    assert!(kept < 20_000, "{kept} bytes kept in 20,000 rounds");
}

#[test]
fn a_million_sleeping_processes_take_at_most_160_bytes_each() {
    let used = measure(|| {
        let mut sim = Sim::new(|| {
            for sleeper in 0..MILLION {
                spawn(async move { hold(1 + sleeper).await });
            }
        });
        sim.run_until(0).unwrap();
        assert_eq!(sim.view(|view| view.pending()), MILLION as usize);
    });
    assert!(used.bytes_max <= 160 * MILLION, "{} bytes each", used.bytes_max / MILLION);
}

/// The bytes that each further pending event takes, in whole bytes. Both counts are powers of two,
/// so that no vector has room to spare.
fn bytes_for_each_pending(add: impl Fn(&Address<()>)) -> i64 {
    const FEW: i64 = 1 << 16;
    let bytes = |events: i64| {
        let mut sim = None;
        let model = || {
            let address = Entity::new("desk").inbox("in").address();
            (0..events).for_each(|_| add(&address));
        };
        measure(|| sim = Some(Sim::new(model))).bytes_current
    };
    (bytes(2 * FEW) - bytes(FEW)) / FEW
}

#[test]
fn an_empty_message_in_flight_takes_32_bytes() {
    assert_eq!(bytes_for_each_pending(|address| _ = address.send_after(1, ())), 32);
}

#[test]
fn an_action_that_captures_nothing_takes_32_bytes() {
    assert_eq!(bytes_for_each_pending(|_| _ = schedule(1, || ())), 32);
}

#[test]
fn an_action_allocates_nothing_once_warm() {
    fn tick(period: u64) {
        schedule(period, move || tick(period));
    }
    assert_eq!(once_warm(4000, || tick(1)), (0, 2000));
}

#[test]
fn dropping_a_sim_leaks_nothing_whatever_handles_it_holds() {
    #[derive(Debug)]
    struct Parcel(#[expect(dead_code)] Inbox<Parcel>);

    let tangle = || {
        let desk = Entity::new("desk");
        let inbox = desk.inbox("in");
        let port = desk.port("out", &inbox);
        for delay in [Time::ZERO, Time::from(99), Time::FOREVER] {
            port.send_after(delay, Parcel(inbox.clone()));
        }
        port.set_up(false);
        let held = (inbox.clone(), port.clone(), Stream::new("dice"));
        schedule(99, move || drop(held));
        let finished = spawn(std::future::ready(inbox.clone()));
        let own_handle = Rc::new(std::cell::Cell::new(None));
        let inside = own_handle.clone();
        own_handle.set(Some(desk.spawn(async move {
            let _kept = (inside, finished, port);
            let mut holds: FuturesUnordered<_> = (50..53).map(hold).collect();
            let _ = futures::join!(holds.next(), interruptible(inbox.wait_for(|_| false)));
        })));
    };
    let play = || drop(Sim::new(tangle).run_until(5).unwrap());
    // The first run also makes the thread's list of simulations, and the panic hook.
    play();
    let used = measure(play);
    assert!(used.count_total > 0);
    assert_eq!((used.count_current, used.bytes_current), (0, 0));
}

#[test]
fn a_reply_inbox_for_each_request_is_used_again() {
    let model = || {
        let client = Entity::new("client");
        repeat(async move || {
            let replies = client.inbox("replies");
            replies.address().send_after(1, "in time");
            replies.address().send_after(3, "after the inbox has gone");
            assert_eq!(replies.recv().await, "in time");
        });
    };
    let mut sim = Sim::new(model);
    sim.run_until(2000).unwrap();
    assert_eq!(measure(|| _ = sim.advance(20_000, u64::MAX).unwrap()).bytes_current, 0);
}

#[test]
fn acquiring_and_releasing_allocate_nothing_once_warm() {
    // With one user nobody waits; with five there is always a line.
    for (users, events) in [(1, 2000), (5, 4000)] {
        let model = || {
            let tellers = Resource::new("tellers", 2);
            for tellers in vec![tellers; users] {
                repeat(async move || {
                    let _teller = tellers.acquire().await;
                    hold(1).await;
                });
            }
        };
        assert_eq!(once_warm(4000, model), (0, events));
    }
}

#[test]
fn giving_up_a_place_in_line_allocates_nothing_once_warm() {
    let model = || {
        let teller = Resource::new("teller", 1);
        let hogged = teller.clone();
        spawn(async move {
            let _teller = hogged.acquire().await;
            hold(MILLION).await;
        });
        repeat(async move || assert!(timeout(1, teller.acquire()).await.is_err()));
    };
    assert_eq!(once_warm(4000, model), (0, 2000));
}

#[test]
fn putting_and_getting_allocate_nothing_once_warm() {
    let model = || {
        let shelf = Store::new("shelf");
        let back = shelf.clone();
        repeat(async move || {
            hold(1).await;
            back.put(7).await;
        });
        repeat(async move || assert_eq!(shelf.get().await, 7));
    };
    assert_eq!(once_warm(4000, model), (0, 2000));
}

#[test]
fn dropping_a_sim_leaks_nothing_that_is_shared() {
    #[derive(Debug)]
    struct Item(#[expect(dead_code)] Store<Item>, #[expect(dead_code)] Queue<Item>);

    let tangle = || {
        let (store, queue) = (Store::new("store"), Queue::new("queue"));
        store.try_put(Item(store.clone(), queue.clone())).unwrap();
        queue.push(Item(store, queue.clone())).unwrap();
        let both = [Resource::new("x", 1).preemptive(), Resource::new("y", 1)];
        for both in vec![both; 3] {
            spawn(async move { acquire_all(&both).await[0].preempted().await });
        }
    };
    let play = || drop(Sim::new(tangle).run().unwrap());
    play();
    let used = measure(play);
    assert_eq!((used.count_current, used.bytes_current), (0, 0));
}

#[test]
fn headers_slots_and_queue_nodes_are_all_used_again() {
    let peak = |rounds: u32| {
        let body = async move {
            let (inbox, pen) = (inbox_with(&[]), Resource::new("pen", 1));
            for _ in 0..rounds {
                // A second timer, an endless one, and one that is cancelled shortly before it is due.
                futures::join!(hold(1), hold(2));
                let _ = timeout(1, timeout(2, hold(Time::FOREVER))).await;
                inbox.address().send_after(1, 0).cancel();
                let _permit = pen.acquire().await;
                let _ = timeout(1, pen.acquire()).await;
                // A handle that outlives its process, and a process with a name that outlives its handle.
                spawn(async {}).named("brief");
                spawn(async { 7 }).await;
            }
        };
        measure(|| Sim::block_on(body).unwrap()).bytes_max
    };
    peak(1);
    assert!(peak(3000) <= peak(300) + 1000);
}
