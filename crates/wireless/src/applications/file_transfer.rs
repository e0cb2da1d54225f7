//! File transfer: so many bytes over one TCP connection, as fast as it will take them.

use std::cell::Cell;
use std::future::poll_fn;
use std::io::{self, ErrorKind};
use std::net::SocketAddrV4;
use std::pin::Pin;
use std::rc::Rc;

use futures_io::{AsyncRead, AsyncWrite};
use holdup::extend::{Owner, Part, warn};
use holdup::report::Statistics;
use holdup::{Process, Time, ToTime, hold_until, now, spawn};

use super::{bound, time};
use crate::Node;
use crate::transport::{TcpListener, TcpStream};

const CHUNK: usize = 4096;

/// Sends a file over TCP, and adds a row to the report. Unless told otherwise it starts at once.
#[derive(Clone, Copy, Debug)]
#[must_use = "an application does nothing until it is started"]
pub struct FileTransfer {
    size: u64,
    start: Time,
}

impl FileTransfer {
    /// A file of this many bytes.
    pub fn new(bytes: u64) -> FileTransfer {
        FileTransfer { size: bytes, start: Time::ZERO }
    }

    /// Connects at this time.
    #[track_caller]
    pub fn starting_at(self, at: impl ToTime) -> FileTransfer {
        FileTransfer { start: time("the start of a transfer", at, Time::ZERO), ..self }
    }

    /// Starts it, between free ports of the two nodes.
    #[track_caller]
    pub fn start(self, from: &Node, to: &Node) -> TransferProgress {
        let listener = bound("a file transfer", TcpListener::bind(to, 0));
        let progress = Rc::new(Progress {
            to: listener.local_addr(),
            size: self.size,
            start: self.start.max(now()),
            received: Cell::new(0),
            end: Cell::new(None),
            error: Cell::new(None),
        });
        let owner = Owner::current("FileTransfer::start");
        owner.register(&progress);
        owner.keep(progress.clone());
        let receiver = spawn(receive_file(listener, progress.clone()));
        spawn(send_file(from.clone(), progress.clone(), receiver));
        TransferProgress(progress)
    }
}

async fn send_file(from: Node, progress: Rc<Progress>, receiver: Process<io::Result<()>>) {
    hold_until(progress.start).await;
    if let Err(error) = send(&from, progress.to, progress.size).await
        && progress.end.get().is_none()
    {
        warn(format_args!("the file transfer to {} failed: {error}", progress.to));
        progress.error.set(Some(error.kind()));
        receiver.kill();
    }
}

async fn send(from: &Node, to: SocketAddrV4, mut left: u64) -> io::Result<()> {
    let mut stream = TcpStream::connect(from, to).await?;
    while left > 0 {
        let chunk = &[0; CHUNK][..left.min(CHUNK as u64) as usize];
        left -= poll_fn(|cx| Pin::new(&mut stream).poll_write(cx, chunk)).await? as u64;
    }
    poll_fn(|cx| Pin::new(&mut stream).poll_close(cx)).await
}

async fn receive_file(listener: TcpListener, progress: Rc<Progress>) -> io::Result<()> {
    let (mut stream, mut buffer) = (listener.accept().await, [0; CHUNK]);
    loop {
        let count = poll_fn(|cx| Pin::new(&mut stream).poll_read(cx, &mut buffer)).await?;
        progress.received.set(progress.received.get() + count as u64);
        if progress.received.get() == progress.size && progress.end.get().is_none() {
            progress.end.set(Some(now()));
        }
        if count == 0 {
            return Ok(());
        }
    }
}

/// The progress of a [`FileTransfer`] that has been started.
#[derive(Clone, Debug)]
pub struct TransferProgress(Rc<Progress>);

impl TransferProgress {
    /// The bytes received so far.
    pub fn received(&self) -> u64 {
        self.0.received.get()
    }

    /// The time from its start to the arrival of the last byte, once that has come.
    pub fn duration(&self) -> Option<Time> {
        self.0.duration()
    }

    /// Why the sender gave up, if it did.
    pub fn error(&self) -> Option<ErrorKind> {
        self.0.error.get()
    }
}

#[derive(Debug)]
struct Progress {
    to: SocketAddrV4,
    size: u64,
    start: Time,
    received: Cell<u64>,
    end: Cell<Option<Time>>,
    error: Cell<Option<ErrorKind>>,
}

impl Progress {
    fn duration(&self) -> Option<Time> {
        self.end.get().map(|end| end - self.start)
    }
}

impl Part for Progress {
    fn name(&self) -> String {
        format!("file to {}", self.to)
    }

    fn kind(&self) -> &'static str {
        "transfer"
    }

    fn statistics(&self, now: Time) -> Option<Statistics> {
        let seconds = self.end.get().unwrap_or(now).as_f64() - self.start.as_f64();
        let received = self.received.get() as f64;
        let row = Statistics::new(self.name(), self.kind())
            .with("size", self.size as f64)
            .with_amount("received", received)
            .with("duration", self.duration().map(Time::as_f64))
            .with("bit_rate", (seconds > 0.0).then(|| 8.0 * received / seconds));
        Some(row)
    }
}
