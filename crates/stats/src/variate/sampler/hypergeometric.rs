//! Hypergeometric draws, after Kachitvichyanukul and Schmeiser (1985): a search from 0 for small
//! modes, and otherwise rejection from a rectangle with two exponential tails (H2PE).

use libm::{exp, log};
use rand::Rng;

use super::{Sampler, below, half_open};

/// An urn in which at most half are marked, and at most half are drawn.
#[derive(Clone, Copy)]
struct Urn {
    marked: f64,
    plain: f64,
    draws: f64,
}

/// `None` for the large urns that are drawn by inversion instead.
pub(in crate::variate) fn hypergeometric(
    population: f64,
    marked: f64,
    draws: f64,
) -> Option<impl Sampler> {
    let fewer = marked.min(population - marked);
    let urn =
        Urn { marked: fewer, plain: population - fewer, draws: draws.min(population - draws) };
    let mode = ((urn.draws + 1.0) * (fewer + 1.0) / (population + 2.0)).floor();
    let sampler: Box<dyn Sampler> =
        if mode < 10.0 { Box::new(urn.search()?) } else { Box::new(urn.h2pe(mode)) };
    Some(move |rng: &mut dyn Rng| {
        let count = sampler(rng);
        let count = if urn.draws < draws { fewer - count } else { count };
        if fewer < marked { draws - count } else { count }
    })
}

impl Urn {
    fn search(self) -> Option<impl Sampler> {
        let Urn { marked, draws, .. } = self;
        let of_none = self.chance_of_none();
        (of_none > 0.0 && of_none.is_finite()).then_some(move |rng: &mut dyn Rng| {
            let (mut rest, mut mass, mut count) = (half_open(rng), of_none, 0.0);
            while rest > mass && count < draws.min(marked) {
                (rest, count) = (rest - mass, count + 1.0);
                mass *= self.step_up_to(count);
            }
            count
        })
    }

    /// A ratio of factorials, multiplied out from the smallest factor up. It may leave the range of
    /// a float on the way.
    fn chance_of_none(self) -> f64 {
        let [plain, draws, all] =
            [self.plain, self.draws, self.marked + self.plain].map(|it| it as u32);
        let (near, far) = (plain.min(all - draws), plain.max(all - draws));
        (plain - draws + 1..=all).fold(1.0, |chance, factor| match f64::from(factor) {
            size if factor <= near => chance * size,
            size if factor > far => chance / size,
            _ => chance,
        })
    }

    fn h2pe(self, mode: f64) -> impl Sampler {
        let (Urn { marked, plain, draws }, all) = (self, self.marked + self.plain);
        let variance = (all - draws) * draws * marked * plain / ((all - 1.0) * all * all);
        let radius = 1.5 * variance.sqrt() + 0.5;
        let (left, right) = (mode - radius + 0.5, mode + radius + 0.5);
        let at_mode = self.ln_weight(mode);
        let beside_mode = move |count| exp(self.ln_weight(count) - at_mode);
        let (left_rate, right_rate) = (log(self.step_up_to(left)), -log(self.step_up_to(right)));
        let body = 2.0 * radius;
        let with_left = body + beside_mode(left) / left_rate;
        let whole = with_left + beside_mode(right - 1.0) / right_rate;
        move |rng: &mut dyn Rng| loop {
            let (u, v) = (below(whole, rng), half_open(rng));
            let (x, level) = if u <= body {
                (left + u, v)
            } else if u <= with_left {
                (left + log(v) / left_rate, v * (u - body) * left_rate)
            } else {
                (right - log(v) / right_rate, v * (u - with_left) * right_rate)
            };
            let count = x.floor();
            if (0.0..=marked.min(draws)).contains(&count) && level <= beside_mode(count) {
                return count;
            }
        }
    }

    /// The chance of `count`, over that of one fewer.
    fn step_up_to(self, count: f64) -> f64 {
        let Urn { marked, plain, draws } = self;
        (marked - count + 1.0) * (draws - count + 1.0) / (count * (plain - draws + count))
    }

    /// The logarithm of the chance of `count`, less a constant.
    fn ln_weight(self, count: f64) -> f64 {
        let cells =
            [count, self.marked - count, self.draws - count, self.plain - self.draws + count];
        -cells.into_iter().map(ln_factorial).sum::<f64>()
    }
}

/// Less a constant. It is Stirling's series, taken three steps further out to be good near 0.
fn ln_factorial(n: f64) -> f64 {
    let far = n + 3.0;
    (far + 0.5) * log(far) - far + 1.0 / (12.0 * far) - log(far * (n + 2.0) * (n + 1.0))
}
