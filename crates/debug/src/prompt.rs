//! The prompt: a console on a terminal, with history and completion, or on a pipe.

use std::cell::RefCell;
use std::io::{self, BufRead, IsTerminal, Write};
use std::sync::atomic::Ordering;

use holdup_support::quote::one_line;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor, Helper};

use crate::{Console, ReplyKind};

const PROMPT: &str = "(holdup) ";
const HISTORY_KEPT: usize = 1000;

impl Console {
    /// Takes commands from standard input until `quit` or its end. Returns false if that is not a
    /// terminal and a command was refused, so that a script can fail.
    pub fn prompt(mut self) -> io::Result<bool> {
        let mut out = io::stdout();
        out.write_all(self.execute("where").text.as_bytes())?;
        if !io::stdin().is_terminal() {
            return self.script(io::stdin().lock(), out);
        }
        writeln!(out, "Try `step`, `back`, `ps` or `help`. Tab completes names.")?;
        converse(&RefCell::new(self)).map(|()| true).map_err(|error| match error {
            ReadlineError::Io(error) => error,
            other => io::Error::other(other),
        })
    }

    /// Each command is echoed, so that the output reads as a session at a terminal would.
    fn script(&mut self, commands: impl BufRead, mut out: impl Write) -> io::Result<bool> {
        let mut clean = true;
        for line in commands.split(b'\n') {
            let line = one_line(&String::from_utf8_lossy(&line?));
            if line.trim().is_empty() {
                continue;
            }
            writeln!(out, "{PROMPT}{}", line.trim())?;
            let reply = self.execute(&line);
            out.write_all(reply.text.as_bytes())?;
            clean &= reply.kind != ReplyKind::Refused;
            if reply.kind == ReplyKind::Quit {
                break;
            }
        }
        out.flush().map(|()| clean)
    }
}

fn converse(console: &RefCell<Console>) -> rustyline::Result<()> {
    let config = Config::builder().completion_type(CompletionType::List).auto_add_history(true);
    let config = config.max_history_size(HISTORY_KEPT)?.build();
    let mut editor = Editor::<_, DefaultHistory>::with_config(config)?;
    editor.set_helper(Some(Names(console)));
    let mut last_move = String::new();
    loop {
        let line = match editor.readline(PROMPT) {
            Ok(line) if line.trim().is_empty() => last_move,
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => String::new(),
            Err(ReadlineError::Eof) => return Ok(()),
            Err(error) => return Err(error),
        };
        // A Ctrl-C that came too late for the last command is not meant for this one.
        console.borrow().debugger().interrupter().store(false, Ordering::Relaxed);
        let reply = console.borrow_mut().execute(&line);
        // Overwrites the `^C` that the terminal may have echoed.
        io::stdout().write_all(b"\r")?;
        io::stdout().write_all(reply.text.as_bytes())?;
        last_move = match reply.kind {
            ReplyKind::Quit => return Ok(()),
            ReplyKind::Moved => line,
            _ => String::new(),
        };
    }
}

struct Names<'a>(&'a RefCell<Console>);

impl Completer for Names<'_> {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let (start, mut offers) = self.0.borrow().complete(&line[..cursor]);
        if let [only] = &mut offers[..] {
            only.push(' ');
        }
        Ok((start, offers))
    }
}

impl rustyline::hint::Hinter for Names<'_> {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Names<'_> {}
impl rustyline::validate::Validator for Names<'_> {}
impl Helper for Names<'_> {}
