//! The live page's server and session. Every server here is the test's own, on a free loopback port.

mod history;
mod interventions;
mod sockets;
mod steering;

use std::time::Duration;

use holdup_kernel::{Entity, Live, hold, param, spawn};
use holdup_trace::Header;
use holdup_view::Session;
use serde_json::{Value, json};

/// A tower flashes at 2, 4, 6 and 8 (events 1, 3, 5, 7), and a ship sees each 0.5 later.
fn lighthouse() {
    let (flashes, gap) = (param("flashes", 4_u64), Live::new("gap", 2.0));
    let (tower, ship) = (Entity::new("tower"), Entity::new("ship"));
    let lookout = ship.inbox("lookout");
    let beam = tower.port("beam", &lookout).delay(0.5);
    tower.spawn(async move {
        for flash in 0..flashes {
            hold(gap.get()).await;
            beam.send(flash);
        }
    });
    let watch = async move {
        for seen in 0_u64.. {
            ship.show("seen", seen);
            ship.set_state(if seen == 0 { "lost" } else { "guided" });
            lookout.recv().await;
        }
    };
    ship.spawn(watch).named("watch");
}

/// The lighthouse for ever, as near as matters.
fn endless() -> Header {
    let mut header = Header::default();
    header.parameters.insert("flashes".into(), u64::MAX.to_string());
    header
}

fn sleeper() {
    spawn(hold(3));
}

fn session(header: Header, model: fn()) -> Session {
    Session::new(header, move |it| it.build(model), |it| json!({ "events": it.sim().events() }))
}

/// A reply's line of JSON, and the bytes after it.
fn split(reply: &[u8]) -> (Value, &[u8]) {
    let end = reply.iter().position(|&it| it == b'\n').expect("a reply opens with a line");
    (serde_json::from_slice(&reply[..end]).unwrap(), &reply[end + 1..])
}

/// A page with a session to itself, and a clock that moves only when it is told to.
struct Page {
    session: Session,
    real: Duration,
}

impl Page {
    fn new() -> Page {
        Page::of(session(Header::default(), lighthouse))
    }

    fn of(session: Session) -> Page {
        Page { session, real: Duration::ZERO }
    }

    fn send(&mut self, command: &Value) -> Vec<u8> {
        self.session.obey(command.to_string().as_bytes(), self.real)
    }

    #[track_caller]
    fn ask(&mut self, command: Value) -> Value {
        let (reply, _) = split(&self.send(&command));
        reply.get("answer").unwrap_or_else(|| panic!("{command} gave {reply}")).clone()
    }

    #[track_caller]
    fn refusal(&mut self, command: Value) -> String {
        split(&self.send(&command)).0["error"].as_str().expect("it is refused").into()
    }

    fn status(&mut self) -> Value {
        self.ask(json!({ "do": "pull" }))["status"].take()
    }

    /// The event and the time.
    fn place(&mut self) -> (u64, f64) {
        let status = self.status();
        (status["event"].as_u64().unwrap(), status["time"].as_f64().unwrap())
    }

    fn step(&mut self, events: u64) {
        self.ask(json!({ "do": "step", "events": events }));
    }

    fn wait(&mut self, milliseconds: u64) {
        self.real += Duration::from_millis(milliseconds);
        while self.session.work(self.real) {}
    }

    fn run_flat_out(&mut self) -> (u64, f64) {
        self.ask(json!({ "do": "speed", "speed": null }));
        self.ask(json!({ "do": "run" }));
        self.wait(0);
        self.place()
    }

    fn seen(&mut self) -> Value {
        self.ask(json!({ "do": "inspect", "name": "ship" }))[0]["facts"][1][1].take()
    }
}
