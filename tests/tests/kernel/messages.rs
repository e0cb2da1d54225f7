//! Inboxes, ports and the deferred queue.

use std::cell::Cell;

use holdup::prelude::*;
use holdup_tests::{inbox_with, run};

fn selector(inbox: &Inbox<u32>, matches: impl FnMut(&u32) -> bool + 'static) -> Process<u32> {
    let inbox = inbox.clone();
    spawn_now(async move { inbox.select(matches).await })
}

#[test]
fn waits_see_only_arrivals_and_selects_see_the_oldest_first() {
    run(async {
        let inbox = inbox_with(&[(1, 2), (2, 4), (4, 1), (5, 3), (6, 6)]);
        hold(3).await;
        assert_eq!(inbox.wait().await, 1);
        assert_eq!(inbox.wait_for(|it| it % 2 == 0).await, 6);
        assert_eq!((inbox.len(), inbox.waiting(|it| it % 2 == 0)), (3, 2));
        assert_eq!(inbox.select(|&it| it > 2).await, 4);
        inbox.put_back(9);
        assert_eq!([(); 4].map(|()| inbox.try_select(|_| true)), [Some(2), Some(3), Some(9), None]);
    });
}

#[test]
fn an_abandoned_request_takes_nothing() {
    run(async {
        let inbox = inbox_with(&[(3, 7)]);
        assert_eq!(timeout(2, inbox.recv()).await, Err(Elapsed));
        hold_until(4).await;
        assert_eq!((inbox.recv().await, now()), (7, Time::from(4)));
    });
}

#[test]
fn a_message_that_ties_with_a_timeout_is_seen_once_in_either_order() {
    run(async {
        let inbox = inbox_with(&[(2, 7)]);
        assert_eq!(timeout(2, inbox.recv()).await, Ok(7));
        let address = inbox.address();
        schedule(1, move || _ = address.send_after(1, 8));
        assert_eq!(timeout(2, inbox.recv()).await, Err(Elapsed));
        yield_last().await;
        assert_eq!([(); 2].map(|()| inbox.try_select(|_| true)), [Some(8), None]);
    });
}

#[test]
fn a_message_in_the_hands_of_a_killed_process_goes_back_to_its_old_place() {
    run(async {
        let inbox = inbox_with(&[]);
        let victim = selector(&inbox, |_| true);
        (1..=3).for_each(|message| inbox.put_back(message));
        victim.kill();
        assert_eq!([(); 3].map(|()| inbox.try_select(|_| true)), [1, 2, 3].map(Some));
    });
}

#[test]
fn a_waiting_select_sees_each_of_several_messages_put_back_at_once() {
    run(async {
        let inbox = inbox_with(&[]);
        let wants_two = selector(&inbox, |&it| it == 2);
        selector(&inbox, |_| false);
        (1..=2).for_each(|message| inbox.put_back(message));
        assert_eq!(wants_two.await, 2);
    });
}

#[test]
fn messages_put_back_at_once_go_oldest_first_to_the_first_in_line() {
    run(async {
        let inbox = inbox_with(&[]);
        let (first, second) = (selector(&inbox, |&it| it > 1), selector(&inbox, |_| true));
        (1..=3).for_each(|message| inbox.put_back(message));
        assert_eq!((first.await, second.await, inbox.recv().await), (2, 1, 3));
    });
}

#[test]
fn a_long_deferred_queue_is_not_searched_again_and_again() {
    const LONG: u32 = 100_000;
    run(async {
        let (inbox, looks) = (inbox_with(&[]), Cell::new(0));
        let look = || looks.replace(looks.get() + 1);
        (0..LONG).for_each(|message| inbox.put_back(message));
        (LONG..LONG + 100).for_each(|message| _ = inbox.address().send(message));
        inbox.select(|&it| (look(), it).1 == LONG + 99).await;
        assert_eq!(looks.take(), LONG + 100);
        // Were `recv` to walk the queue, this would take some billions of steps.
        for expected in (0..LONG).step_by(2) {
            assert_eq!(inbox.recv().await, expected);
            assert_eq!(inbox.select(|_| look() < LONG).await, expected + 1);
        }
        assert_eq!(looks.get(), LONG / 2);
    });
}

#[test]
fn a_port_adds_its_delay_names_its_sender_and_drops_while_broken() {
    run(async {
        let (inbox, disk) = (inbox_with(&[]), Entity::new("disk"));
        let port = disk.port("out", &inbox).delay(0.5);
        port.send_after(2, 1);
        port.set_up(false);
        assert!(!port.send(2).cancel());
        port.set_up(true);
        hold(9).await;
        let Envelope { message, from, arrived, .. } = inbox.recv().envelope().await;
        assert_eq!((message, from, arrived), (1, Some(disk), Time::from(2.5)));
        assert_eq!((inbox.len(), port.dropped()), (0, 1));
    });
}

#[test]
fn a_receipt_cancels_only_its_own_message_and_only_on_its_way() {
    run(async {
        let inbox = inbox_with(&[]);
        let (recalled, arrived) = (inbox.address().send(1), inbox.address().send(2));
        assert_eq!([recalled.cancel(), recalled.cancel()], [true, false]);
        assert_eq!(inbox.recv().await, 2);
        (3..=4).for_each(|message| _ = inbox.address().send(message));
        assert_eq!([recalled.cancel(), arrived.cancel()], [false, false]);
        assert_eq!([inbox.recv().await, inbox.recv().await], [3, 4]);
    });
}

#[test]
fn an_address_travels_inside_a_message() {
    run(async {
        let (requests, replies) = (Entity::new("server").inbox("in"), inbox_with(&[]));
        requests.address().send(replies.address());
        spawn(async move { requests.recv().await.send_after(1, 42) });
        assert_eq!(replies.recv().await, 42);
    });
}
