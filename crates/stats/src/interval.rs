//! Confidence intervals for a mean.

use std::f64::consts::PI;
use std::fmt;

use libm::{exp, log, log1p};

use crate::Summary;
use crate::special::{ln_gamma, normal_quantile, student_tail};

/// Past this, the series in `student_quantile` is good to nine figures, while inverting the beta
/// function loses accuracy.
const MANY_DEGREES: f64 = 1000.0;

/// A confidence interval for a mean. It displays as `mean ± half_width`, and heeds a precision.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Interval {
    /// The estimate, at the middle of the interval.
    pub mean: f64,
    /// The distance from there to either end.
    pub half_width: f64,
    /// The share of such intervals that hold the true mean.
    pub confidence: f64,
}

impl Interval {
    #[track_caller]
    pub(crate) fn of_mean(summary: &Summary, confidence: f64) -> Option<Interval> {
        assert!(
            confidence > 0.0 && confidence < 1.0,
            "a confidence must be between 0 and 1, such as 0.95, but this is {confidence}"
        );
        let count = summary.count() as f64;
        let error = (summary.variance()? / count).sqrt();
        let half_width = -student_quantile((1.0 - confidence) / 2.0, count - 1.0) * error;
        Some(Interval { mean: summary.mean()?, half_width, confidence })
    }

    /// The lower end.
    pub fn low(&self) -> f64 {
        self.mean - self.half_width
    }

    /// The upper end.
    pub fn high(&self) -> f64 {
        self.mean + self.half_width
    }

    /// Whether `value` is in the interval, ends included.
    pub fn contains(&self, value: f64) -> bool {
        (self.low()..=self.high()).contains(&value)
    }
}

/// For a `share` below a half.
fn student_quantile(share: f64, degrees: f64) -> f64 {
    let z = normal_quantile(share);
    if degrees <= MANY_DEGREES {
        // Newton's method. The tail is convex and heavier than the normal's, so it never overshoots.
        let power = (degrees + 1.0) / 2.0;
        let peak = ln_gamma(power) - ln_gamma(degrees / 2.0) - log(degrees * PI) / 2.0;
        let mut t = z;
        loop {
            let step =
                (student_tail(degrees, t) - share) / exp(peak - power * log1p(t * t / degrees));
            t -= step;
            if step <= 1e-9 * t.abs() {
                return t;
            }
        }
    }
    // Fisher's expansion about the normal, in powers of 1 / degrees.
    let square = z * z;
    let first = (square + 1.0) / 4.0;
    let second = ((5.0 * square + 16.0) * square + 3.0) / 96.0;
    let third = (((3.0 * square + 19.0) * square + 17.0) * square - 15.0) / 384.0;
    z * (1.0 + (first + (second + third / degrees) / degrees) / degrees)
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.mean.fmt(f)?;
        f.write_str(" ± ")?;
        self.half_width.fmt(f)
    }
}
