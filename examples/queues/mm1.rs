//! The M/M/1 queue: random arrivals, random service and one server. In the long run a customer
//! stays for 1 / (service rate - arrival rate), which is 5 with the defaults.

use holdup::prelude::*;

#[derive(Clone)]
struct Station {
    server: Resource,
    present: Level,
    stays: Tally,
}

async fn customer(station: Station, service_time: f64) {
    let arrived = now();
    station.present.add(1);
    let _server = station.server.acquire().await;
    hold(service_time).await;
    station.present.subtract(1);
    station.stays.record(now() - arrived);
}

fn model() {
    let customers = param("customers", 10_000_u32);
    let (arrival_rate, service_rate) = (param("arrival_rate", 0.8), param("service_rate", 1.0));
    let (arrivals, services) = (Stream::new("arrivals"), Stream::new("services"));
    let station = Station {
        server: Resource::new("server", 1),
        present: Level::new("present"),
        stays: Tally::new("stay"),
    };
    Entity::new("station").at(0, 0).spawn(async move {
        for _ in 0..customers {
            hold(arrivals.exponential(1.0 / arrival_rate)).await;
            spawn(customer(station.clone(), services.exponential(1.0 / service_rate)));
        }
    });
}

fn main() -> std::process::ExitCode {
    holdup::main(model)
}
