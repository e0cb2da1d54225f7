//! Whether a thing may be used: the one way in which thresholds and downtimes stop anything.
//!
//! A thing is up exactly while nothing stops it. No cell is borrowed while a callback runs.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::panic::Location;
use std::rc::Rc;

use holdup::Time;
use holdup::extend::{ConditionQueue, Monitor, Owner, Part, Waiter, fail};
use holdup::report::Statistics;

use crate::Network;

const HANDLE: &str = "an availability";
/// How many windows are tried before closures are taken never to leave one in common.
const MOST_TRIES: usize = 10_000;

/// Closures that are known ahead. It gives the first time, from the one given, that starts a clear
/// spell of the length given.
pub(super) type Forecast = Rc<dyn Fn(Time, Time) -> Option<Time>>;

/// Whether a thing is up, and if not, why. Clones are the same availability.
///
/// ```
/// # use holdup_flow::prelude::*;
/// let restarted = Sim::block_on(async {
///     let crane = Availability::new("crane");
///     let stoppage = crane.stop("inspection");
///     schedule(4, move || drop(stoppage));
///     crane.up().await;
///     now()
/// })?;
/// assert_eq!(restarted, 4);
/// # Ok::<(), SimError>(())
/// ```
#[derive(Clone)]
pub struct Availability(Rc<State>);

struct State {
    owner: Owner,
    name: String,
    /// False while only thresholds and downtimes have named it.
    owned: Cell<bool>,
    /// What stops it, oldest first.
    causes: RefCell<Vec<Rc<str>>>,
    working: Cell<bool>,
    clocks: Cell<Clocks>,
    queue: ConditionQueue<State>,
    callbacks: RefCell<Vec<Callback>>,
    forecasts: RefCell<Vec<(Rc<str>, Forecast)>>,
}

type Callback = Rc<dyn Fn(bool)>;

#[derive(Clone, Copy, Default)]
struct Clocks {
    read_at: Time,
    /// Since it was made: a warm-up does not put off a breakdown.
    worked: Time,
    measured: Time,
    down: Time,
    stops: u64,
}

#[derive(Clone, Copy)]
enum Wanted {
    Up,
    Down,
    Work,
}

impl Network {
    /// The availability of the thing with this name, for whoever owns that thing. Thresholds and
    /// downtimes that name it act on this, whether they are added before or after.
    #[track_caller]
    pub fn availability(&self, name: impl AsRef<str>) -> Availability {
        let availability = self.named_availability(name.as_ref());
        availability.0.owned.set(true);
        availability
    }

    #[track_caller]
    pub(super) fn named_availability(&self, name: &str) -> Availability {
        self.find(name).unwrap_or_else(|| {
            let availability = Availability::new(name);
            availability.0.owned.set(false);
            self.keep(name, availability.clone());
            availability
        })
    }
}

impl Availability {
    /// One that is up and not working. For one that thresholds and downtimes can name, see
    /// [`Network::availability`].
    #[track_caller]
    pub fn new(name: impl fmt::Display) -> Availability {
        let owner = Owner::current("Availability::new");
        let state = Rc::new(State {
            owner,
            name: name.to_string(),
            owned: Cell::new(true),
            causes: RefCell::default(),
            working: Cell::new(false),
            clocks: Cell::new(Clocks { read_at: owner.check(HANDLE), ..Clocks::default() }),
            queue: ConditionQueue::default(),
            callbacks: RefCell::default(),
            forecasts: RefCell::default(),
        });
        owner.register(&state);
        Availability(state)
    }

    /// The name of its thing.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Whether nothing stops it.
    #[inline]
    pub fn is_up(&self) -> bool {
        self.0.is(Wanted::Up)
    }

    /// Of the causes that stop it, the one that began first.
    pub fn cause(&self) -> Option<Rc<str>> {
        self.0.causes.borrow().first().cloned()
    }

    /// Waits until it is up, as it still is when the process goes on.
    #[track_caller]
    pub fn up(&self) -> impl Future<Output = ()> {
        self.until(Wanted::Up, Location::caller())
    }

    /// Waits until it is down, as it still is when the process goes on.
    #[track_caller]
    pub fn down(&self) -> impl Future<Output = ()> {
        self.until(Wanted::Down, Location::caller())
    }

    /// Waits until it is both up and working.
    #[track_caller]
    pub(super) fn at_work(&self) -> impl Future<Output = ()> {
        self.until(Wanted::Work, Location::caller())
    }

    async fn until(&self, wanted: Wanted, location: &'static Location<'static>) {
        while !self.0.is(wanted) {
            ConditionQueue::wait(&*self.0, wanted, location).await;
        }
    }

    /// Calls `changed` with [`is_up`](Self::is_up) whenever that or the [`cause`](Self::cause)
    /// changes.
    pub fn on_change(&self, changed: impl Fn(bool) + 'static) {
        self.0.callbacks.borrow_mut().push(Rc::new(changed));
    }

    /// Says whether the thing is in use. Its working hours run while it is in use and up.
    #[track_caller]
    pub fn set_working(&self, working: bool) {
        if working != self.0.working.get() {
            self.0.clocks.set(self.0.clocks_at(self.0.owner.check(HANDLE)));
            self.0.working.set(working);
            self.0.wake();
        }
    }

    /// Its working hours so far, warm-up included.
    #[track_caller]
    pub fn worked(&self) -> Time {
        self.0.clocks_at(self.0.owner.check(HANDLE)).worked
    }

    /// Stops it until the guard is dropped.
    #[track_caller]
    pub fn stop(&self, cause: impl Into<Rc<str>>) -> Stoppage {
        let cause = cause.into();
        self.set_stopped(&cause, true);
        Stoppage { thing: self.clone(), cause }
    }

    /// Begins or ends one stop. Stops of one name are told apart by their allocation.
    #[track_caller]
    pub(super) fn set_stopped(&self, cause: &Rc<str>, stopped: bool) {
        let (state, before) = (&*self.0, self.cause());
        let mut clocks = state.clocks_at(state.owner.check(HANDLE));
        clocks.stops += u64::from(stopped && before.is_none());
        state.clocks.set(clocks);
        {
            let mut causes = state.causes.borrow_mut();
            if stopped {
                causes.push(cause.clone());
            } else if let Some(place) = causes.iter().position(|it| Rc::ptr_eq(it, cause)) {
                causes.remove(place);
            }
        }
        if state.owner.is_observed() {
            let (name, verb) = (&state.name, if stopped { "begins" } else { "ends" });
            state.owner.announce_use(name, format_args!("{verb} a stop of {name} for {cause}"));
        }
        if self.cause() != before {
            let callbacks = state.callbacks.borrow().clone();
            callbacks.iter().for_each(|changed| changed(self.is_up()));
            state.wake();
        }
    }

    pub(super) fn foresee(&self, cause: Rc<str>, forecast: Forecast) {
        self.0.forecasts.borrow_mut().push((cause, forecast));
    }

    pub(super) fn is_owned(&self) -> bool {
        self.0.owned.get()
    }

    /// Fails unless something owns it. `key` and `by` say where it was named.
    pub(super) fn check_owned(&self, key: &str, by: &str) {
        if !self.is_owned() {
            let name = self.name();
            fail(format_args!(
                "`{key}` of {by} names `{name}`, but the network has nothing of that name that \
                 can be stopped"
            ));
        }
    }

    /// The first time, at or after `from`, that starts a spell of this length which no threshold
    /// or planned downtime breaks. Breakdowns are not foreseen. `None` if there is no such time, or
    /// none among the next 10,000 windows.
    pub fn next_window(&self, from: Time, length: Time) -> Option<Time> {
        let (forecasts, mut start) = (self.0.forecasts.borrow(), from);
        for _ in 0..MOST_TRIES {
            let later = forecasts.iter().try_fold(start, |start, (_, next)| next(start, length))?;
            if later == start || forecasts.len() == 1 {
                return Some(later);
            }
            start = later;
        }
        None
    }

    /// The threshold or planned downtime that breaks the spell of this length at `from`; of
    /// several, the one that puts it off longest.
    pub fn next_closure(&self, from: Time, length: Time) -> Option<Rc<str>> {
        let forecasts = self.0.forecasts.borrow();
        let opens = forecasts.iter().map(|(cause, next)| (next(from, length), cause));
        let closed = opens.filter(|&(opens, _)| opens != Some(from));
        closed.max_by_key(|(opens, _)| opens.unwrap_or(Time::FOREVER)).map(|it| it.1.clone())
    }

    /// Adds to its thing's row of the report `availability`, the share of the time that it was up,
    /// and `stops`, how often it went down.
    pub fn report(&self, row: Statistics, now: Time) -> Statistics {
        let Clocks { measured, down, stops, .. } = self.0.clocks_at(now);
        let share = (measured > Time::ZERO).then(|| (measured - down) / measured);
        row.with("availability", share).with_amount("stops", stops as f64)
    }

    /// Its present state, as labelled text for the debugger.
    pub fn details(&self) -> Vec<(String, String)> {
        self.0.details()
    }
}

impl fmt::Debug for Availability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Availability({})", self.name())
    }
}

/// Keeps a thing stopped until it is dropped. See [`Availability::stop`].
#[derive(Debug)]
#[must_use = "the thing starts again when this is dropped"]
pub struct Stoppage {
    thing: Availability,
    cause: Rc<str>,
}

impl Drop for Stoppage {
    fn drop(&mut self) {
        self.thing.0.owner.enter(|| self.thing.set_stopped(&self.cause, false));
    }
}

impl State {
    #[inline]
    fn is(&self, wanted: Wanted) -> bool {
        let up = self.causes.borrow().is_empty();
        match wanted {
            Wanted::Up => up,
            Wanted::Down => !up,
            Wanted::Work => up && self.working.get(),
        }
    }

    fn wake(&self) {
        self.queue.wake_if(|wanted| self.is(wanted));
    }

    fn clocks_at(&self, now: Time) -> Clocks {
        let mut clocks = self.clocks.get();
        let passed = now - std::mem::replace(&mut clocks.read_at, now);
        clocks.measured += passed;
        if self.is(Wanted::Down) {
            clocks.down += passed;
        } else if self.working.get() {
            clocks.worked += passed;
        }
        clocks
    }
}

impl Monitor for State {
    type Condition = Wanted;
    type Key = ();
    const HANDLE: &'static str = HANDLE;

    fn owner(&self) -> Owner {
        self.owner
    }

    fn queue(&self) -> &ConditionQueue<State> {
        &self.queue
    }

    fn describe(&self, wanted: Wanted) -> String {
        let name = &self.name;
        match (wanted, self.causes.borrow().first()) {
            (Wanted::Up, Some(cause)) => format!("{name}, which is stopped for {cause}"),
            (Wanted::Up, None) => name.clone(),
            (Wanted::Down, _) => format!("{name} to stop"),
            (Wanted::Work, _) => format!("{name} to work"),
        }
    }
}

impl Part for State {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn kind(&self) -> &'static str {
        "availability"
    }

    fn waiting(&self) -> Vec<(Waiter, String)> {
        self.queue.waiting(self)
    }

    fn details(&self) -> Vec<(String, String)> {
        let causes = self.causes.borrow();
        let stopped = if causes.is_empty() { "nothing".into() } else { causes.join(", ") };
        vec![("stopped for".into(), stopped)]
    }

    fn reset(&self, now: Time) {
        let worked = self.clocks_at(now).worked;
        self.clocks.set(Clocks { read_at: now, worked, ..Clocks::default() });
    }

    fn clear(&self) -> bool {
        !self.callbacks.take().is_empty()
    }
}
