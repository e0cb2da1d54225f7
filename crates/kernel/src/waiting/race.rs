//! Waiting for the first of several futures, with no random choice.

use std::pin::Pin;
use std::task::{Context, Poll};

/// Waits for whichever future is ready first, cancels the others, and runs the winner's arm.
///
/// If several are ready when the process runs, the first listed wins. Separate events at one
/// instant are not a tie: they come one at a time, in the usual order. Arms are ordinary code, and
/// may `break`, `return` or `.await`.
///
/// ```
/// # use holdup::prelude::*;
/// let outcome = Sim::block_on(async {
///     let inbox = Entity::new("client").inbox("replies");
///     inbox.address().send_after(2, "pong");
///     race! {
///         reply = inbox.recv() => reply,
///         () = hold(5) => "no reply",
///     }
/// })?;
/// assert_eq!(outcome, "pong");
/// # Ok::<(), holdup::SimError>(())
/// ```
#[macro_export]
macro_rules! race {
    ($($arms:tt)+) => { $crate::__race!(@parse [] $($arms)+) };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __race {
    (@parse [$($done:tt)*] $pattern:pat = $future:expr => $arm:block $(,)?) => {
        $crate::__race!(@parse [$($done)* ($pattern, $future, $arm)])
    };
    (@parse [$($done:tt)*] $pattern:pat = $future:expr => $arm:block, $($rest:tt)+) => {
        $crate::__race!(@parse [$($done)* ($pattern, $future, $arm)] $($rest)+)
    };
    (@parse [$($done:tt)*] $pattern:pat = $future:expr => $arm:block $($rest:tt)+) => {
        $crate::__race!(@parse [$($done)* ($pattern, $future, $arm)] $($rest)+)
    };
    (@parse [$($done:tt)*] $pattern:pat = $future:expr => $arm:expr $(, $($rest:tt)*)?) => {
        $crate::__race!(@parse [$($done)* ($pattern, $future, $arm)] $($($rest)*)?)
    };
    (@parse [$(($pattern:pat, $future:expr, $arm:expr))+]) => {{
        // A statement of its own, so that the losers are dropped before an arm runs.
        let winner = $crate::__race!(@futures $($future),+).await;
        $crate::__race!(@arms winner $(($pattern, $arm))+)
    }};
    (@futures $last:expr) => { ::core::future::IntoFuture::into_future($last) };
    (@futures $first:expr, $($rest:expr),+) => {
        $crate::__private::Race::new(
            ::core::future::IntoFuture::into_future($first),
            $crate::__race!(@futures $($rest),+),
        )
    };
    (@arms $winner:ident ($pattern:pat, $arm:expr)) => { match $winner { $pattern => $arm } };
    (@arms $winner:ident ($pattern:pat, $arm:expr) $($rest:tt)+) => {
        match $winner {
            $crate::__private::Winner::First($pattern) => $arm,
            $crate::__private::Winner::Rest(winner) => $crate::__race!(@arms winner $($rest)+),
        }
    };
}

/// The first future of a `race!`, against the rest.
#[derive(Debug)]
#[pin_project::pin_project]
pub struct Race<A, B> {
    #[pin]
    first: A,
    #[pin]
    rest: B,
}

/// Which side of a [`Race`] won.
#[derive(Debug)]
pub enum Winner<A, B> {
    /// The first.
    First(A),
    /// One of the rest.
    Rest(B),
}

impl<A, B> Race<A, B> {
    /// A race between these.
    pub fn new(first: A, rest: B) -> Race<A, B> {
        Race { first, rest }
    }
}

impl<A: Future, B: Future> Future for Race<A, B> {
    type Output = Winner<A::Output, B::Output>;

    #[inline]
    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        match this.first.poll(context) {
            Poll::Ready(output) => Poll::Ready(Winner::First(output)),
            Poll::Pending => this.rest.poll(context).map(Winner::Rest),
        }
    }
}
