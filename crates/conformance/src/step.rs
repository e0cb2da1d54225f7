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
    Acquire((Resource, i32)),
    Release(Resource),
    Use((Resource, i32), f64),
    Put(Store<i64>, i64),
    Get(Store<i64>, Option<i64>),
    Fill(Container, f64),
    Drain(Container, f64),
    Within(f64, Box<Step>),
    Join(Actor),
    Interrupt(Actor),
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
        let name = typed::<String>;
        Ok(match (verb.as_str().unwrap_or_default(), arguments) {
            ("hold", [delay]) => Step::Hold { delay: typed(delay)?, priority: 0, lifo: false },
            ("hold", [delay, priority, order]) => Step::Hold {
                delay: typed(delay)?,
                priority: typed(priority)?,
                lifo: typed::<Order>(order)? == Order::Lifo,
            },
            ("send", [to, delay, message]) => Step::Send {
                to: stage.actor(&name(to)?)?.inbox.address(),
                delay: typed(delay)?,
                message: typed(message)?,
            },
            ("wait", []) => Step::Wait,
            ("wait_for", [k]) => Step::WaitFor(typed(k)?),
            ("select", [k]) => Step::Select(typed(k)?),
            ("try_select", [k]) => Step::TrySelect(typed(k)?),
            ("waiting", [k]) => Step::Waiting(typed(k)?),
            ("acquire", [r, priority]) => {
                Step::Acquire(stage.resource(&name(r)?, typed(priority)?)?)
            }
            ("release", [r]) => Step::Release(stage.resource(&name(r)?, 0)?.0),
            ("use", [r, priority, delay]) => {
                Step::Use(stage.resource(&name(r)?, typed(priority)?)?, typed(delay)?)
            }
            ("put", [s, item]) => Step::Put(stage.store(&name(s)?)?, typed(item)?),
            ("get", [s]) => Step::Get(stage.store(&name(s)?)?, None),
            ("get", [s, k]) => Step::Get(stage.store(&name(s)?)?, Some(typed(k)?)),
            ("fill", [c, amount]) => Step::Fill(stage.container(&name(c)?)?, typed(amount)?),
            ("drain", [c, amount]) => Step::Drain(stage.container(&name(c)?)?, typed(amount)?),
            ("within", [delay, step]) => {
                Step::Within(typed(delay)?, Box::new(Step::read(step, stage)?))
            }
            ("join", [p]) => Step::Join(stage.actor(&name(p)?)?),
            ("interrupt", [p]) => Step::Interrupt(stage.actor(&name(p)?)?),
            _ => return Err("unknown step".into()),
        })
    }

    /// Takes the step, and gives the result for the log. `held` is the process's permits, each with
    /// the name of its resource.
    pub async fn take(&self, actor: &Actor, held: &mut Vec<(String, Permit)>) -> Value {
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
            Step::Acquire((ref resource, priority)) => {
                held.push((resource.name().into(), resource.acquire().priority(priority).await));
                json!("ok")
            }
            Step::Release(ref resource) => {
                let place = held.iter().position(|(name, _)| name == resource.name());
                json!(place.map(|place| held.remove(place)).map_or("none", |_| "ok"))
            }
            Step::Use((ref resource, priority), delay) => {
                let permit = resource.acquire().priority(priority).await;
                json!(permit.during(hold(delay)).await.map_or("preempted", |()| "ok"))
            }
            Step::Put(ref store, item) => ok(store.put(item)).await,
            Step::Get(ref store, None) => json!(store.get().await),
            Step::Get(ref store, Some(k)) => json!(store.get_where(multiple_of(k)).await),
            Step::Fill(ref container, amount) => ok(container.fill(amount)).await,
            Step::Drain(ref container, amount) => ok(container.drain(amount)).await,
            Step::Within(delay, ref step) => {
                timeout(delay, Box::pin(step.take(actor, held))).await.unwrap_or(json!("timeout"))
            }
            Step::Join(ref other) => ok(other.id().ended()).await,
            Step::Interrupt(ref other) => json!(other.id().interrupt()),
        }
    }
}

async fn ok(wait: impl Future<Output = ()>) -> Value {
    wait.await;
    json!("ok")
}

fn typed<T: DeserializeOwned>(argument: &Value) -> Result<T, String> {
    T::deserialize(argument).map_err(|error| error.to_string())
}

fn multiple_of(k: i64) -> impl Fn(&i64) -> bool {
    move |message| message.unsigned_abs().is_multiple_of(k.unsigned_abs())
}
