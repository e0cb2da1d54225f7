//! Reads a trace a line at a time, so that its size does not matter.

use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use holdup_kernel::Time;
use serde::Deserialize;

use crate::{FORMAT, Happening, Header, Record, VERSION};

/// The most bytes in a line of a trace: 16 MiB.
pub const MAX_LINE_BYTES: usize = 16 << 20;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// The records of a trace, in order. After an error there are no more.
///
/// A last line that was cut short is no error, since a killed program leaves one: ask
/// [`warning`](Reader::warning) at the end.
pub struct Reader<R = BufReader<File>> {
    input: R,
    name: String,
    header: Header,
    text: Vec<u8>,
    /// The start of the next line, if it has been taken from the input already.
    ahead: Vec<u8>,
    line: u64,
    latest: (Time, u64),
    closed: bool,
    done: bool,
    partial_line: Option<u64>,
}

/// Why a trace cannot be read. It displays as `file:line: problem`.
#[derive(Debug)]
#[non_exhaustive]
pub struct ReadError {
    /// The trace's name.
    pub file: String,
    /// The line, counted from 1; 0 if the file could not be opened.
    pub line: u64,
    /// What is wrong.
    pub problem: Problem,
}

/// What is wrong with a trace.
#[derive(Debug)]
#[non_exhaustive]
pub enum Problem {
    /// The system could not read it.
    Io(io::Error),
    /// There is nothing in it.
    Empty,
    /// It is some other kind of file.
    Foreign,
    /// It has this version, which is later than [`VERSION`].
    Newer(u64),
    /// A line is longer than [`MAX_LINE_BYTES`].
    TooLong,
    /// A line is not as it was written, for this reason.
    Damaged(String),
}

impl Reader {
    /// Opens a file and reads its header.
    ///
    /// # Errors
    /// If it cannot be read, is not a trace, or is of a newer version: see [`Problem`].
    pub fn open(path: impl AsRef<Path>) -> Result<Reader, ReadError> {
        let name = path.as_ref().display().to_string();
        match File::open(path) {
            Ok(file) => Reader::new(BufReader::with_capacity(1 << 16, file), name),
            Err(error) => Err(ReadError { file: name, line: 0, problem: Problem::Io(error) }),
        }
    }
}

impl<R: BufRead> Reader<R> {
    /// Reads the header from any source. The `name` is for errors.
    pub fn new(input: R, name: impl Into<String>) -> Result<Reader<R>, ReadError> {
        let mut reader = Reader {
            input,
            name: name.into(),
            header: Header::default(),
            text: Vec::new(),
            ahead: Vec::new(),
            line: 0,
            latest: (Time::ZERO, 0),
            closed: false,
            done: false,
            partial_line: None,
        };
        reader.header = reader.read_header().map_err(|problem| reader.error(problem))?;
        Ok(reader)
    }

    /// The trace's header.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The trace's name, as errors give it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of the line that was read last, counted from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The number of a last line that was cut short and left out, once reading has reached it.
    pub fn partial_line(&self) -> Option<u64> {
        self.partial_line
    }

    /// Once the records have run out, what to tell the user if the trace is unfinished.
    pub fn warning(&self) -> Option<String> {
        let (name, line) = (&self.name, self.line);
        let lack = match self.partial_line {
            Some(_) => "the last line is cut short and was left out",
            None if self.done && !self.closed => "the trace has no closing record",
            None => return None,
        };
        Some(format!("{name}:{line}: {lack}; the run was killed or is still going"))
    }

    /// Passes over the next line if it is exactly this one, which is much quicker than parsing it.
    pub(crate) fn skip_if_next_is(&mut self, line: &[u8]) -> bool {
        let same = line.ends_with(b"\n") && self.peek_line() == line;
        if same {
            self.ahead.clear();
            self.line += 1;
        }
        same
    }

    /// The closing record, if that comes next.
    pub(crate) fn peek_closing(&mut self) -> Option<Record> {
        let line = str::from_utf8(self.peek_line()).ok().filter(|it| it.contains("\"closes\""))?;
        serde_json::from_str(line)
            .ok()
            .filter(|it: &Record| matches!(it.what, Happening::Closes(_)))
    }

    /// An error shows again when the line is read.
    fn peek_line(&mut self) -> &[u8] {
        let _ = self.fill_line();
        &self.ahead
    }

    fn fill_line(&mut self) -> io::Result<()> {
        if !self.ahead.ends_with(b"\n") {
            let room = (MAX_LINE_BYTES + 1 - self.ahead.len()) as u64;
            self.input.by_ref().take(room).read_until(b'\n', &mut self.ahead)?;
        }
        Ok(())
    }

    fn error(&self, problem: Problem) -> ReadError {
        ReadError { file: self.name.clone(), line: self.line.max(1), problem }
    }

    /// Reads the next line that is not blank, and says whether there was one.
    fn read_line(&mut self) -> Result<bool, Problem> {
        loop {
            self.fill_line().map_err(Problem::Io)?;
            self.text.clear();
            std::mem::swap(&mut self.text, &mut self.ahead);
            if self.text.is_empty() {
                return Ok(false);
            }
            self.line += 1;
            if self.text.len() > MAX_LINE_BYTES {
                return Err(Problem::TooLong);
            }
            if self.line == 1 && self.text.starts_with(BYTE_ORDER_MARK) {
                self.text.drain(..BYTE_ORDER_MARK.len());
            }
            if !self.text.trim_ascii().is_empty() {
                return Ok(true);
            }
        }
    }

    fn read_header(&mut self) -> Result<Header, Problem> {
        /// All that every version's header is sure to have.
        #[derive(Deserialize)]
        struct Label {
            format: String,
            version: u64,
        }
        if !self.read_line()? {
            return Err(Problem::Empty);
        }
        if let [0xff, 0xfe, ..] | [0xfe, 0xff, ..] = self.text[..] {
            return Err(Problem::Damaged("it is in UTF-16; save it as UTF-8".into()));
        }
        let start = format!("{{\"format\":\"{FORMAT}\"");
        match serde_json::from_slice::<Label>(&self.text) {
            Ok(label) if label.format != FORMAT => Err(Problem::Foreign),
            Ok(Label { version: 0, .. }) => Err(Problem::Damaged("there is no version 0".into())),
            Ok(label) if label.version > VERSION.into() => Err(Problem::Newer(label.version)),
            Ok(_) => serde_json::from_slice(&self.text).map_err(damaged),
            Err(error) if self.text.starts_with(start.as_bytes()) => Err(damaged(error)),
            Err(_) => Err(Problem::Foreign),
        }
    }

    fn read_record(&mut self) -> Result<Option<Record>, Problem> {
        if !self.read_line()? {
            return Ok(None);
        }
        if self.closed {
            return Err(Problem::Damaged("there is more after the closing record".into()));
        }
        let record: Record = match serde_json::from_slice(&self.text) {
            Ok(record) => record,
            Err(error) if !self.text.ends_with(b"\n") && !error.is_data() => {
                self.partial_line = Some(self.line);
                return Ok(None);
            }
            Err(error) => return Err(damaged(error)),
        };
        if record.time < self.latest.0 || record.event < self.latest.1 {
            return Err(Problem::Damaged("the record is earlier than the one before".into()));
        }
        self.latest = (record.time, record.event);
        self.closed = matches!(record.what, Happening::Closes(_));
        Ok(Some(record))
    }
}

fn damaged(error: serde_json::Error) -> Problem {
    // The parser saw one line alone, so its own position would mislead. It may also quote a value
    // of any length.
    let text = error.to_string();
    let reason = text.rsplit_once(" at line ").map_or(&*text, |(reason, _)| reason);
    let reason = reason.split_once(", expected one of").map_or(reason, |(reason, _)| reason);
    Problem::Damaged(reason.chars().filter(|it| !it.is_control()).take(200).collect())
}

impl<R: BufRead> Iterator for Reader<R> {
    type Item = Result<Record, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.done {
            return None;
        }
        let next = self.read_record().map_err(|problem| self.error(problem)).transpose();
        self.done = !matches!(next, Some(Ok(_)));
        next
    }
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("name", &self.name).field("line", &self.line).finish()
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            0 => write!(f, "{}: ", self.file)?,
            line => write!(f, "{}:{line}: ", self.file)?,
        }
        match &self.problem {
            Problem::Io(error) => write!(f, "cannot read the trace: {error}"),
            Problem::Empty => f.write_str("the file is empty; record a trace with --trace FILE"),
            Problem::Foreign => {
                f.write_str("this is not a Holdup trace; record one with --trace FILE")
            }
            Problem::Newer(version) => write!(
                f,
                "the trace has version {version} and this program reads up to version {VERSION}; use a newer Holdup"
            ),
            Problem::TooLong => {
                write!(f, "the line is longer than a trace's limit of {} MiB", MAX_LINE_BYTES >> 20)
            }
            Problem::Damaged(reason) => write!(f, "the trace is damaged: {reason}"),
        }
    }
}

impl std::error::Error for ReadError {}
