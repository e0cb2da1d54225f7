//! Small models, and a folder in which to record them and run the program.

use std::cell::RefCell;
use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::rc::Rc;

use holdup::prelude::*;
use holdup_trace::{Header, Writer};

/// Text that is syntax in one format or another.
pub const AWKWARD: &str = "=1+1, \"a\";\n$end <b>#é\\";

/// The client sends 7 at time 1, which arrives at 1.5. The server is then busy for `service`, and
/// the run ends 0.5 later.
pub fn exchange(service: i32) {
    let (client, server) = (Entity::new("client"), Entity::new("server"));
    let inbox = server.inbox("in");
    let port = client.port("out", &inbox).delay(0.5);
    client.spawn(async move {
        hold(1).await;
        port.send(7);
    });
    server.spawn(async move {
        server.set_state("idle");
        inbox.recv().await;
        server.set_state("busy");
        hold(service).await;
        server.show("served", 1);
        server.set_state("idle");
        hold(0.5).await;
    });
}

pub fn awkward() {
    Entity::new(AWKWARD).set_state(AWKWARD);
    Entity::new("a b").show("level", -2.5);
    Entity::new("a_b").set_state("on");
}

/// A lamp that changes state at times 0, 1 and so on.
pub fn blinker(changes: usize) {
    let lamp = Entity::new("lamp");
    lamp.spawn(async move {
        for state in ["on", "off"].into_iter().cycle().take(changes) {
            lamp.set_state(state);
            hold(1).await;
        }
    });
}

pub fn record(model: impl FnOnce()) -> Vec<u8> {
    let writer = Rc::new(RefCell::new(Writer::new(Vec::new(), &Header::default()).unwrap()));
    let mut sim = Sim::builder().observer(writer.clone()).build(model);
    let outcome = sim.advance(Time::FOREVER, u64::MAX);
    let mut writer = writer.borrow_mut();
    writer.finish(&sim, &outcome).unwrap();
    writer.get_ref().clone()
}

/// A folder whose file `run` is a trace.
pub struct Workbench(tempfile::TempDir);

impl Workbench {
    pub fn new(model: impl FnOnce()) -> Workbench {
        let bench = Workbench(tempfile::tempdir().unwrap());
        fs::write(bench.path("run"), record(model)).unwrap();
        bench
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_holdup"));
        command.current_dir(self.0.path()).arg("trace").args(words.split(' '));
        command
    }

    /// Runs `holdup trace`, checks its exit code, and gives its output and its complaints.
    pub fn expect(&self, code: i32, words: &str) -> (String, String) {
        let output = self.command(words).output().unwrap();
        let complaints = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(code), "{words}: {complaints}");
        (String::from_utf8_lossy(&output.stdout).into(), complaints)
    }

    /// Exports to the file that the first word names, and gives its bytes.
    pub fn export(&self, words: &str) -> Vec<u8> {
        self.expect(0, &format!("export run {words}"));
        fs::read(self.path(words.split(' ').next().unwrap())).unwrap()
    }
}
