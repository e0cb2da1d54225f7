//! Random scripts under kills, interrupts and timeouts: nothing is lost or made, and nobody sleeps
//! who could go on.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use holdup::prelude::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const WORKERS: usize = 6;
const TOKENS: usize = 2;
const PARTIES: usize = 3;

struct World {
    /// Goods made and not yet taken.
    goods: Mutex<u32>,
    stocked: Condition<u32>,
    made_less_taken: Cell<u32>,
    tokens: Semaphore,
    borrowed: Rc<()>,
    barrier: Barrier,
    openings: Cell<usize>,
    passed: Cell<usize>,
    lines: [Rendezvous<u32>; 2],
    serial: Cell<u32>,
    sent: RefCell<Vec<u32>>,
    received: RefCell<Vec<u32>>,
    workers: RefCell<Vec<ProcessId>>,
}

impl World {
    async fn send(&self, line: usize) {
        let value = self.serial.replace(self.serial.get() + 1);
        self.lines[line % 2].send(value).await;
        self.sent.borrow_mut().push(value);
    }

    async fn receive(&self, line: usize) {
        let value = self.lines[line % 2].recv().await;
        self.received.borrow_mut().push(value);
    }

    async fn act(&self, action: u8, n: usize) {
        match action {
            0 => {
                let mut goods = self.goods.lock().await;
                *goods += 1;
                self.made_less_taken.update(|count| count + 1);
                self.stocked.notify_one();
                hold(n % 3).await;
            }
            1 => {
                *self.stocked.wait_until(self.goods.lock().await, |&goods| goods > 0).await -= 1;
                self.made_less_taken.update(|count| count - 1);
            }
            2 => {
                let _loan = (self.tokens.acquire().await, self.borrowed.clone());
                assert!(Rc::strong_count(&self.borrowed) - 1 <= TOKENS);
                hold(n % 3).await;
            }
            3 => {
                let is_last = self.barrier.wait().await;
                self.openings.update(|count| count + usize::from(is_last));
                self.passed.update(|count| count + 1);
            }
            4 => race! { () = self.send(n) => (), () = self.send(n + 1) => () },
            5 => race! { () = self.receive(n) => (), () = self.receive(n + 1) => () },
            _ => race! { () = self.send(n) => (), () = self.receive(n + 1) => () },
        }
    }

    /// What must hold whenever an instant ends.
    fn check(&self) {
        assert!(self.goods.is_locked() || self.goods.waiting() == 0);
        if let Some(goods) = self.goods.try_lock() {
            assert_eq!(*goods, self.made_less_taken.get());
            assert!(*goods == 0 || self.stocked.waiting() == 0, "a notification was lost");
        }
        assert_eq!(self.tokens.available() + Rc::strong_count(&self.borrowed) - 1, TOKENS);
        assert!(self.tokens.available() == 0 || self.tokens.waiting() == 0);
        assert!(self.barrier.waiting() < PARTIES);
        assert!(self.passed.get() <= self.openings.get() * PARTIES);
        for line in &self.lines {
            assert!(
                line.waiting_to_receive() == 0 || line.waiting_to_send() + line.unclaimed() == 0
            );
        }
    }
}

/// Plays steps of an action, a number for it, a patience and a mishap to cause straight afterwards.
async fn play(scripts: Vec<Vec<(u8, usize, u32, u8)>>, with_mishaps: bool) {
    let goods = Mutex::new("goods", 0);
    let world = Rc::new(World {
        stocked: goods.condition("stocked"),
        goods,
        made_less_taken: Cell::new(0),
        tokens: Semaphore::new("tokens", TOKENS),
        borrowed: Rc::new(()),
        barrier: Barrier::new("barrier", PARTIES),
        openings: Cell::new(0),
        passed: Cell::new(0),
        lines: ["a", "b"].map(Rendezvous::new),
        serial: Cell::new(0),
        sent: RefCell::default(),
        received: RefCell::default(),
        workers: RefCell::default(),
    });
    for script in scripts {
        let worker = crate::at(0, &world, async move |world| {
            for (action, n, patience, mishap) in script {
                _ = interruptible(timeout(patience, world.act(action, n))).await;
                let victim = world.workers.borrow()[n];
                match mishap {
                    0 if with_mishaps => _ = victim.kill(),
                    1..=4 if with_mishaps => _ = victim.interrupt(),
                    _ => {}
                }
            }
        });
        world.workers.borrow_mut().push(worker.id());
    }
    while world.workers.borrow().iter().any(|worker| worker.is_alive()) {
        yield_last().await;
        world.check();
        assert!(with_mishaps || world.sent == world.received, "a meeting had only one side");
        hold(1).await;
    }
    for line in 0..2 {
        while world.lines[line].unclaimed() > 0 {
            world.receive(line).await;
        }
    }
    assert!(!world.goods.is_locked());
    let [sent, received] = [&world.sent, &world.received].map(|values| {
        values.borrow_mut().sort();
        values.take()
    });
    assert_eq!(sent, received);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn nothing_is_lost_or_made_and_nobody_oversleeps(
        scripts in vec(vec((0..7u8, 0..WORKERS, 0..4u32, 0..12u8), 0..16), WORKERS),
        with_mishaps in prop::bool::weighted(0.75),
    ) {
        holdup_tests::run(play(scripts, with_mishaps));
    }
}
