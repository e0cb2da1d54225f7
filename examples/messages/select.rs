//! Jobs come at random to a server that takes the urgent ones first, and never breaks off a job.
//! In the long run an urgent job waits 0.5 on average and a routine job 2.5; served in order of
//! arrival, both would wait 2. `--log` shows each wait.

use holdup::prelude::*;

const MEAN_GAP: f64 = 1.25;
const URGENT_SHARE: f64 = 0.25;
const SERVICE_TIME: f64 = 1.0;

#[derive(Debug)]
struct Job {
    urgent: bool,
    sent: Time,
}

async fn send_jobs(out: Port<Job>, jobs: u64) {
    let (gaps, urgency) = (Stream::new("gaps"), Stream::new("urgency"));
    for _ in 0..jobs {
        hold(gaps.exponential(MEAN_GAP)).await;
        out.send(Job { urgent: urgency.chance(URGENT_SHARE), sent: now() });
    }
}

async fn serve(server: Entity, jobs: Inbox<Job>) {
    loop {
        if jobs.is_empty() {
            server.set_state("idle");
        }
        // Jobs that came while the server was busy have been deferred, so it can choose among them.
        let job = match jobs.try_select(|job| job.urgent) {
            Some(urgent) => urgent,
            None => jobs.recv().await,
        };
        let kind = if job.urgent { "urgent" } else { "routine" };
        trace!("{kind} job waited {}", now() - job.sent);
        server.set_state(kind);
        hold(SERVICE_TIME).await;
    }
}

fn model() {
    let (clients, server) = (Entity::new("clients").at(0, 0), Entity::new("server").at(200, 0));
    let jobs = server.inbox("jobs");
    clients.spawn(send_jobs(clients.port("out", &jobs), param("jobs", 1000)));
    server.spawn(serve(server, jobs));
}

fn main() -> std::process::ExitCode {
    holdup::main(model)
}
