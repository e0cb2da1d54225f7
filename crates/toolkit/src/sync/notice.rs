//! The stock behind events, signals and watched variables: a value that all waiters hear at once.
//!
//! The value is shared, so that the model's `Clone` and `Drop` never run inside the desk. It has no
//! row in the report, so the desk goes when its last handle does.

use std::any::Any;
use std::panic::Location;
use std::rc::Rc;

use futures_core::FusedFuture;
use holdup_kernel::Time;
use holdup_kernel::report::Statistics;

use super::visit;
use crate::desk::{Answer, Desk, Lines, Nobody, Stock, Waiting, Want};

pub(super) struct Notice<T> {
    /// A watched variable's value.
    pub kept: Option<Rc<T>>,
    /// What any listener hears without waiting.
    pub posted: Option<Rc<T>>,
    pub firings: u64,
    /// What goes before the name in "waits for a change in level".
    lead: &'static str,
}

pub(super) struct Listening<T> {
    heard: Option<Rc<T>>,
    lead: &'static str,
}

impl<T: 'static> Desk<Notice<T>> {
    #[track_caller]
    pub(super) fn notice(
        function: &str,
        name: String,
        lead: &'static str,
        kept: Option<T>,
    ) -> Rc<Self> {
        let kept = kept.map(Rc::new);
        Desk::new(function, name, |_| Notice { kept, posted: None, firings: 0, lead })
    }

    /// Tells those who wait now, and those who come later too if it is `lasting`. Gives the number
    /// woken.
    #[track_caller]
    pub(super) fn post(&self, value: &Rc<T>, lasting: bool) -> usize {
        let woken = self.waiting::<Listening<T>>();
        self.change(|notice, _| {
            notice.posted = Some(value.clone());
            notice.firings += 1;
        });
        if !lasting {
            self.change(|notice, _| notice.posted = None);
        }
        woken
    }

    pub(super) fn listen<R>(
        self: &Rc<Self>,
        location: &'static Location<'static>,
        finish: fn(&Rc<Self>, Rc<T>) -> R,
    ) -> impl FusedFuture<Output = R> + Unpin {
        let lead = self.stock().lead;
        visit(self, Listening { heard: None, lead }, location, finish)
    }

    /// Tests now, and again each time that the process runs after a posting.
    pub(super) async fn listen_until(
        self: &Rc<Self>,
        location: &'static Location<'static>,
        mut test: impl FnMut() -> bool,
    ) {
        while !test() {
            self.listen(location, |_, _| ()).await;
        }
    }
}

impl<T: 'static> Want for Listening<T> {
    type Stock = Notice<T>;
    type Grant = Rc<T>;

    fn line(lines: &mut Lines<Notice<T>>) -> &mut Waiting<Self> {
        &mut lines.first
    }

    fn set_aside(&mut self, notice: &mut Notice<T>, _: Time) -> Answer {
        self.heard = notice.posted.clone();
        if self.heard.is_some() { Answer::Yes } else { Answer::No }
    }

    fn hand_over(&mut self, _: &mut Notice<T>, _: Time) -> Rc<T> {
        self.heard.take().expect("it was set aside")
    }

    fn put_back(&mut self, _: &mut Notice<T>, _: Time) {}

    fn wanted(&self, name: &str) -> String {
        format!("{}{name}", self.lead)
    }

    fn deed(&self, name: &str) -> String {
        format!("sees {}{name}", self.lead)
    }
}

impl<T: 'static> Stock for Notice<T> {
    type First = Listening<T>;
    type Second = Nobody<Self>;

    const KIND: &'static str = "event";
    const HANDLE: &'static str = "an event, signal or watched variable";

    fn report(&self, _: Statistics, _: Time) -> Option<Statistics> {
        None
    }

    fn details(&self) -> Vec<(String, String)> {
        vec![("firings".into(), self.firings.to_string())]
    }

    fn clear(&mut self) -> Option<Box<dyn Any>> {
        self.kept.take().or(self.posted.take()).map(|value| Box::new(value) as _)
    }
}
