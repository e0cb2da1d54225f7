//! Beta draws, by Cheng's rejection from a log-logistic distribution (1978).

use libm::{exp, log};
use rand::Rng;

use super::{Sampler, open};

pub(in crate::variate) fn beta(first: f64, second: f64) -> impl Sampler {
    let (least, most, sum) = (first.min(second), first.max(second), first + second);
    // His algorithm BB serves if both shapes exceed 1, and otherwise BC, with their roles swapped.
    let (a, b, spread) = match least > 1.0 {
        true => (least, most, ((sum - 2.0) / (2.0 * least * most - sum)).sqrt()),
        false => (most, least, 1.0 / least),
    };
    let is_mirrored = (first < second) != (least > 1.0);
    let (slope, ln_4) = (a + 1.0 / spread, log(4.0));
    move |rng: &mut dyn Rng| loop {
        let (u1, u2) = (open(rng), open(rng));
        let v = spread * log(u1 / (1.0 - u1));
        let (w, z) = (a * exp(v), u1 * u1 * u2);
        let passes = || sum * log(sum / (b + w)) + slope * v - ln_4 >= log(z);
        let shortcut = if least > 1.0 { None } else { bounds_of_bc(a, b, u1, u2) };
        if shortcut.unwrap_or_else(passes) {
            return match is_mirrored {
                true => b / (b + w),
                false if w.is_infinite() => 1.0,
                false => w / (b + w),
            };
        }
    }
}

/// Whether to accept, if the quick bounds of algorithm BC settle it.
fn bounds_of_bc(a: f64, b: f64, u1: f64, u2: f64) -> Option<bool> {
    let (delta, z) = (1.0 + a - b, u1 * u1 * u2);
    if u1 < 0.5 {
        let k1 = delta * (1.0 + 3.0 * b) / 72.0 / (a / b - 7.0 / 9.0);
        (0.25 * u2 + z - u1 * u2 >= k1).then_some(false)
    } else if z <= 0.25 {
        Some(true)
    } else {
        (z >= 0.25 + (0.5 + 0.25 / delta) * b).then_some(false)
    }
}
