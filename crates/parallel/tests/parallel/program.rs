//! A model with its command line, in real processes. This test binary plays the program.

use std::io::{BufRead, BufReader, Read};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::process::{Child, Command, ExitCode, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use std::{env, fs, iter, process, thread};

use holdup::Runner;
use holdup::extend::Flag;
use holdup_parallel::prelude::*;
use serde_json::Value;
use tempfile::TempDir;

const FLAGS: &str = "HOLDUP_TEST_FLAGS";
/// The model's one file, in the folder that it runs in.
pub const INPUT: &str = "input.txt";
/// Far longer than anything should take. It only turns a hang into a failure.
const HANG: Duration = Duration::from_secs(20);

/// Three regions in a ring, each with a token that takes 2 to reach the next.
fn ring() {
    let (faulty, nap) = (param("faulty", 9_usize), param("nap", 0.0));
    param("early", "early.txt".to_owned());
    let all = Regions::new();
    let regions: Vec<_> = (0..3).map(|it| all.add(format!("r{it}"))).collect();
    let links: Vec<_> =
        (0..3).map(|it| regions[it].link::<()>(&regions[(it + 1) % 3], 2)).collect();
    for (number, region) in regions.into_iter().enumerate() {
        let (exit, entrance) = (links[number].0, links[(number + 2) % 3].1);
        region.build(move || {
            let post = Entity::new("post");
            let (out, inbox) = (exit.port(post, "out"), post.inbox("in"));
            entrance.connect(&inbox);
            let (hops, draws, dice) =
                (Counter::new("hops"), Tally::new("draw"), Stream::new("dice"));
            post.spawn(async move {
                loop {
                    out.send(());
                    inbox.recv().await;
                    hops.increment();
                    if number == 1 {
                        param("late", "late.txt".to_owned());
                    }
                    draws.record(dice.exponential(1.0));
                    if now() == 2 {
                        println!("region {number} runs in {}", process::id());
                        thread::sleep(Duration::from_secs_f64(nap));
                    }
                    assert!(number != faulty || now() < 6, "the token is lost");
                }
            });
        });
    }
}

#[test]
#[ignore = "the other tests start this as a process"]
fn main() {
    let Ok(flags) = env::var(FLAGS) else { return };
    let runner =
        Runner::new().name("ring").until(20).input(INPUT).flag(Flag::output("dump", "Unused"));
    let code = holdup_parallel::run(runner.arguments(flags.split_whitespace()), ring);
    process::exit((0..=u8::MAX).find(|&it| ExitCode::from(it) == code).unwrap().into());
}

/// A folder to run in, with a file `hosts` of free ports on loopback.
pub struct Site(pub TempDir);

impl Site {
    pub fn new(processes: usize) -> Site {
        let site = Site(TempDir::new().unwrap());
        site.write(
            "hosts",
            (0..processes).map(|_| format!("{}\n", free_address())).collect::<String>(),
        );
        site
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn start(&self, flags: &str) -> Program {
        self.start_as(Command::new(env::current_exe().unwrap()), flags)
    }

    pub fn start_as(&self, mut command: Command, flags: &str) -> Program {
        command.args(["--exact", "program::main", "--ignored", "--nocapture", "--quiet"]);
        command.env(FLAGS, flags).current_dir(&self.0).stdin(Stdio::null());
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (out, (send, lines)) = (BufReader::new(child.stdout.take().unwrap()), mpsc::channel());
        thread::spawn(move || out.lines().map_while(Result::ok).try_for_each(|it| send.send(it)));
        Program { child, lines }
    }

    /// Starts one process of the hosts file.
    pub fn join(&self, process: usize, flags: &str) -> Program {
        self.start(&format!("--hosts hosts --process {process} {flags}"))
    }

    pub fn run(&self, flags: &str) -> Ended {
        self.start(flags).end()
    }
}

pub fn listener() -> TcpListener {
    TcpListener::bind("127.0.0.1:0").unwrap()
}

/// A closed connection lingers on the port, so that the system gives it to nobody else meanwhile.
fn free_address() -> SocketAddr {
    let listener = listener();
    let address = listener.local_addr().unwrap();
    let _caller = TcpStream::connect(address).unwrap();
    drop(listener.accept().unwrap());
    address
}

pub struct Program {
    pub child: Child,
    lines: Receiver<String>,
}

impl Program {
    fn lines(&self) -> impl Iterator<Item = String> {
        iter::from_fn(|| {
            let line = self.lines.recv_timeout(HANG);
            assert_ne!(line, Err(RecvTimeoutError::Timeout), "the program hangs");
            line.ok()
        })
    }

    /// Waits until so many regions have had a message, and gives their process ids in order.
    pub fn under_way(&self, regions: usize) -> Vec<u32> {
        let lines = self.lines();
        let mut lines: Vec<_> = lines.filter(|it| it.contains(" runs in ")).take(regions).collect();
        assert_eq!(lines.len(), regions, "the program ended early");
        lines.sort();
        lines.iter().map(|it| it.rsplit(' ').next().unwrap().parse().unwrap()).collect()
    }

    /// Children share the pipes, so this returns only when every one of them has ended too.
    pub fn end(mut self) -> Ended {
        let (out, mut err) = (self.lines().map(|it| it + "\n").collect(), String::new());
        self.child.stderr.take().unwrap().read_to_string(&mut err).unwrap();
        Ended { code: self.child.wait().unwrap().code(), out, err }
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[derive(Debug)]
pub struct Ended {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Ended {
    pub fn json(&self) -> Value {
        let line = self.out.lines().find(|it| it.starts_with('{'));
        serde_json::from_str(line.unwrap_or_else(|| panic!("no report in {self:?}"))).unwrap()
    }

    /// The report of a clean run, without its wall times.
    #[track_caller]
    pub fn result(&self) -> Value {
        assert_eq!((self.code, self.err.as_str()), (Some(0), ""));
        let mut report = self.json();
        report.as_object_mut().unwrap().remove("spread");
        report
    }

    /// Checks that there was one error, with all these words, and no report.
    #[track_caller]
    pub fn failed(&self, code: i32, words: &[&str]) {
        assert_eq!(self.code, Some(code), "{self:?}");
        assert_eq!(self.err.matches("error: ").count(), 1, "{self:?}");
        assert!(words.iter().all(|it| self.err.contains(it)), "{self:?}");
        assert!(!self.out.contains("hops"), "{self:?}");
    }
}
