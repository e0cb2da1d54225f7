//! Interventions: changes made to a run from outside.
//!
//! Each is an event of its own, so a count of events still says exactly where a run stands, and a
//! run that is given the same interventions is the same run.

use std::any::Any;
use std::fmt::{self, Display};
use std::rc::Rc;

use super::run::in_region;
use crate::core::{Cause, Change, Core, ErrorKind, Failure, Happening, Time};
use crate::inspect::View;
use crate::message::Link;
use crate::model::{Parts, Settings, in_each};

/// A change, and its place in a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Intervention {
    /// The event that it is, counted from 1.
    pub event: u64,
    /// When.
    pub time: Time,
    /// What.
    pub change: Change,
}

impl Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Change::Link { from, port, to, up } => {
                write!(f, "{} {from}.{port}", if *up { "mend" } else { "break" })?;
                to.iter().try_for_each(|to| write!(f, " to {to}"))
            }
            Change::Value { name, value } => write!(f, "set {name} to {value}"),
        }
    }
}

pub(super) fn intervene(host: &Core, change: &Change) {
    let make = prepare(host, change).unwrap_or_else(|failure| failure.raise());
    host.events.set(host.events.get() + 1);
    host.announce(|| Happening::Event { cause: Cause::Intervention });
    host.announce(|| Happening::Intervenes { change });
    make();
    in_each(host, |core| in_region(host, core, || core.after_event()));
}

/// Checks a change, and gives what makes it.
pub(super) fn prepare<'a>(host: &'a Core, change: &'a Change) -> Result<Making<'a>, Failure> {
    let refuse = |why: String| {
        let message = format!("cannot {change}: {why}");
        Failure { kind: ErrorKind::Misuse, message, place: None }
    };
    match change {
        Change::Link { from, port, to, up } => {
            let view = View(host);
            let (from, to) = (view.entity(from), to.as_ref().map(|to| view.entity(to)));
            let parts = in_each(host, |it| Parts::of(it).live()).into_iter().flatten();
            let links: Vec<Rc<Link>> = parts
                .filter_map(|part| (part as Rc<dyn Any>).downcast::<Link>().ok())
                .filter(|link| Some(link.from) == from && *link.name == **port)
                .filter(|link| to.is_none_or(|to| to == Some(link.to.entity())))
                .collect();
            if links.is_empty() {
                return Err(refuse("there is no such link at present".into()));
            }
            let set = |link: &Rc<Link>| {
                link.from.owner.visit(|core| in_region(host, core, || link.set_up(*up)));
            };
            Ok(Box::new(move || links.iter().for_each(set)))
        }
        Change::Value { name, value } => {
            let own = |it: &Core| Settings::of(it).parameters.live.borrow().get(name).cloned();
            let values: Vec<_> = in_each(host, own).into_iter().flatten().collect();
            if values.is_empty() {
                return Err(refuse("no live value has that name".into()));
            }
            values.iter().try_for_each(|live| live.check(value)).map_err(refuse)?;
            Ok(Box::new(move || values.iter().for_each(|live| live.set(value))))
        }
    }
}

type Making<'a> = Box<dyn FnOnce() + 'a>;
