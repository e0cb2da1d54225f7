//! Special functions, in plain arithmetic and `libm` alone.
//!
//! Libraries of statistics call the system's `exp` and `ln` as soon as any crate in a build turns on
//! their `std` feature, and the last digits of those differ from one processor to another.

mod beta;
mod gamma;
mod normal;

pub(crate) use beta::{beta_share, student_tail};
pub(crate) use gamma::{digamma, gamma_shares, ln_binomial, ln_gamma};
pub(crate) use normal::{normal_cdf, normal_quantile};
