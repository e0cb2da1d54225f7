//! What the tests share: a diary that processes write in, and short ways to run a model.

mod manual;
#[cfg(test)]
mod slips;

use std::cell::RefCell;
use std::fmt::Display;
use std::ops::ControlFlow;
use std::rc::Rc;

use holdup::observe::{Observer, Record};
use holdup::prelude::*;

/// Lines of the form `text@time`, in the order written. Clones are the same diary.
#[derive(Clone, Debug, Default)]
pub struct Diary(Rc<RefCell<Vec<String>>>);

impl Diary {
    /// Writes a line, with the simulated time.
    pub fn note(&self, text: impl Display) {
        self.0.borrow_mut().push(format!("{text}@{}", now()));
    }

    /// Spawns a process that writes `text` once `wait` is over.
    pub fn after(&self, wait: impl Future + 'static, text: impl Display + 'static) -> Process<()> {
        let diary = self.clone();
        spawn(async move {
            wait.await;
            diary.note(text);
        })
    }

    /// A value that writes `text` when it is dropped.
    pub fn on_drop(&self, text: &'static str) -> Farewell {
        Farewell(self.clone(), text)
    }

    /// The lines so far.
    pub fn lines(&self) -> Vec<String> {
        self.0.borrow().clone()
    }
}

/// As an observer, it writes down every record.
impl Observer for Diary {
    fn observe(&mut self, record: &Record<'_>) -> ControlFlow<()> {
        let subject = record.process.map(|process| format!("{process} ")).unwrap_or_default();
        self.note(format_args!("{subject}{}", record.what));
        ControlFlow::Continue(())
    }
}

/// See [`Diary::on_drop`].
#[derive(Debug)]
pub struct Farewell(Diary, &'static str);

impl Drop for Farewell {
    fn drop(&mut self) {
        self.0.note(self.1);
    }
}

/// Calls its function when it is dropped.
#[derive(Debug)]
pub struct OnDrop<F: FnMut()>(pub F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

/// A value whose `Debug` text comes from a function.
pub struct Shown(Box<dyn Fn() -> String>);

impl Shown {
    /// One that shows what `text` gives each time.
    pub fn by(text: impl Fn() -> String + 'static) -> Shown {
        Shown(Box::new(text))
    }
}

impl std::fmt::Debug for Shown {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&(self.0)())
    }
}

/// Runs a model to its end, drops it, and gives what it wrote, joined by spaces.
#[track_caller]
pub fn diary_of(model: impl FnOnce(&Diary)) -> String {
    let diary = Diary::default();
    Sim::new(|| model(&diary)).run().expect("the model runs");
    diary.lines().join(" ")
}

/// The result of a future that must finish.
#[track_caller]
pub fn run<T: 'static>(future: impl Future<Output = T> + 'static) -> T {
    Sim::block_on(future).expect("the future finishes")
}

/// The error of a future that must fail.
#[track_caller]
pub fn failure(future: impl Future<Output: 'static> + 'static) -> SimError {
    Sim::block_on(future).err().expect("the run fails")
}

/// The inbox `desk.in`, with a message on its way for each pair of a delay and a number.
pub fn inbox_with(mail: &[(i32, u32)]) -> Inbox<u32> {
    let inbox = Entity::new("desk").inbox("in");
    for &(delay, message) in mail {
        inbox.address().send_after(delay, message);
    }
    inbox
}
