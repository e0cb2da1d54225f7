//! Settings that can differ from item to item: numbers, conditions and values of any type.
//!
//! Each draws from a stream of its own, named after its node and its key, as in `tellers.service`.

use std::cell::OnceCell;
use std::fmt;
use std::rc::Rc;

use holdup::extend::fail_in;
use holdup::variate::Variate;
use holdup::{Stream, Time, ToTime};

use super::{Here, Item, Value};

type Closure<T> = Rc<dyn Fn(&Item, &Stream) -> T>;

#[derive(Clone)]
enum Rule<T> {
    Constant(T),
    Computed(Closure<T>),
}

struct Setting<T> {
    rule: Rule<T>,
    stream: OnceCell<Stream>,
}

impl<T: Clone> Setting<T> {
    fn new(rule: Rule<T>) -> Setting<T> {
        Setting { rule, stream: OnceCell::new() }
    }

    #[inline]
    fn get(&self, key: impl fmt::Display, item: &Item, node: &str) -> T {
        match &self.rule {
            Rule::Constant(value) => value.clone(),
            Rule::Computed(closure) => {
                closure(item, self.stream.get_or_init(|| Stream::new(format!("{node}.{key}"))))
            }
        }
    }
}

/// A clone may go to another node, so it finds its own stream.
impl<T: Clone> Clone for Setting<T> {
    fn clone(&self) -> Setting<T> {
        Setting::new(self.rule.clone())
    }
}

/// A duration or other number: a constant, a [`Variate`], or a function of the item.
#[derive(Clone)]
pub struct Amount(Setting<f64>);

impl Amount {
    /// A number that is worked out from the item.
    pub fn of(amount: impl Fn(&Item) -> f64 + 'static) -> Amount {
        Amount::drawn(move |item, _| amount(item))
    }

    /// A number that is worked out from the item and the setting's own random stream.
    pub fn drawn(amount: impl Fn(&Item, &Stream) -> f64 + 'static) -> Amount {
        Amount(Setting::new(Rule::Computed(Rc::new(amount))))
    }

    /// The number for this item. `key` names the setting in errors, and names its stream.
    #[inline]
    pub fn number(&self, key: &str, item: &Item, here: &Here) -> f64 {
        let number = self.0.get(key, item, here.name());
        if number.is_nan() {
            refuse(key, here, number, "a number");
        }
        number
    }

    /// Like [`number`](Amount::number), for a duration, which must not be negative. One that passes
    /// the end of time is [`Time::FOREVER`].
    #[inline]
    pub fn duration(&self, key: &str, item: &Item, here: &Here) -> Time {
        let number = self.0.get(key, item, here.name());
        match number.to_time() {
            Ok(time) if number >= 0.0 => time,
            Err(_) if number > 0.0 => Time::FOREVER,
            _ => refuse(key, here, number, "a duration of 0 or more"),
        }
    }
}

#[cold]
pub(crate) fn refuse(key: &str, here: &Here, value: impl fmt::Display, wanted: &str) -> ! {
    fail_in(
        here.name(),
        format_args!("`{key}` of {} came to {value}; it must be {wanted}", here.name()),
    )
}

impl From<Variate> for Amount {
    fn from(variate: Variate) -> Amount {
        Amount::drawn(move |_, stream| stream.sample(&variate))
    }
}

/// A condition on an item.
#[derive(Clone)]
pub struct When(Setting<bool>);

impl When {
    /// A condition that is worked out from the item.
    pub fn new(holds: impl Fn(&Item) -> bool + 'static) -> When {
        When::drawn(move |item, _| holds(item))
    }

    /// A condition that is worked out from the item and the setting's own random stream.
    pub fn drawn(holds: impl Fn(&Item, &Stream) -> bool + 'static) -> When {
        When(Setting::new(Rule::Computed(Rc::new(holds))))
    }

    /// Whether it holds for this item. `key` names the setting's stream.
    pub fn holds(&self, key: impl fmt::Display, item: &Item, here: &Here) -> bool {
        self.0.get(key, item, here.name())
    }
}

impl From<bool> for When {
    fn from(holds: bool) -> When {
        When(Setting::new(Rule::Constant(holds)))
    }
}

/// How an attribute or a type is chosen: a constant, a [`Variate`], or a function of the item.
#[derive(Clone)]
pub struct Formula(Setting<Value>);

impl Formula {
    /// A value that is worked out from the item.
    pub fn of<V: Into<Value>>(value: impl Fn(&Item) -> V + 'static) -> Formula {
        Formula::drawn(move |item, _| value(item))
    }

    /// A value that is worked out from the item and the setting's own random stream.
    pub fn drawn<V: Into<Value>>(value: impl Fn(&Item, &Stream) -> V + 'static) -> Formula {
        Formula(Setting::new(Rule::Computed(Rc::new(move |item, stream| {
            value(item, stream).into()
        }))))
    }

    /// The value for this item. `key` names the setting's stream.
    pub fn value(&self, key: impl fmt::Display, item: &Item, here: &Here) -> Value {
        self.0.get(key, item, here.name())
    }
}

impl From<Amount> for Formula {
    fn from(amount: Amount) -> Formula {
        match amount.0.rule {
            Rule::Constant(number) => number.into(),
            Rule::Computed(closure) => Formula::drawn(move |item, stream| closure(item, stream)),
        }
    }
}

impl From<Variate> for Formula {
    fn from(variate: Variate) -> Formula {
        Amount::from(variate).into()
    }
}

macro_rules! constants_from {
    ($($setting:ident: $($source:ty),*;)*) => {$($(
        impl From<$source> for $setting {
            fn from(value: $source) -> $setting {
                $setting(Setting::new(Rule::Constant(value.into())))
            }
        }
    )*)*};
}

constants_from! {
    Amount: f64, i32, u32, Time;
    Formula: f64, i32, u32, Time, bool, &str, String, Value;
}

crate::network::debug_by_name!(Amount, When, Formula);
