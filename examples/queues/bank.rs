//! A bank whose customers balk at a full line, and renege when their patience runs out. Times are
//! in minutes.

use holdup::prelude::*;

const MEAN_GAP: f64 = 1.0;
const MEAN_SERVICE: f64 = 2.5;
const MEAN_PATIENCE: f64 = 5.0;

async fn customer(tellers: Resource, visits: Tally, patience: f64, service_time: f64) {
    let arrived = now();
    match timeout(patience, tellers.acquire().or_turned_away()).await {
        Ok(Ok(_teller)) => {
            hold(service_time).await;
            visits.record(now() - arrived);
        }
        Ok(Err(TurnedAway)) => trace!("balks at the line"),
        Err(Elapsed) => trace!("reneges"),
    }
}

fn model() {
    let closing_time = param("closing_time", 480.0);
    let tellers = Resource::new("tellers", param("tellers", 2)).line_limit(param("line", 3));
    let visits = Tally::new("visit");
    let (arrivals, tempers) = (Stream::new("arrivals"), Stream::new("tempers"));
    let services = Stream::new("services");
    let bank = Entity::new("bank").at(0, 0);
    bank.spawn(async move {
        bank.set_state("open");
        let admit_customers = async {
            loop {
                hold(arrivals.exponential(MEAN_GAP)).await;
                let patience = tempers.exponential(MEAN_PATIENCE);
                let service_time = services.exponential(MEAN_SERVICE);
                spawn(customer(tellers.clone(), visits.clone(), patience, service_time));
            }
        };
        race! {
            () = admit_customers => {}
            () = hold_until(closing_time) => bank.set_state("closed"),
        }
    });
}

fn main() -> std::process::ExitCode {
    holdup::main(model)
}
