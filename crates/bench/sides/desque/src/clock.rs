//! Simulated time: desque needs a total order, so a float is wrapped.

use std::{cmp::Ordering, ops::Add};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Time(pub f64);

impl desque::SimTime for Time {}

impl Eq for Time {}

impl Ord for Time {
    fn cmp(&self, other: &Self) -> Ordering {
        // Floats that are not negative sort as their bits do, which is the cheapest comparison.
        self.0.to_bits().cmp(&other.0.to_bits())
    }
}

impl PartialOrd for Time {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for Time {
    type Output = Self;

    fn add(self, delay: Self) -> Self {
        Self(self.0 + delay.0)
    }
}
