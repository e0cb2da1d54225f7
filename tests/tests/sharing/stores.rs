//! Stores and queues: order, room, filters and cancellation.

use holdup::prelude::*;
use holdup_tests::{Diary, diary_of, run};

use crate::{assert_figures, at};

fn put_at(time: i32, store: &Store<u32>, item: u32) {
    let store = store.clone();
    at(time, async move { store.put(item).await });
}

fn get_at(time: i32, store: &Store<u32>, factor: u32, diary: &Diary) -> Process<()> {
    let (store, diary) = (store.clone(), diary.clone());
    at(time, async move { diary.note(store.get_where(move |item| item % factor == 0).await) })
}

#[test]
fn items_come_out_by_priority_and_then_by_fifo_or_lifo() {
    for (lifo, expected) in [(false, "cfadbe"), (true, "fcdaeb")] {
        run(async move {
            let (store, queue) = (Store::new("store"), Queue::new("queue"));
            let (store, queue) = if lifo { (store.lifo(), queue.lifo()) } else { (store, queue) };
            for (item, priority) in "abcdef".chars().zip([0, 1, -1, 0, 1, -1]) {
                store.put(item).priority(priority).await;
                queue.push_with_priority(item, priority).unwrap();
            }
            assert_eq!(queue.peek(|&first| first), expected.chars().next());
            assert_eq!(String::from_iter(std::iter::from_fn(|| store.try_get())), expected);
            assert_eq!(String::from_iter(std::iter::from_fn(|| queue.pop())), expected);
        });
    }
}

#[test]
fn an_abandoned_get_takes_nothing() {
    let diary = diary_of(|diary| {
        let store = Store::new("store");
        put_at(3, &store, 7);
        get_at(4, &store, 1, diary);
        spawn(async move { timeout(2, store.get()).await.unwrap_err() });
    });
    assert_eq!(diary, "7@4");
}

#[test]
fn a_race_of_two_stores_leaves_the_losers_item_at_its_head() {
    // At 0 the items are there already; at 1 both are set aside before the racer runs.
    for time in [0, 1] {
        run(async move {
            let (left, right) = (Store::new("left"), Store::new("right"));
            let stores = [(right.clone(), 2), (right.clone(), 3), (left.clone(), 1)];
            let stock = move || stores.iter().for_each(|(it, item)| it.try_put(*item).unwrap());
            if time == 0 {
                stock()
            } else {
                _ = schedule(time, stock)
            }
            let got = race! { item = left.get() => item, item = right.get() => item };
            assert_eq!((got, right.try_get(), right.try_get()), (1, Some(2), Some(3)));
        });
    }
}

#[test]
fn a_getter_that_nothing_matches_holds_up_nobody() {
    let diary = diary_of(|diary| {
        let store = Store::new("store");
        get_at(0, &store, 5, diary);
        get_at(1, &store, 2, diary);
        [(2, 3), (3, 4), (4, 10)].into_iter().for_each(|(time, item)| put_at(time, &store, item));
        get_at(5, &store, 1, diary);
    });
    assert_eq!(diary, "4@3 10@4 3@5");
}

#[test]
fn putters_wait_for_room_in_turn_and_are_measured() {
    let diary = Diary::default();
    let mut sim = Sim::new(|| {
        let store = Store::new("store").capacity(1);
        (0..3).for_each(|item| put_at(0, &store, item));
        [2, 4, 6].into_iter().for_each(|time| drop(get_at(time, &store, 1, &diary)));
        schedule(1, move || assert_eq!(store.try_put(9), Err(9)));
    });
    let expected =
        [("put_mean_wait", 2.0), ("mean_stay", 2.0), ("mean_items", 1.0), ("max_items", 1.0)];
    assert_figures(&sim.run().unwrap(), "store", &expected);
    assert_eq!(diary.lines(), ["0@2", "1@4", "2@6"]);
}

#[test]
fn a_queue_measures_its_length_its_stays_and_its_losses() {
    let mut sim = Sim::new(|| {
        spawn(async {
            let queue = Queue::new("queue").capacity(2);
            assert_eq!([1, 2, 3].map(|item| queue.push(item)), [Ok(()), Ok(()), Err(3)]);
            hold(2).await;
            assert_eq!(queue.pop_where(|item| item % 2 == 0), Some(2));
            hold(6).await;
            assert_eq!((queue.pop(), queue.pop()), (Some(1), None));
        });
    });
    let expected =
        [("mean_items", 1.25), ("mean_stay", 5.0), ("pushed", 2.0), ("turned_away", 1.0)];
    assert_figures(&sim.run().unwrap(), "queue", &expected);
}

#[test]
fn the_debug_text_of_an_item_may_read_its_store() {
    let diary = holdup_tests::Diary::default();
    let body = async {
        let store = Store::new("parts");
        let seen = store.clone();
        let text = move || format!("<{} {}>", seen.len(), seen.waiting_to_get());
        store.put(holdup_tests::Shown::by(text)).await;
        store.get().await;
    };
    Sim::builder().observer(diary.clone()).build(|| drop(spawn(body))).run().unwrap();
    let text = diary.lines().join("\n");
    assert!(
        text.contains("puts <0 0> in parts") && text.contains("gets <0 0> from parts"),
        "{text}"
    );
}
