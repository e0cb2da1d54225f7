//! Poisson arrivals whose rate changes with time.
//!
//! A draw is an amount of expected arrivals, spent across the steps ahead. So a rate never
//! outlives its step, and the cost does not grow with the number of idle steps or repeats.

use std::fmt;
use std::str::FromStr;

use rand::distr::{Distribution, Open01};

use super::argument::{Range, SCALE, SIZE, Shape, WEIGHT, paired, shown};
use super::form::{self, Call, Form, form, insist, wrong_kind};
use super::{Argument, Dimension, VariateError, text};

const RATES: Range = WEIGHT.of(Dimension::Rate);
const FORMS: &[Form<Steps>] = &[
    form!("arrivals"(times: [f64] = SIZE, rates: [f64] = RATES) => Steps::new(times, rates, None)),
    form!("arrivals"(times: [f64] = SIZE, rates: [f64] = RATES, repeat: f64 = SCALE)
        => Steps::new(times, rates, Some(*repeat))),
];

/// Poisson arrivals at a rate that changes in steps. The rate is 0 before the first step, and the
/// last step lasts for ever unless the steps repeat.
///
/// As text: `arrivals(times=[8, 17], rates=[60, 0], repeat=24)`, where `repeat` is optional.
#[derive(Clone, Debug, PartialEq)]
pub struct Arrivals {
    call: Call,
    steps: Steps,
}

impl Arrivals {
    /// Arrivals from `(time, rate)` steps.
    ///
    /// # Panics
    /// If there are none, the times do not rise, or a number is negative or not finite.
    #[track_caller]
    pub fn with_rates(
        steps: impl IntoIterator<Item = (impl Into<f64>, impl Into<f64>)>,
    ) -> Arrivals {
        let (times, rates) =
            steps.into_iter().map(|(time, rate)| (time.into(), rate.into())).unzip();
        Arrivals::new(vec![("times", Argument::List(times)), ("rates", Argument::List(rates))])
    }

    /// Starts again from time 0 after each `period`.
    ///
    /// # Panics
    /// If `period` is not later than the last step.
    #[track_caller]
    pub fn repeat_every(self, period: impl Into<f64>) -> Arrivals {
        let mut arguments = self.call.arguments;
        arguments.retain(|argument| argument.0 != "repeat");
        arguments.push(("repeat", Argument::Number(period.into())));
        Arrivals::new(arguments)
    }

    #[track_caller]
    fn new(arguments: Vec<(&str, Argument)>) -> Arrivals {
        let (call, steps) = insist(form::assemble(FORMS, "arrivals", arguments));
        Arrivals { call, steps }
    }

    /// As [`Variate::parse_with`](super::Variate::parse_with).
    pub fn parse_with(
        text: &str,
        number: impl Fn(&str, Dimension) -> Result<f64, String>,
    ) -> Result<Arrivals, VariateError> {
        form::read(FORMS, &text::parse(text)?, &number)
            .map(|(call, steps)| Arrivals { call, steps })
    }

    /// The distribution of the wait from `now` to the next arrival: `None` if there are no more.
    /// It is drawn by inversion.
    ///
    /// # Panics
    /// If `now` is negative or not finite.
    #[track_caller]
    pub fn gap_after(&self, now: f64) -> impl Distribution<Option<f64>> {
        assert!(
            (0.0..f64::INFINITY).contains(&now),
            "`now` must be finite and not negative, not {now}"
        );
        Open01.map(move |u: f64| self.steps.gap(now, -libm::log1p(-u)))
    }
}

impl FromStr for Arrivals {
    type Err = VariateError;

    fn from_str(text: &str) -> Result<Arrivals, VariateError> {
        Arrivals::parse_with(text, text::plain_number)
    }
}

impl fmt::Display for Arrivals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.call.to_string())
    }
}

#[derive(Clone, Debug, PartialEq)]
struct Steps {
    /// The first starts at 0.
    steps: Vec<Step>,
    period: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Step {
    start: f64,
    rate: f64,
    /// The arrivals expected before `start`.
    before: f64,
}

impl Step {
    fn expected_by(&self, time: f64) -> f64 {
        self.before + self.rate * (time - self.start)
    }
}

impl Steps {
    fn new(times: &[f64], rates: &[f64], period: Option<f64>) -> Result<Steps, String> {
        paired(("times", times), ("rates", rates))?;
        if let Some(pair) = times.windows(2).find(|pair| pair[0] >= pair[1]) {
            return Err(format!(
                "`times` must rise, but {} follows {}",
                shown(pair[1]),
                shown(pair[0])
            ));
        }
        let mut last = Step { start: 0.0, rate: 0.0, before: 0.0 };
        let mut steps = vec![last];
        for (&start, &rate) in times.iter().zip(rates) {
            last = Step { start, rate, before: last.expected_by(start) };
            steps.push(last);
        }
        match period.filter(|period| *period <= last.start).map(shown) {
            Some(period) => Err(format!(
                "`repeat` must be after the last time, {}, not {period}",
                shown(last.start)
            )),
            None => Ok(Steps { steps, period }),
        }
    }

    fn expected_by(&self, time: f64) -> f64 {
        self.steps[self.steps.partition_point(|step| step.start <= time) - 1].expected_by(time)
    }

    /// How long from `now` it takes to expect `amount` more arrivals.
    fn gap(&self, now: f64, amount: f64) -> Option<f64> {
        let now = self.period.map_or(now, |period| now % period);
        let (mut target, mut skipped) = (self.expected_by(now) + amount, 0.0);
        if let Some(period) = self.period {
            let each = Some(self.expected_by(period)).filter(|each| *each > 0.0)?;
            let rest = target % each;
            (target, skipped) = (rest, ((target - rest) / each).round() * period);
        }
        // The last of the steps that tie, which passes over those with no arrivals.
        let step = self.steps[self.steps.partition_point(|step| step.before <= target) - 1];
        let gap = skipped + (step.start - now) + (target - step.before) / step.rate;
        gap.is_finite().then(|| gap.max(0.0))
    }
}
