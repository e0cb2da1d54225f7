//! The server: what it refuses, and that no connection can hold it up.

use std::io::{ErrorKind, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use holdup_view::Server;
use serde_json::{Value, json};

use crate::{endless, lighthouse, session, split};

const JSON: &str = "Content-Type: application/json\r\n";
const STEP: &str = r#"{"do":"step","events":1}"#;

/// An endless model behind a server, on a thread that ends when this is dropped.
struct Served {
    address: SocketAddr,
    quit: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Served {
    fn new() -> Served {
        let server = Server::bind((Ipv4Addr::LOCALHOST, 0).into()).unwrap();
        let (address, quit) = (server.address(), Arc::new(AtomicBool::new(false)));
        let told = quit.clone();
        let serve = move || server.serve(&mut session(endless(), lighthouse).speed(None), &told);
        Served { address, quit, thread: Some(thread::spawn(serve)) }
    }

    fn open(&self, request: &str) -> TcpStream {
        let mut stream = TcpStream::connect(self.address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(20))).unwrap();
        stream.write_all(request.as_bytes()).unwrap();
        stream
    }

    /// The status code and the body.
    fn fetch(&self, request: &str) -> (u16, Vec<u8>) {
        let mut reply = Vec::new();
        self.open(request).read_to_end(&mut reply).unwrap();
        let body = reply.windows(4).position(|it| it == b"\r\n\r\n").unwrap() + 4;
        (str::from_utf8(&reply[9..12]).unwrap().parse().unwrap(), reply.split_off(body))
    }

    fn own(&self) -> String {
        format!("Host: {0}\r\nOrigin: http://{0}\r\n{JSON}", self.address)
    }

    fn ask(&self, command: &Value) -> Value {
        let (code, body) = self.fetch(&post(&self.own(), &command.to_string()));
        assert_eq!(code, 200);
        split(&body).0["answer"].take()
    }

    fn event(&self) -> u64 {
        self.ask(&json!({ "do": "pull" }))["status"]["event"].as_u64().unwrap()
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        self.quit.store(true, Ordering::Relaxed);
        self.thread.take().unwrap().join().unwrap();
    }
}

fn post(headers: &str, body: &str) -> String {
    format!("POST /api HTTP/1.1\r\n{headers}Content-Length: {}\r\n\r\n{body}", body.len())
}

#[test]
fn it_serves_the_page_and_obeys_it() {
    let served = Served::new();
    let (code, page) = served.fetch("GET /?x HTTP/1.1\r\nHost: localhost:1\r\n\r\n");
    assert!(code == 200 && page.starts_with(b"<!doctype html>"));
    served.ask(&json!({ "do": "step", "events": 3 }));
    assert_eq!(served.ask(&json!({ "do": "pull", "report": true }))["report"]["events"], 3);
}

#[test]
fn other_origins_and_host_names_and_bad_requests_are_refused_and_do_nothing() {
    let served = Served::new();
    let (own, host) = (served.own(), format!("Host: {}\r\n", served.address));
    let named = format!("other.test:{}", served.address.port());
    let from = |origin: &str| post(&format!("{host}Origin: {origin}\r\n{JSON}"), STEP);
    for (request, expected) in [
        (from("http://other.test"), 403),
        (from("null"), 403),
        (from("http://127.0.0.1"), 403),
        (post(&format!("Host: {named}\r\nOrigin: http://{named}\r\n{JSON}"), STEP), 403),
        (format!("GET / HTTP/1.1\r\nHost: {named}\r\n\r\n"), 403),
        (post(JSON, STEP), 403),
        (post(&format!("{own}Host: {named}\r\n"), STEP), 400),
        (post(&format!("{host}Content-Type: text/plain\r\n"), STEP), 415),
        (format!("OPTIONS /api HTTP/1.1\r\n{host}\r\n"), 404),
        (format!("GET /Cargo.toml HTTP/1.1\r\n{host}\r\n"), 404),
        (format!("POST /api HTTP/1.1\r\n{own}\r\n"), 411),
        (format!("POST /api HTTP/1.1\r\n{own}Content-Length: 99999999999\r\n\r\n"), 413),
        (post(&own, &format!("{STEP:16001}")), 413),
        (post(&format!("{own}Cookie: {}\r\n", "c".repeat(40_000)), STEP), 431),
        ("good morning\r\n\r\n".into(), 400),
    ] {
        assert_eq!(served.fetch(&request).0, expected, "{request:.200}");
    }
    assert_eq!(served.event(), 0);
    assert_eq!(served.fetch(&post(&own, &format!("{STEP:16000}"))).0, 200);
    assert_eq!(served.event(), 1);
}

#[test]
fn silent_slow_and_closed_tabs_stall_neither_the_model_nor_other_tabs() {
    let served = Served::new();
    let pull = post(&served.own(), r#"{"do":"pull"}"#);
    let unfinished = ["", "GET / HT", &pull[..pull.len() - 1]].into_iter().cycle().take(60);
    let mut stuck: Vec<_> = unfinished.map(|request| served.open(request)).collect();
    served.ask(&json!({ "do": "run" }));
    let _unread = [served.open(&pull), served.open("GET / HTTP/1.1\r\nHost: localhost\r\n\r\n")];
    drop(served.open(&pull));
    let first = served.event();
    assert!(served.event() > first);
    // The oldest was closed to make room.
    assert_eq!(stuck[0].read(&mut [0]).unwrap(), 0);
    served.ask(&json!({ "do": "pause" }));
    assert_eq!(served.event(), served.event());
}

#[test]
fn a_busy_port_is_an_error() {
    let served = Served::new();
    assert_eq!(Server::bind(served.address).unwrap_err().kind(), ErrorKind::AddrInUse);
}

#[test]
fn quitting_in_mid_run_closes_the_open_connections() {
    let served = Served::new();
    let mut idle = served.open("");
    served.ask(&json!({ "do": "run" }));
    drop(served);
    assert_eq!(idle.read(&mut [0]).unwrap(), 0);
}
