//! `--serve` and `--realtime`. Every server here is the test's own, on a free loopback port.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};

use crate::example::{Run, command, report, run};

/// A serving example, which is killed if a test fails first.
struct Served {
    child: Option<Child>,
    address: String,
}

impl Served {
    fn new(flags: &str) -> Served {
        let mut command = command(&format!("sender_receiver --serve 0 {flags}"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut greeting = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut greeting).unwrap();
        let address = greeting.split('/').nth(2).unwrap_or_default().into();
        Served { child: Some(child), address }
    }

    fn order(&self, command: &str) {
        let (mut stream, mut reply) = (TcpStream::connect(&self.address).unwrap(), String::new());
        let head = "POST /api HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json";
        write!(stream, "{head}\r\nContent-Length: {}\r\n\r\n{command}", command.len()).unwrap();
        stream.read_to_string(&mut reply).unwrap();
        assert!(reply.ends_with("{\"answer\":null}\n"), "{reply}");
    }

    fn interrupt(mut self) -> Run {
        let child = self.child.take().unwrap();
        let kill = format!("kill -INT {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        child.wait_with_output().unwrap().into()
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = self.child.take().map(|mut child| child.kill().and_then(|()| child.wait()));
    }
}

#[test]
#[cfg(unix)]
fn a_server_is_on_loopback_and_ctrl_c_ends_it_with_the_report_so_far() {
    let served = Served::new("");
    assert!(served.address.starts_with("127.0.0.1:"), "{}", served.address);
    served.order(r#"{"do":"step","events":2}"#);
    served.interrupt().exits(130).prints("paused at time 1.734");
}

#[test]
#[cfg(unix)]
fn a_sessions_trace_is_of_the_run_as_it_finally_stands_and_verifies() {
    let folder = tempfile::tempdir().unwrap();
    let trace = folder.path().join("run.jsonl").display().to_string();
    let served = Served::new(&format!("--trace {trace}"));
    served.order(r#"{"do":"step","events":50}"#);
    served.order(r#"{"do":"link","from":"sender","port":"out","up":false}"#);
    served.order(r#"{"do":"goto","event":1}"#);
    served.order(r#"{"do":"link","from":"receiver","port":"out","up":false}"#);
    served.order(r#"{"do":"step","events":50}"#);
    // The first request arrives, the link breaks, and the reply is lost at 1.734.
    served.interrupt().exits(0).complains("as it finally stood, up to event 3");
    let text = std::fs::read_to_string(&trace).unwrap();
    assert!(text.contains("intervention: break receiver.out") && !text.contains("break sender"));
    run(&format!("sender_receiver --verify {trace} --log"))
        .exits(0)
        .complains("the run matches")
        .prints("intervention: break receiver.out");
}

#[test]
fn a_busy_port_or_an_unwritable_trace_is_an_error_before_anything_is_served() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap();
    run(&format!("sender_receiver --serve {address}"))
        .exits(1)
        .complains(&format!("{address} is in use; give --serve another port"));
    let folder = tempfile::tempdir().unwrap();
    let trace = folder.path().join("absent/run.jsonl");
    run(&format!("sender_receiver --serve 0 --trace {}", trace.display()))
        .exits(1)
        .complains("cannot write the trace");
}

#[test]
fn flags_that_make_no_sense_are_refused() {
    for (flags, complaint) in [
        ("--serve nowhere", "write a port"),
        ("--serve 0 --debug", "cannot be used with"),
        ("--serve 0 --replications 2", "--serve follows a single run"),
        ("--realtime 1 --replications 2", "--realtime follows a single run"),
        ("--realtime 0", "above zero"),
        ("--realtime NaN", "above zero"),
    ] {
        run(&format!("sender_receiver {flags}")).exits(2).complains(complaint);
    }
}

#[test]
fn a_run_in_real_time_is_the_same_run() {
    let plain = report("sender_receiver --fingerprint");
    assert_eq!(report("sender_receiver --fingerprint --realtime 20000"), plain);
}

#[test]
#[cfg(unix)]
fn verifying_an_interrupted_run_ends_where_that_did() {
    let folder = tempfile::tempdir().unwrap();
    let trace = folder.path().join("run.jsonl").display().to_string();
    for events in [0, 1, 7] {
        let served = Served::new(&format!("--trace {trace}"));
        (0..events).for_each(|_| served.order(r#"{"do":"step","events":1}"#));
        let live = served.interrupt().exits(130).prints(&format!(" after {events} event"));
        let verified = run(&format!("sender_receiver --verify {trace}")).exits(0);
        assert_eq!(verified.stdout, live.stdout);
    }
}
