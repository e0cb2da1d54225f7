//! Entities that pass each message on to one chosen at random.

use std::cell::{Cell, RefCell};
use std::{error::Error, rc::Rc};

use bench_workloads::phold::{DELAY_RATE, LOOKAHEAD};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;
use tokio::sync::{Notify, mpsc};
use tokio::{task::spawn_local, time::Instant};

use crate::clock::{hold, simulate};

pub struct Outcome {
    pub end_time: f64,
    pub received: u64,
}

struct Network {
    addresses: Vec<mpsc::UnboundedSender<()>>,
    rng: RefCell<Xoshiro256PlusPlus>,
    travel: Exp<f64>,
    messages: u64,
    received: Cell<u64>,
    finished: Notify,
}

/// A channel has no delay, so a message in flight is a task.
fn send(network: Rc<Network>, to: usize) {
    let delay = LOOKAHEAD + network.rng.borrow_mut().sample(network.travel);
    spawn_local(async move {
        hold(delay).await;
        // An inbox closes only once the run is over.
        let _ = network.addresses[to].send(());
    });
}

async fn relay(mut inbox: mpsc::UnboundedReceiver<()>, network: Rc<Network>) {
    // More messages may arrive in the same tick as the last.
    while inbox.recv().await.is_some() && network.received.get() < network.messages {
        network.received.set(network.received.get() + 1);
        if network.received.get() == network.messages {
            network.finished.notify_one();
        }
        let to = network.rng.borrow_mut().random_range(0..network.addresses.len());
        send(network.clone(), to);
    }
}

pub fn run(entities: usize, messages: u64) -> Result<Outcome, Box<dyn Error>> {
    let (addresses, inboxes): (_, Vec<_>) =
        (0..entities).map(|_| mpsc::unbounded_channel()).unzip();
    let network = Rc::new(Network {
        addresses,
        rng: RefCell::new(Xoshiro256PlusPlus::seed_from_u64(1)),
        travel: Exp::new(DELAY_RATE)?,
        messages,
        received: Cell::new(0),
        finished: Notify::new(),
    });
    Ok(simulate(async {
        let start = Instant::now();
        for (entity, inbox) in inboxes.into_iter().enumerate() {
            send(network.clone(), entity);
            spawn_local(relay(inbox, network.clone()));
        }
        network.finished.notified().await;
        Outcome { end_time: start.elapsed().as_secs_f64(), received: network.received.get() }
    })?)
}
