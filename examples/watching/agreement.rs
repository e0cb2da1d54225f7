//! Two-phase commit over links that break. A lost vote aborts a transaction, and a lost decision
//! leaves a site in doubt until its link is mended, but no two sites ever decide differently.
//! With `--serve --set outages=false`, break the links yourself.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use holdup::prelude::*;

const SITES: usize = 5;
const LINK_DELAY: f64 = 1.0;
const PREPARING: f64 = 1.0;
const PATIENCE: f64 = 4.0;
const REST: f64 = 1.0;
/// The coordinator stops if a site stays out of reach for this many attempts.
const ATTEMPTS: usize = 50;
const RADIUS: f64 = 220.0;

#[derive(Clone, Copy, Debug)]
enum Order {
    Prepare(u32),
    Commit(u32),
    Abort(u32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Reply {
    Ready(u32),
    Done(u32),
}

struct Coordinator {
    entity: Entity,
    sites: Vec<(Entity, Port<Order>)>,
    replies: Inbox<Reply>,
}

impl Coordinator {
    async fn body(self, transactions: u32) {
        let (commits, aborts) = (Counter::new("commits"), Counter::new("aborts"));
        let durations = Histogram::new("duration", 0, 16, 8);
        for number in 1..=transactions {
            let began = now();
            self.entity.show("transaction", number);
            self.entity.set_state("polling");
            let (decision, state, count) =
                if self.ask(Order::Prepare(number), Reply::Ready(number), 1).await {
                    (Order::Commit(number), "committed", &commits)
                } else {
                    (Order::Abort(number), "aborted", &aborts)
                };
            count.increment();
            self.entity.set_state(state);
            if !self.ask(decision, Reply::Done(number), ATTEMPTS).await {
                self.entity.set_state("failed");
                return;
            }
            durations.record(now() - began);
            self.entity.set_state("idle");
            hold(REST).await;
        }
    }

    /// Gives an order to every site, and again to those that are silent. True if all have replied.
    async fn ask(&self, order: Order, expected: Reply, attempts: usize) -> bool {
        let mut silent: BTreeSet<usize> = (0..self.sites.len()).collect();
        for _ in 0..attempts {
            for &site in &silent {
                self.sites[site].1.send(order);
            }
            let hear_all = async {
                while !silent.is_empty() {
                    let reply = self.replies.recv().envelope().await;
                    if reply.message == expected {
                        silent.retain(|&site| Some(self.sites[site].0) != reply.from);
                    }
                }
            };
            if timeout(PATIENCE, hear_all).await.is_ok() {
                return true;
            }
            trace!("no reply to {order:?} from sites {silent:?}");
        }
        false
    }
}

async fn take_part(site: Entity, orders: Inbox<Order>, back: Port<Reply>) {
    // A decision may be repeated, so it must do no harm to hear it twice.
    let mut committed = BTreeSet::new();
    site.set_state("idle");
    loop {
        match orders.recv().await {
            Order::Prepare(number) => {
                site.set_state("preparing");
                hold(PREPARING).await;
                site.set_state("in doubt");
                back.send(Reply::Ready(number));
            }
            Order::Commit(number) => {
                committed.insert(number);
                site.set_state("committed");
                site.show("commits", committed.len());
                back.send(Reply::Done(number));
            }
            Order::Abort(number) => {
                site.set_state("aborted");
                back.send(Reply::Done(number));
            }
        }
    }
}

async fn outage<M: std::fmt::Debug + 'static>(link: Port<M>, from: f64, to: f64) {
    hold_until(from).await;
    link.set_up(false);
    hold_until(to).await;
    link.set_up(true);
}

fn model() {
    let (transactions, outages) = (param("transactions", 8), param("outages", true));
    let entity = Entity::new("coordinator").icon("server").at(0, 0);
    let replies = entity.inbox("replies");
    let mut sites = Vec::new();
    for number in 0..SITES {
        let (x, y) = (TAU * number as f64 / SITES as f64).sin_cos();
        let site =
            Entity::new(format!("site-{number}")).at((RADIUS * x).round(), (-RADIUS * y).round());
        site.icon("database").icon_when("in doubt", "lock").icon_when("aborted", "cross");
        let orders = site.inbox("orders");
        let out = entity.port(site.name(), &orders).delay(LINK_DELAY);
        let back = site.port("back", &replies).delay(LINK_DELAY);
        if outages && number == 2 {
            spawn(outage(out.clone(), 14.5, 22.0));
        }
        if outages && number == 0 {
            spawn(outage(back.clone(), 31.5, 36.5));
        }
        site.spawn(take_part(site, orders, back));
        sites.push((site, out));
    }
    entity.spawn(Coordinator { entity, sites, replies }.body(transactions));
}

fn main() -> std::process::ExitCode {
    holdup::main(model)
}
