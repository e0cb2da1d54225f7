//! Every variate, listed once: its Rust constructor, its text form and its parameters' ranges.

use super::argument::*;
use super::form::{Form, form, insist, wrong_kind};
use super::law::Law;
use super::{Variate, continuous, discrete, truncated};

/// The type that a constructor takes for a parameter, and how that becomes an [`Argument`].
macro_rules! given {
    (f64) => { impl Into<f64> };
    ([f64]) => { &[f64] };
    (Variate) => { Variate };
    (f64, $value:ident) => { Argument::Number($value.into()) };
    ($type:tt, $value:ident) => { $value.to_argument() };
}

macro_rules! catalogue {
    ($(
        $(#[$doc:meta])*
        $function:ident = $name:literal($($parameter:ident: $type:tt = $range:expr),*)
            => $build:expr;
    )*) => {
        pub(super) const FORMS: &[Form<Law>] =
            &[$(form!($name($($parameter: $type = $range),*) => $build)),*];

        impl Variate {$(
            $(#[$doc])*
            #[doc = concat!(
                "\n\nAs text: `", $name, "` with", $(" `", stringify!($parameter), "=…`",)* "."
            )]
            #[track_caller]
            pub fn $function($($parameter: given!($type)),*) -> Variate {
                let arguments = [$((stringify!($parameter), given!($type, $parameter))),*];
                insist(Variate::try_new($name, arguments))
            }
        )*}
    };
}

catalogue! {
    /// Always this value.
    constant = "constant"(value: f64 = VALUE) => Ok(Law::constant(*value));
    /// 1 with probability `p`, and otherwise 0.
    bernoulli = "bernoulli"(p: f64 = CHANCE) => discrete::bernoulli(*p);
    /// The successes in a number of trials.
    binomial = "binomial"(trials: f64 = COUNT, p: f64 = CHANCE) => discrete::binomial(*trials, *p);
    /// One of the values, in proportion to its weight.
    discrete = "discrete"(values: [f64] = VALUE, weights: [f64] = WEIGHT)
        => discrete::table(values, weights);
    /// One of the observed values, each as likely as another.
    empirical = "empirical"(values: [f64] = VALUE)
        => discrete::table(values, &vec![1.0; values.len()]);
    /// The failures before the first success, so 0 is possible.
    geometric = "geometric"(p: f64 = Range::pure(1e-9, 1.0)) => discrete::geometric(*p);
    /// The marked items among those drawn from a population without replacement.
    hypergeometric = "hypergeometric"(
        population: f64 = COUNT, marked: f64 = COUNT, draws: f64 = COUNT
    ) => discrete::hypergeometric(*population, *marked, *draws);
    /// The failures before a number of successes, which need not be whole.
    negative_binomial = "negative_binomial"(successes: f64 = SHAPE, p: f64 = Range::pure(1e-4, 1.0))
        => discrete::negative_binomial(*successes, *p);
    /// A Poisson count.
    poisson = "poisson"(mean: f64 = Range::pure(0.0, 1e6)) => discrete::poisson(*mean);
    /// A whole number from `low` to `high`, both included.
    uniform_integer = "uniform_integer"(low: f64 = INTEGER, high: f64 = INTEGER)
        => discrete::uniform(*low, *high);

    /// A beta variate, from 0 to 1.
    beta = "beta"(alpha: f64 = SHAPE, beta: f64 = SHAPE) => continuous::beta(*alpha, *beta);
    /// A Cauchy variate, which has no mean.
    cauchy = "cauchy"(median: f64 = VALUE, scale: f64 = SCALE)
        => continuous::cauchy(*median, *scale);
    /// A chi-square variate with `df` degrees of freedom.
    chi_square = "chi_square"(df: f64 = SHAPE) => continuous::gamma(df / 2.0, 2.0);
    /// The sum of exponential stages, by the mean of the whole sum.
    erlang_mean = "erlang"(stages: f64 = STAGES, mean: f64 = SCALE)
        => continuous::gamma(*stages, mean / stages);
    /// The sum of exponential stages, by the rate of each stage.
    erlang_stage_rate = "erlang"(stages: f64 = STAGES, stage_rate: f64 = RATE)
        => continuous::gamma(*stages, 1.0 / stage_rate);
    /// An exponential variate, by its mean.
    exponential_mean = "exponential"(mean: f64 = SIZE) => Ok(continuous::exponential(*mean));
    /// An exponential variate, by its rate: one over its mean.
    exponential_rate = "exponential"(rate: f64 = RATE) => Ok(continuous::exponential(1.0 / rate));
    /// Fisher's F, by the degrees of freedom of its numerator and denominator.
    f = "f"(df1: f64 = SHAPE, df2: f64 = SHAPE) => continuous::fisher(*df1, *df2);
    /// A gamma variate, by its shape and mean.
    gamma_mean = "gamma"(shape: f64 = SHAPE, mean: f64 = SCALE)
        => continuous::gamma(*shape, mean / shape);
    /// A gamma variate whose mean is `shape / rate`.
    gamma_rate = "gamma"(shape: f64 = SHAPE, rate: f64 = RATE)
        => continuous::gamma(*shape, 1.0 / rate);
    /// A gamma variate whose mean is `shape * scale`.
    gamma_scale = "gamma"(shape: f64 = SHAPE, scale: f64 = SCALE)
        => continuous::gamma(*shape, *scale);
    /// An exponential variate with one of these means, chosen in proportion to its weight.
    hyperexponential = "hyperexponential"(means: [f64] = SCALE, weights: [f64] = WEIGHT)
        => continuous::hyperexponential(means, weights);
    /// Observed values joined up: uniform within each gap, with every gap as likely as another.
    interpolated = "interpolated"(values: [f64] = VALUE) => Ok(continuous::interpolated(values));
    /// A lognormal variate, by the mean and standard deviation of the draws themselves.
    lognormal = "lognormal"(mean: f64 = SCALE, sd: f64 = SIZE)
        => continuous::lognormal_with(*mean, *sd);
    /// A lognormal variate, by the mean and standard deviation of its logarithm.
    lognormal_of_log = "lognormal"(
        log_mean: f64 = Range::pure(-200.0, 200.0), log_sd: f64 = Range::pure(0.0, 10.0)
    ) => continuous::lognormal(*log_mean, *log_sd);
    /// A normal variate, by its mean and standard deviation. Truncate it to use it as a delay.
    normal = "normal"(mean: f64 = VALUE, sd: f64 = SIZE) => continuous::normal(*mean, *sd);
    /// Student's t with `df` degrees of freedom.
    student_t = "student_t"(df: f64 = Range::pure(0.5, 5e4)) => continuous::student(*df);
    /// A triangular variate, most likely at `mode`.
    triangular = "triangular"(low: f64 = VALUE, mode: f64 = VALUE, high: f64 = VALUE)
        => continuous::triangular(*low, *mode, *high);
    /// A uniform variate between two bounds.
    uniform = "uniform"(low: f64 = VALUE, high: f64 = VALUE)

        => in_order(("low", *low), ("high", *high)).map(|()| continuous::interpolated(&[*low, *high]));
    /// A Weibull variate.
    weibull = "weibull"(shape: f64 = SHAPE, scale: f64 = SCALE)
        => continuous::weibull(*shape, *scale);

    /// A variate, given that it lies from `low` to `high`.
    truncated = "truncated"(of: Variate = VALUE, low: f64 = BOUND, high: f64 = BOUND)
        => truncated::law(of, *low, *high);
    /// A variate, given that it is at least `low`.
    at_least = "truncated"(of: Variate = VALUE, low: f64 = BOUND)
        => truncated::law(of, *low, f64::INFINITY);
    /// A variate, given that it is at most `high`.
    at_most = "truncated"(of: Variate = VALUE, high: f64 = BOUND)
        => truncated::law(of, f64::NEG_INFINITY, *high);
}
