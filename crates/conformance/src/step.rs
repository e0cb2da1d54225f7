//! The steps that a process can take. A new kind needs a variant, a way to read it and a way to
//! take it, all here; what it acts on goes on the [`Stage`].

use holdup::prelude::*;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::stage::{Actor, Stage};

pub enum Step {
    Hold { delay: f64, priority: i32, lifo: bool },
    Send { to: Address<i64>, delay: f64, message: i64 },
    Wait,
    WaitFor(i64),
    Select(i64),
    TrySelect(i64),
    Waiting(i64),
}

#[derive(serde::Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Order {
    Fifo,
    Lifo,
}

impl Step {
    /// Reads `[verb, arguments...]`, finding on the stage whatever it names.
    pub fn read(step: &Value, stage: &Stage) -> Result<Step, String> {
        let words = step.as_array().and_then(|words| words.split_first());
        let (verb, arguments) = words.ok_or("unknown step")?;
        Ok(match (verb.as_str().unwrap_or_default(), arguments) {
            ("hold", [delay]) => Step::Hold { delay: typed(delay)?, priority: 0, lifo: false },
            ("hold", [delay, priority, order]) => Step::Hold {
                delay: typed(delay)?,
                priority: typed(priority)?,
                lifo: typed::<Order>(order)? == Order::Lifo,
            },
            ("send", [to, delay, message]) => Step::Send {
                to: stage.actor(&typed::<String>(to)?)?.inbox.address(),
                delay: typed(delay)?,
                message: typed(message)?,
            },
            ("wait", []) => Step::Wait,
            ("wait_for", [k]) => Step::WaitFor(typed(k)?),
            ("select", [k]) => Step::Select(typed(k)?),
            ("try_select", [k]) => Step::TrySelect(typed(k)?),
            ("waiting", [k]) => Step::Waiting(typed(k)?),
            _ => return Err("unknown step".into()),
        })
    }

    /// Takes the step, and gives the result for the log.
    pub async fn take(&self, actor: &Actor) -> Value {
        match *self {
            Step::Hold { delay, priority, lifo } => {
                let hold = hold(delay).priority(priority);
                if lifo { hold.lifo() } else { hold }.await;
                json!("ok")
            }
            Step::Send { ref to, delay, message } => {
                to.send_after(delay, message);
                json!("ok")
            }
            Step::Wait => json!(actor.inbox.wait().await),
            Step::WaitFor(k) => json!(actor.inbox.wait_for(multiple_of(k)).await),
            Step::Select(k) => json!(actor.inbox.select(multiple_of(k)).await),
            Step::TrySelect(k) => json!(actor.inbox.try_select(multiple_of(k))),
            Step::Waiting(k) => json!(actor.inbox.waiting(multiple_of(k))),
        }
    }
}

fn typed<T: DeserializeOwned>(argument: &Value) -> Result<T, String> {
    T::deserialize(argument).map_err(|error| error.to_string())
}

fn multiple_of(k: i64) -> impl Fn(&i64) -> bool {
    move |message| message.unsigned_abs().is_multiple_of(k.unsigned_abs())
}
