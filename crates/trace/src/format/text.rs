//! Records in plain words, which are those of `--log`.

use std::fmt::{Display, Formatter, Result};

use holdup_kernel::observe::text::{Kind, say};
use serde_json::{Value, json};

use super::{Awaited, Cause, Closing, Ending, Happening, Record};

/// One line, such as `2.5  server#0 (desk)  receives 7 from door`.
impl Display for Record {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let who = match (&self.process, &self.owner) {
            (Some(process), Some(owner)) => format!("{process} ({owner})  "),
            (Some(process), None) => format!("{process}  "),
            (None, _) => String::new(),
        };
        // Users' text must neither break the line nor steer the terminal.
        f.pad(&format!("{}  {who}{}", self.time, self.what).replace(char::is_control, " "))
    }
}

impl Display for Happening {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        if let Happening::Closes(closing) = self { closing.fmt(f) } else { say(self, f) }
    }
}

impl Display for Cause {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        say(self, f)
    }
}

impl Display for Awaited {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        say(self, f)
    }
}

impl Display for Closing {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        say(self, f)?;
        self.error.as_ref().map_or(Ok(()), |error| write!(f, ": {}", error.message))
    }
}

/// For each key that names a kind, the conditions and phrases of each of its kinds.
pub fn phrases() -> Value {
    let of = |kinds: &[Kind]| Value::from_iter(kinds.iter().map(|it| (it.name, json!(it.phrases))));
    json!({
        "kind": of(Happening::KINDS),
        "cause": of(Cause::KINDS),
        "on": of(Awaited::KINDS),
        "ending": of(Ending::KINDS),
    })
}
