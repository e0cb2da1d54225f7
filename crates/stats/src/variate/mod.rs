//! Random variates with checked parameters and one text form, such as `exponential(mean=2)`.
//!
//! A [`Variate`] is any of the distributions, chosen at run time. [`Arrivals`] are a Poisson
//! process whose rate changes with time.

mod argument;
mod arrivals;
mod catalogue;
mod continuous;
mod discrete;
mod form;
mod law;
mod sampler;
mod scale;
mod text;
mod truncated;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use rand::Rng;
use rand::distr::{Distribution, Open01};

pub use argument::{Argument, Dimension, VariateError};
pub use arrivals::Arrivals;
use form::Call;
use law::Law;
pub use text::{MAX_DEPTH, MAX_TEXT_BYTES, MAX_VALUES};

/// A `rand` distribution of `f64` that prints, parses and knows its own theory. Clones are cheap.
///
/// ```
/// use holdup_stats::variate::Variate;
///
/// let service: Variate = "Exponential(mean = 2)".parse()?;
/// assert_eq!(service, Variate::exponential_mean(2.0));
/// assert_eq!(service.variance(), Some(4.0));
/// # Ok::<(), holdup_stats::variate::VariateError>(())
/// ```
///
/// The named constructors panic at the caller's line if a parameter is out of range;
/// [`try_new`](Self::try_new) and `parse` return the error. Variates are equal when they are
/// written alike.
#[derive(Clone)]
pub struct Variate {
    call: Arc<Call>,
    law: Arc<Law>,
}

impl Variate {
    /// The variate with this name and these arguments, both spelt as in the text form.
    pub fn try_new<'a>(
        name: &str,
        arguments: impl IntoIterator<Item = (&'a str, Argument)>,
    ) -> Result<Variate, VariateError> {
        form::assemble(catalogue::FORMS, name, arguments).map(Variate::from_parts)
    }

    /// Parses text whose numbers may carry units. `number` is given the text of each, such as
    /// `2 min`, with what it measures, and returns its value in the model's own unit.
    pub fn parse_with(
        text: &str,
        number: impl Fn(&str, Dimension) -> Result<f64, String>,
    ) -> Result<Variate, VariateError> {
        form::read_variate(&text::parse(text)?, &number)
    }

    fn from_parts((call, law): (Call, Law)) -> Variate {
        Variate { call: Arc::new(call), law: Arc::new(law) }
    }

    /// The mean, or `None` if it is undefined or not finite.
    pub fn mean(&self) -> Option<f64> {
        Some((self.law.moments)().0).filter(|mean| mean.is_finite())
    }

    /// The variance, or `None` if it is undefined or not finite.
    pub fn variance(&self) -> Option<f64> {
        Some((self.law.moments)().1).filter(|variance| variance.is_finite())
    }

    /// The least and greatest values, which may be infinite. No draw lies outside them.
    pub fn bounds(&self) -> (f64, f64) {
        (self.law.low, self.law.high)
    }

    /// The probability that a draw is at most `x`.
    pub fn cdf(&self, x: f64) -> f64 {
        self.law.cdf(x)
    }

    /// The least value whose [`cdf`](Self::cdf) reaches `probability`.
    ///
    /// # Panics
    /// If `probability` is not from 0 to 1.
    #[track_caller]
    pub fn quantile(&self, probability: f64) -> f64 {
        assert!(
            (0.0..=1.0).contains(&probability),
            "a probability must be from 0 to 1, not {probability}"
        );
        self.law.quantile(probability)
    }

    /// The same distribution, drawn from exactly one uniform number and rising with it, as
    /// antithetic streams and common random numbers need.
    pub fn by_inversion(&self) -> impl Distribution<f64> + Clone + use<> {
        Inversion(self.law.clone())
    }
}

#[derive(Clone)]
struct Inversion(Arc<Law>);

impl Distribution<f64> for Inversion {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.0.quantile(Open01.sample(rng))
    }
}

impl Distribution<f64> for Variate {
    fn sample<R: Rng + ?Sized>(&self, mut rng: &mut R) -> f64 {
        self.law.draw(&mut rng)
    }
}

impl FromStr for Variate {
    type Err = VariateError;

    fn from_str(text: &str) -> Result<Variate, VariateError> {
        Variate::parse_with(text, text::plain_number)
    }
}

impl PartialEq for Variate {
    fn eq(&self, other: &Variate) -> bool {
        self.call == other.call
    }
}

impl fmt::Display for Variate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.call.arguments[..] {
            [(_, value)] if self.call.name == "constant" => f.pad(&value.to_string()),
            _ => f.pad(&self.call.to_string()),
        }
    }
}

impl fmt::Debug for Variate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
