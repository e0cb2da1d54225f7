//! Series: quantities such as tide and wind, which are known for all time and cost no events.

use std::cell::Cell;
use std::f64::consts::SQRT_2;
use std::fmt;
use std::rc::Rc;

use holdup::extend::{Owner, Part, fail, warn};
use holdup::report::Statistics;
use holdup::variate::Variate;
use holdup::{Stream, Time, ToTime, now};

use super::curve::{Curve, Harmonic, Shape};
use crate::Network;

const MOST_POINTS: i64 = 1_000_000;

/// What a [`Series`] is made from: points, harmonics, random values or a formula. Give it to
/// [`Network::series`].
#[derive(Clone, Default)]
#[must_use = "give the readings to a network"]
pub struct Readings {
    points: Vec<(f64, f64)>,
    linear: bool,
    repeat: Option<Time>,
    mean: Option<f64>,
    harmonics: Vec<Harmonic>,
    every: Option<Time>,
    value: Option<Variate>,
    persistence: Option<f64>,
    formula: Option<Rc<dyn Fn(f64) -> f64>>,
}

impl fmt::Debug for Readings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut readings = f.debug_struct("Readings");
        readings.field("points", &self.points).field("harmonics", &self.harmonics);
        readings.field("linear", &self.linear).field("repeat", &self.repeat).finish_non_exhaustive()
    }
}

impl Readings {
    /// None yet.
    pub fn new() -> Readings {
        Readings::default()
    }

    /// Rising times, each with its value. The first value holds before them, and the last after.
    pub fn points<T: Into<f64>, V: Into<f64>>(
        self,
        points: impl IntoIterator<Item = (T, V)>,
    ) -> Readings {
        let points = points.into_iter().map(|(time, value)| (time.into(), value.into()));
        Readings { points: points.collect(), ..self }
    }

    /// Joins the points by straight lines. Otherwise each value holds until the next.
    pub fn linear(self, linear: bool) -> Readings {
        Readings { linear, ..self }
    }

    /// Repeats the points with this period, before them as well as after.
    #[track_caller]
    pub fn repeat(self, period: impl ToTime) -> Readings {
        Readings { repeat: Some(period.into()), ..self }
    }

    /// The level about which the [`harmonics`](Readings::harmonics) swing; 0 unless given.
    pub fn mean(self, mean: impl Into<f64>) -> Readings {
        Readings { mean: Some(mean.into()), ..self }
    }

    /// Waves that add up to a tide.
    pub fn harmonics(self, harmonics: impl IntoIterator<Item = Harmonic>) -> Readings {
        Readings { harmonics: harmonics.into_iter().collect(), ..self }
    }

    /// The time between the points of a [`value`](Readings::value) or a
    /// [`formula`](Readings::formula). They are made for one period of
    /// [`repeat`](Readings::repeat), which may hold up to a million.
    #[track_caller]
    pub fn every(self, interval: impl ToTime) -> Readings {
        Readings { every: Some(interval.into()), ..self }
    }

    /// Draws each point from this distribution, with the stream `NAME.value`.
    pub fn value(self, value: Variate) -> Readings {
        Readings { value: Some(value), ..self }
    }

    /// How much each drawn value is like the last, from 0 (not at all) to below 1. It is the
    /// correlation of their normal scores, and leaves their distribution as it is.
    pub fn persistence(self, persistence: f64) -> Readings {
        Readings { persistence: Some(persistence), ..self }
    }

    /// Works out each point from its time.
    pub fn formula(self, value: impl Fn(f64) -> f64 + 'static) -> Readings {
        Readings { formula: Some(Rc::new(value)), ..self }
    }

    /// Says what is wrong with the settings, if anything. It needs no simulation.
    pub(crate) fn check(&self) -> Result<(), String> {
        let (has_waves, is_drawn) = (!self.harmonics.is_empty(), self.value.is_some());
        let is_made = is_drawn || self.formula.is_some();
        let sources = [!self.points.is_empty(), has_waves, is_drawn, self.formula.is_some()];
        let is_span = |time: Time| time > Time::ZERO && time < Time::FOREVER;
        let is_wave = |it: &Harmonic| it.amplitude.is_finite() && is_span(it.period);
        let problem = if sources.iter().filter(|&&it| it).count() != 1 {
            "give it just one of `points`, `harmonics` and `value`"
        } else if !self.every.into_iter().chain(self.repeat).all(is_span) {
            "`every` and `repeat` must be finite and above 0"
        } else if has_waves && (self.linear || self.repeat.is_some()) {
            "`harmonics` take neither `linear` nor `repeat`"
        } else if !self.harmonics.iter().all(is_wave) || self.mean.is_some_and(|it| !it.is_finite())
        {
            "the `mean` and each amplitude must be finite, and each period above 0"
        } else if self.mean.is_some() && !has_waves {
            "`mean` is only for `harmonics`"
        } else if self.persistence.is_some_and(|it| !is_drawn || !(0.0..1.0).contains(&it)) {
            "`persistence` is only for `value`, and must be from 0 to below 1"
        } else {
            match (is_made, self.every, self.repeat) {
                (true, Some(every), Some(period)) if period / every > MOST_POINTS as f64 => {
                    "it would have over a million points; lengthen `every` or shorten `repeat`"
                }
                (true, Some(_), Some(_)) => return Ok(()),
                (true, ..) => "give it `every` and `repeat`, to say where its points fall",
                (false, Some(_), _) => "`every` is only for `value`",
                (false, None, _) => return self.ticks(&self.points).map(drop),
            }
        };
        Err(problem.into())
    }

    fn ticks(&self, points: &[(f64, f64)]) -> Result<Vec<(i64, f64)>, String> {
        let period = self.repeat.map_or(0, Time::ticks);
        let mut ticks: Vec<(i64, f64)> = Vec::with_capacity(points.len());
        for &(time, value) in points {
            let tick = time.to_time().ok().map(Time::ticks);
            let Some(tick) = tick.filter(|it| it.abs() < i64::MAX / 2 - period / 2) else {
                return Err(format!("{time} cannot be the time of a point; try a longer unit"));
            };
            if !value.is_finite() {
                return Err(format!("its value at time {time} is {value}; it must be finite"));
            }
            if let Some(last) = ticks.last().filter(|it| it.0 >= tick) {
                let last = Time::from_ticks(last.0);
                return Err(format!("its times must rise, but {time} follows {last}"));
            }
            ticks.push((tick, value));
        }
        if let (Some(repeat), [first, .., last]) = (self.repeat, &ticks[..]) {
            let span = Time::from_ticks(last.0 - first.0);
            if span == repeat && first.1 == last.1 {
                ticks.pop();
            } else if span >= repeat {
                return Err(format!(
                    "its points span {span}, so `repeat` must be longer than that"
                ));
            }
        }
        Ok(ticks)
    }

    fn shape(self, name: &str) -> Result<Shape, String> {
        self.check()?;
        if !self.harmonics.is_empty() {
            return Ok(Shape::Waves { mean: self.mean.unwrap_or(0.0), waves: self.harmonics });
        }
        let (every, period) = (self.every.map_or(1, Time::ticks), self.repeat.map(Time::ticks));
        let times = std::iter::successors(Some(0), |it: &i64| it.checked_add(every));
        let times =
            times.take_while(|&it| Some(it) < period).map(|it| Time::from_ticks(it).as_f64());
        let points = match (&self.value, &self.formula) {
            (Some(value), _) => self.ticks(&times.zip(self.draws(value, name)).collect::<Vec<_>>()),
            (_, Some(formula)) => {
                self.ticks(&times.map(|it| (it, formula(it))).collect::<Vec<_>>())
            }
            _ => self.ticks(&self.points),
        };
        Ok(Shape::Points { points: points?, linear: self.linear, period })
    }

    /// A normal autoregression, bent to the distribution through its quantiles.
    fn draws(&self, value: &Variate, name: &str) -> impl Iterator<Item = f64> {
        let (stream, kept) =
            (Stream::new(format!("{name}.value")), self.persistence.unwrap_or(0.0));
        let standard = Variate::normal(0, 1);
        let normal = move || stream.sample(&standard);
        let fresh = (1.0 - kept * kept).sqrt();
        let scores =
            std::iter::successors(Some(normal()), move |it| Some(kept * it + fresh * normal()));
        scores.map(|score| value.quantile(libm::erfc(-score / SQRT_2) / 2.0))
    }
}

/// A quantity whose value is known at every time. Clones are the same series.
///
/// ```
/// # use holdup_flow::prelude::*;
/// let sails = Sim::block_on(async {
///     let tide = Readings::new().harmonics([Harmonic::new(2, 12)]);
///     let tide = Network::new().series("tide", tide);
///     // It is over 1 from time -2 to 2, which is too little from now, and then from 10 to 14.
///     tide.next_window(now(), 3.into(), 1.0, f64::INFINITY)
/// })?;
/// assert_eq!(sails, Some(10.into()));
/// # Ok::<(), SimError>(())
/// ```
#[derive(Clone)]
pub struct Series(Rc<Course>);

struct Course {
    name: String,
    curve: Curve,
    measured_from: Cell<Time>,
}

impl Network {
    /// Adds a series, for thresholds and channels to name.
    #[track_caller]
    pub fn series(&self, name: impl AsRef<str>, readings: Readings) -> Series {
        let (name, owner) = (name.as_ref(), Owner::current("Network::series"));
        let shape = match readings.shape(name) {
            Ok(shape) => shape,
            Err(problem) => fail(format_args!("the series {name} is wrong: {problem}")),
        };
        let course =
            Course { name: name.into(), curve: Curve::new(shape), measured_from: now().into() };
        if course.span().is_some_and(|(_, end)| end < now()) {
            warn(format_args!(
                "the series {name} ends before the run starts, so it never changes; give it \
                 `repeat`, or start the run earlier"
            ));
        }
        let series = Series(Rc::new(course));
        owner.register(&series.0);
        self.keep(name, series.clone());
        series
    }
}

impl Series {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its value now.
    #[track_caller]
    pub fn value(&self) -> f64 {
        self.value_at(now())
    }

    /// Its value at any time.
    #[track_caller]
    pub fn value_at(&self, time: impl ToTime) -> f64 {
        self.0.curve.at(time.into().ticks())
    }

    /// The first time, at or after `from`, that starts a spell of this length in which the value is
    /// never below `low` or above `high`. `None` if there is none; harmonics are searched for 2,000
    /// of their shortest period or two of their longest, whichever is more.
    pub fn next_window(&self, from: Time, length: Time, low: f64, high: f64) -> Option<Time> {
        self.0.curve.window((low, high), from.ticks(), length.ticks().max(1)).map(Time::from_ticks)
    }

    pub(super) fn curve(&self) -> &Curve {
        &self.0.curve
    }
}

impl fmt::Debug for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Series({})", self.name())
    }
}

impl Course {
    /// The times of its first and last points, unless it goes on for ever.
    fn span(&self) -> Option<(Time, Time)> {
        let Shape::Points { points, period: None, .. } = &self.curve.shape else { return None };
        let [first, .., last] = points[..] else { return None };
        Some((Time::from_ticks(first.0), Time::from_ticks(last.0)))
    }
}

impl Part for Course {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn kind(&self) -> &'static str {
        "series"
    }

    fn details(&self) -> Vec<(String, String)> {
        vec![("value".into(), self.curve.at(now().ticks()).to_string())]
    }

    fn statistics(&self, now: Time) -> Option<Statistics> {
        let from = self.measured_from.get();
        let (first, last) = self.span().unwrap_or((from, now));
        let covered = (last.min(now) - first.max(from)).max(Time::ZERO);
        let row =
            Statistics::new(&self.name, self.kind()).with("value", self.curve.at(now.ticks()));
        Some(row.with("covered", (now > from).then(|| covered / (now - from))))
    }

    fn reset(&self, now: Time) {
        self.measured_from.set(now);
    }
}
