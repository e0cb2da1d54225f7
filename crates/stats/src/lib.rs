//! Random variates and statistics. This crate knows nothing of the simulation kernel.
