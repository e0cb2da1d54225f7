//! Inputs from data: reading CSV, loading it in a model, and fitting distributions to it.

mod fitting;
mod loading;
mod reading;
