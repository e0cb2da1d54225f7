//! The single-server queue, with a process for each customer and without.

use std::{cell::Cell, rc::Rc};

use bench_workloads::Answer;
use bench_workloads::mm1::{ARRIVAL_RATE, SERVICE_RATE};
use holdup::prelude::*;
use rand_distr::Exp;

async fn customer(server: Resource, service_time: f64, total: Rc<Cell<f64>>) {
    let arrived = now();
    let _turn = server.acquire().await;
    hold(service_time).await;
    total.set(total.get() + (now() - arrived).as_f64());
}

pub fn with_resource(customers: u64) -> Answer {
    let (gap, service) = (Exp::new(ARRIVAL_RATE)?, Exp::new(SERVICE_RATE)?);
    let total = Rc::new(Cell::new(0.0));
    let model = || {
        let (arrivals, services) = (Stream::new("arrivals"), Stream::new("services"));
        let server = Resource::new("server", 1);
        let total = total.clone();
        spawn(async move {
            for _ in 0..customers {
                hold(arrivals.sample(gap)).await;
                spawn(customer(server.clone(), services.sample(service), total.clone()));
            }
        });
    };
    Sim::new(model).run()?;
    Ok(total.get() / customers as f64)
}

pub fn with_queue(customers: u64) -> Answer {
    let (gap, service) = (Exp::new(ARRIVAL_RATE)?, Exp::new(SERVICE_RATE)?);
    let total = Rc::new(Cell::new(0.0));
    let model = || {
        let (arrivals, services) = (Stream::new("arrivals"), Stream::new("services"));
        let queue = Store::new("queue");
        let (back, total) = (queue.clone(), total.clone());
        spawn(async move {
            for _ in 0..customers {
                hold(arrivals.sample(gap)).await;
                back.put(now()).await;
            }
        });
        spawn(async move {
            for _ in 0..customers {
                let arrived = queue.get().await;
                hold(services.sample(service)).await;
                total.set(total.get() + (now() - arrived).as_f64());
            }
        });
    };
    Sim::new(model).run()?;
    Ok(total.get() / customers as f64)
}
