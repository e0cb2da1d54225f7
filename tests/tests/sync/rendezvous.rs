//! Meetings, with races and cancellation on either side.

use holdup::prelude::*;
use holdup_tests::{Diary, diary_of, run};

use crate::{at, figures};

fn channels(diary: &Diary) -> (Rendezvous<u32>, Rendezvous<u32>, Diary) {
    (Rendezvous::new("a"), Rendezvous::new("b"), diary.clone())
}

#[test]
fn each_side_waits_for_the_other_and_says_so() {
    let mut sim = Sim::new(|| {
        let line = Rendezvous::new("line");
        at(0, &line, async |line| {
            for (value, sent_at) in [(1, 4), (2, 10), (3, 0)] {
                line.send(value).await;
                assert_eq!(now(), sent_at);
                hold(6).await;
            }
        });
        at(4, &line, async |line| assert_eq!([line.recv().await, line.recv().await], [1, 2]));
    });
    let report = sim.run().unwrap();
    let names = ["line.send_mean_wait", "line.recv_mean_wait", "line.send_waiting"];
    assert_eq!(figures(&report, names), [2.0, 3.0, 1.0]);
    assert_eq!(report.blocked()[0].waits, "waits for a receiver on line");
}

#[test]
fn a_receiver_that_races_two_senders_releases_only_one() {
    let diary = diary_of(|diary| {
        let shared = channels(diary);
        at(0, &shared, async |(a, _, diary)| diary.note(format!("a{:?}", a.send(1).await)));
        at(0, &shared, async |(_, b, diary)| diary.note(format!("b{:?}", b.send(2).await)));
        for time in [1, 5] {
            at(time, &shared, async |(a, b, diary)| {
                diary.note(race! { got = b.recv() => got, got = a.recv() => got });
            });
        }
    });
    assert_eq!(diary, "b()@1 2@1 a()@5 1@5");
}

#[test]
fn two_races_in_opposite_orders_agree_on_one_meeting() {
    let diary = diary_of(|diary| {
        let shared = channels(diary);
        at(0, &shared, async |(a, b, diary)| {
            diary.note(race! { () = a.send(1) => "gave a", _ = b.recv() => "got b" });
        });
        at(1, &shared, async |(a, b, diary)| {
            diary.note(race! { () = b.send(2) => "gave b", _ = a.recv() => "got a" });
        });
    });
    assert_eq!(diary, "gave b@1 got b@1");
}

#[test]
fn a_process_does_not_meet_itself() {
    let met = run(async {
        let line = Rendezvous::new("line");
        race! { () = line.send(()) => true, () = line.recv() => true, () = hold(1) => false }
    });
    assert!(!met);
}

#[test]
fn a_deadline_at_the_instant_of_a_meeting_gives_both_sides_one_answer() {
    for (sender_is_first, expected) in [(true, "true@2 Ok(7)@2"), (false, "Err(Elapsed)@2 false@3")]
    {
        let diary = diary_of(|diary| {
            let (line, _, diary) = channels(diary);
            let shared = (line, diary);
            at(0, &shared, async move |(line, diary)| {
                hold(2).priority(if sender_is_first { -1 } else { 1 }).await;
                diary.note(timeout(1, line.send(7)).await.is_ok());
            });
            at(0, &shared, async |(line, diary)| {
                diary.note(format!("{:?}", timeout(2, line.recv()).await));
            });
        });
        assert_eq!(diary, expected);
    }
}

#[test]
fn a_value_whose_receiver_is_killed_after_the_meeting_goes_to_the_next() {
    for (next_comes, expected) in [(0, "7@1"), (5, "7@5")] {
        let diary = diary_of(|diary| {
            let shared = channels(diary);
            let [first, _] = [0, next_comes]
                .map(|time| at(time, &shared, async |(a, _, diary)| diary.note(a.recv().await)));
            at(1, &shared, async move |(a, _, _)| {
                a.send(7).await;
                first.kill();
                hold(1).await;
                assert_eq!(a.unclaimed(), usize::from(next_comes > 0));
            });
        });
        assert_eq!(diary, expected);
    }
}
