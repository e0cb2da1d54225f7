//! Live values: parameters that may also be changed from outside in mid-run.

use std::any::Any;
use std::cell::RefCell;
use std::fmt::{self, Display};
use std::rc::Rc;
use std::str::FromStr;

use super::{Settings, param};
use crate::core::{Core, fail};

/// A [`param`](crate::param) that can also be changed in mid-run, from the page of `--serve` or by
/// an [`Intervention`](crate::Intervention). Those of one name are the same value.
///
/// Read it each time that it is needed. To wait for a change, use
/// [`wait_until`](crate::wait_until).
///
/// ```
/// # use holdup::{Change, prelude::*};
/// let mut sim = Sim::new(|| {
///     let gap = Live::new("gap", 10);
///     spawn(async move { for _ in 0..3 { hold(gap.get()).await } });
/// });
/// sim.run_until(5)?;
/// sim.intervene(Change::Value { name: "gap".into(), value: "1".into() })?;
/// assert_eq!(sim.run()?.end_time(), 12);
/// # Ok::<(), SimError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Live<T>(Rc<RefCell<T>>);

/// A live value of any type, as text.
pub(crate) trait LiveValue: Any {
    fn text(&self) -> String;
    fn check(&self, text: &str) -> Result<(), String>;
    /// Does nothing if the text fails `check`.
    fn set(&self, text: &str);
}

impl<T: FromStr<Err: Display> + Display + 'static> LiveValue for RefCell<T> {
    fn text(&self) -> String {
        self.borrow().to_string()
    }

    fn check(&self, text: &str) -> Result<(), String> {
        text.parse::<T>().map(drop).map_err(|error| error.to_string())
    }

    fn set(&self, text: &str) {
        if let Ok(value) = text.parse() {
            self.replace(value);
        }
    }
}

impl fmt::Debug for dyn LiveValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text())
    }
}

impl<T: FromStr<Err: Display> + Display + Clone + 'static> Live<T> {
    /// The live value of this name. It starts as `param(name, default)`.
    #[track_caller]
    pub fn new(name: &str, default: T) -> Live<T> {
        let core = Core::current("Live::new");
        let values = &Settings::of(&core).parameters.live;
        let Some(known) = values.borrow().get(name).cloned() else {
            let value = Rc::new(RefCell::new(param(name, default)));
            values.borrow_mut().insert(name.into(), value.clone());
            return Live(value);
        };
        match (known as Rc<dyn Any>).downcast() {
            Ok(value) => Live(value),
            Err(_) => fail(format_args!("the live value `{name}` already has another type")),
        }
    }

    /// Its value now.
    pub fn get(&self) -> T {
        self.0.borrow().clone()
    }
}
