//! Counts of trials: binomial and geometric draws.

use libm::{exp, log, log1p, pow};
use rand::Rng;

use super::{Sampler, below, half_open, poisson};
use crate::special::ln_binomial;

/// Kachitvichyanukul and Schmeiser (1988): a search from 0 for small means, and otherwise BTPE.
pub(in crate::variate) fn binomial(trials: f64, chance: f64) -> Box<dyn Sampler> {
    let p = chance.min(1.0 - chance);
    let oriented = move |count: f64| if chance > 0.5 { trials - count } else { count };
    if trials * p >= 10.0 {
        let btpe = btpe(trials, p);
        Box::new(move |rng: &mut dyn Rng| oriented(btpe(rng)))
    } else if 1.0 - p == 1.0 {
        Box::new(poisson(trials * p))
    } else {
        let of_none = pow(1.0 - p, trials);
        Box::new(move |rng: &mut dyn Rng| oriented(search(trials, p, of_none, rng)))
    }
}

fn search(trials: f64, p: f64, of_none: f64, rng: &mut dyn Rng) -> f64 {
    let odds = p / (1.0 - p);
    // Rounding may leave the total just short of a uniform number, which is then drawn again.
    loop {
        let (mut rest, mut mass) = (half_open(rng), of_none);
        for count in (0..=110).map(f64::from) {
            if rest <= mass {
                return count;
            }
            rest -= mass;
            mass *= (trials + 1.0) * odds / (count + 1.0) - odds;
        }
    }
}

/// Rejection from a triangle, two parallelograms and two exponential tails.
fn btpe(n: f64, p: f64) -> impl Sampler {
    let (q, peak) = (1.0 - p, n * p + p);
    let (mode, radius) = (peak.floor(), (2.195 * (n * p * q).sqrt() - 4.6 * q).floor() + 0.5);
    let (middle, height) = (mode + 0.5, 0.134 + 20.5 / (15.3 + mode));
    let (left, right) = (middle - radius, middle + radius);
    let [left_rate, right_rate] = [(peak - left) / (peak - left * p), (right - peak) / (right * q)]
        .map(|slope| slope * (1.0 + 0.5 * slope));
    let body = radius * (1.0 + 2.0 * height);
    let with_left = body + height / left_rate;
    let whole = with_left + height / right_rate;
    let (ways_at_mode, log_odds) = (ln_binomial(n, mode), log(p / q));
    move |rng: &mut dyn Rng| loop {
        let (u, v) = (below(whole, rng), below(1.0, rng));
        let (x, level) = if u <= radius {
            return (middle - radius * v + u).floor();
        } else if u <= body {
            let x = left + (u - radius) / height;
            (x, v * height + 1.0 - (x - middle).abs() / radius)
        } else if u <= with_left {
            (left + log(v) / left_rate, v * (u - body) * left_rate)
        } else {
            (right - log(v) / right_rate, v * (u - with_left) * right_rate)
        };
        let count = x.floor();
        let beside_mode = || exp(ln_binomial(n, count) - ways_at_mode + (count - mode) * log_odds);
        if (0.0..=n).contains(&count) && level <= beside_mode() {
            return count;
        }
    }
}

/// Bringmann and Friedrich (2013): whole blocks of failures, and then a place in the next block.
pub(in crate::variate) fn geometric(p: f64) -> impl Sampler {
    let (mut block, mut all_fail) = (2_u64, (1.0 - p) * (1.0 - p));
    while all_fail > 0.5 {
        (block, all_fail) = (2 * block, all_fail * all_fail);
    }
    move |rng: &mut dyn Rng| {
        if p >= 2.0 / 3.0 {
            return (0_u64..).take_while(|_| half_open(rng) > p).count() as f64;
        }
        let blocks = (0_u64..).take_while(|_| half_open(rng) < all_fail).count() as f64;
        loop {
            let place = (rng.next_u64() % block) as f64;
            if half_open(rng) < exp(place * log1p(-p)) {
                return blocks * block as f64 + place;
            }
        }
    }
}
