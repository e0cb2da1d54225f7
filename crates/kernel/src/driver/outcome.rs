//! What a model function may return.

use std::fmt::Display;

mod sealed {
    pub trait Sealed {}
}
use sealed::Sealed;

/// What a model function may return: nothing, or a `Result` whose error ends the run. The trait is
/// sealed.
#[diagnostic::on_unimplemented(
    message = "a model function cannot return `{Self}`",
    label = "this must return `()` or a `Result<(), _>`",
    note = "a last `spawn(..)` needs a semicolon",
    note = "the model function is not `async`: it builds the model, and hands each `async` body to \
            `spawn`"
)]
pub trait Outcome: Sealed {
    /// The error's text, if there is one.
    fn into_error(self) -> Option<String>;
}

impl Sealed for () {}

impl<E> Sealed for Result<(), E> {}

impl Outcome for () {
    fn into_error(self) -> Option<String> {
        None
    }
}

impl<E: Display> Outcome for Result<(), E> {
    fn into_error(self) -> Option<String> {
        self.err().map(|error| error.to_string())
    }
}
