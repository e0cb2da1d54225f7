//! Random variates and statistics. This crate knows nothing of the simulation kernel.

mod batch_means;
mod fit;
mod histogram;
mod input;
mod interval;
mod quantiles;
mod special;
mod summary;

pub use batch_means::BatchMeans;
pub use fit::{GoodnessOfFit, chi_square, kolmogorov_smirnov};
pub use histogram::Histogram;
pub use input::InputError;
pub use interval::Interval;
pub use quantiles::Quantiles;
pub use summary::Summary;

pub mod fitting;
#[doc(hidden)]
pub mod unit;
pub mod variate;
