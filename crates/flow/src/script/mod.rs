//! Rhai in model files: [`Expression`]s for conditions and computed values, and scripts that
//! [`run`] to declare a model. Both are bounded in time and memory, reach nothing outside the
//! model, and give the same result on every platform.

mod declaration;
mod dimension;
mod evaluation;
mod expression;
mod flaw;
pub(crate) mod function;
mod reader;
mod sandbox;
mod scope;
pub(crate) mod term;

pub use declaration::{Declaration, Script, run};
pub(crate) use dimension::{Powers, TimePower};
pub use expression::{Expression, Vocabulary, Wanted};
pub use flaw::Flaw;
pub use scope::{Binding, Scope};
