//! Giving up on a wait after a while.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use futures_core::FusedFuture;

use crate::core::{Hold, ToTime};

/// A [`timeout`] ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Elapsed;

impl fmt::Display for Elapsed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the wait timed out")
    }
}

impl std::error::Error for Elapsed {}

/// Waits for `future`, but cancels it after `delay`.
///
/// The deadline is an event like any other: something that falls on the same instant is in time if
/// its event comes first.
///
/// ```
/// # use holdup::prelude::*;
/// assert_eq!(Sim::block_on(async { timeout(3, hold(5)).await })?, Err(Elapsed));
/// # Ok::<(), holdup::SimError>(())
/// ```
#[inline]
#[track_caller]
pub fn timeout<F: IntoFuture>(delay: impl ToTime, future: F) -> Timeout<F::IntoFuture> {
    let deadline = Hold::after("timeout", delay);
    Timeout { future: Some(future.into_future()), deadline: Some(deadline) }
}

/// The future of [`timeout`].
#[must_use = "this does nothing until you `.await` it"]
#[pin_project::pin_project]
pub struct Timeout<F> {
    #[pin]
    future: Option<F>,
    deadline: Option<Hold>,
}

impl<F: Future> Future for Timeout<F> {
    type Output = Result<F::Output, Elapsed>;

    #[inline]
    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        let mut this = self.project();
        let (Some(future), Some(deadline)) =
            (this.future.as_mut().as_pin_mut(), this.deadline.as_mut())
        else {
            return Poll::Pending;
        };
        let outcome = match future.poll(context) {
            Poll::Ready(output) => Ok(output),
            Poll::Pending => {
                ready!(Pin::new(deadline).poll(context));
                Err(Elapsed)
            }
        };
        // The loser is cancelled now, not whenever this future happens to be dropped.
        this.future.set(None);
        *this.deadline = None;
        Poll::Ready(outcome)
    }
}

impl<F: Future> FusedFuture for Timeout<F> {
    fn is_terminated(&self) -> bool {
        self.future.is_none()
    }
}

impl<F> std::fmt::Debug for Timeout<F> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Timeout").field("deadline", &self.deadline).finish_non_exhaustive()
    }
}
