//! Gamma draws, by the squeeze method of Marsaglia and Tsang (2000).

use libm::{log, pow};
use rand::Rng;

use super::{Sampler, exponential, normal, open};

pub(in crate::variate) fn gamma(shape: f64, scale: f64) -> impl Sampler {
    // A shape below 1 is drawn as the next one up, times a power of a uniform number.
    let d = if shape < 1.0 { shape + 1.0 } else { shape } - 1.0 / 3.0;
    let c = 1.0 / (9.0 * d).sqrt();
    move |rng: &mut dyn Rng| {
        if shape > 1.0 {
            accepted_cube(c, d, rng) * (d * scale)
        } else if shape < 1.0 {
            let shrink = pow(open(rng), 1.0 / shape);
            accepted_cube(c, d, rng) * shrink * d * scale
        } else {
            exponential(rng) * (1.0 / (1.0 / scale))
        }
    }
}

pub(in crate::variate) fn chi_square(degrees: f64) -> impl Sampler {
    let general = gamma(degrees / 2.0, 2.0);
    move |rng: &mut dyn Rng| {
        if degrees != 1.0 {
            return general(rng);
        }
        let z = normal(rng);
        z * z
    }
}

fn accepted_cube(c: f64, d: f64, rng: &mut dyn Rng) -> f64 {
    loop {
        let z = normal(rng);
        let root = 1.0 + c * z;
        if root > 0.0 {
            let (cube, square, u) = (root * root * root, z * z, open(rng));
            if u < 1.0 - 0.0331 * square * square
                || log(u) < 0.5 * square + d * (1.0 - cube + log(cube))
            {
                return cube;
            }
        }
    }
}
