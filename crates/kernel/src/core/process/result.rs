//! The results that nobody awaits.

use std::any::Any;
use std::error::Error;
use std::fmt::Display;

use crate::core::Core;

impl Core {
    /// Drops the result of the process in this slot, and warns if it is plainly an error.
    #[inline]
    pub(super) fn discard_result(&self, slot: u32, result: Option<Box<dyn Any>>) {
        // Most results are `()`.
        if let Some(result) = result
            && size_of_val(&*result) > 0
        {
            self.warn_of_error(slot, &*result);
            // A result may hold the handle of another process, and so on.
            self.nest(|_| drop(result));
        }
    }

    /// A body's type cannot be asked whether it is a `Result`, so this knows the usual ones. An
    /// error such as `Elapsed` is left out on purpose: `?` on one is an ordinary way to leave.
    #[inline(never)]
    fn warn_of_error(&self, slot: u32, result: &dyn Any) {
        let Some(error) = error_in::<Box<dyn Error>>(result)
            .or_else(|| error_in::<Box<dyn Error + Send + Sync>>(result))
            .or_else(|| error_in::<std::io::Error>(result))
            .or_else(|| error_in::<String>(result))
            .or_else(|| error_in::<&str>(result))
        else {
            return;
        };
        let function = self.function_of(self.process_id(slot));
        let lead = format!("`{function}` returned an error that nobody awaited, first at time ");
        if !self.diagnostics.warnings.borrow().iter().any(|it| it.starts_with(&lead)) {
            self.warn(format!("{lead}{}: {error}", self.now.get()));
        }
    }
}

fn error_in<E: Display + 'static>(result: &dyn Any) -> Option<&dyn Display> {
    Some(result.downcast_ref::<Result<(), E>>()?.as_ref().err()?)
}
