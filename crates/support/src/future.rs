//! The two ways in which the kernel and the toolkit make their futures fused.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use futures_core::FusedFuture;

/// Makes a wrapper whose first field is a `Wait` a fused future, so that its request
/// stays private. The closure turns the wait's answer into the output.
#[macro_export]
macro_rules! future_around {
    ([$($generics:tt)*] $name:ident $(<$($argument:tt),*>)? => $output:ty) => {
        $crate::future_around!([$($generics)*] $name$(<$($argument),*>)? => $output, |_this, it| it);
    };
    (
        $(#[inline($always:ident)])?
        [$($generics:tt)*] $name:ident $(<$($argument:tt),*>)? => $output:ty,
        |$this:ident, $answer:pat_param| $finish:expr
    ) => {
        impl<$($generics)*> Future for $name$(<$($argument),*>)? {
            type Output = $output;

            #[inline$(($always))?]
            fn poll(
                self: std::pin::Pin<&mut Self>,
                context: &mut std::task::Context<'_>,
            ) -> std::task::Poll<$output> {
                let $this = self.get_mut();
                let $answer = std::task::ready!(std::pin::Pin::new(&mut $this.0).poll(context));
                std::task::Poll::Ready($finish)
            }
        }

        impl<$($generics)*> futures_core::FusedFuture for $name$(<$($argument),*>)? {
            fn is_terminated(&self) -> bool {
                futures_core::FusedFuture::is_terminated(&self.0)
            }
        }

        impl<$($generics)*> std::fmt::Debug for $name$(<$($argument),*>)? {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}({})", stringify!($name), self.0.location())
            }
        }
    };
}

/// Makes an `async` block a fused future: once it has finished, it is pending for ever.
pub fn fused<F: Future>(future: F) -> impl FusedFuture<Output = F::Output> {
    Fused { future, is_over: false }
}

#[pin_project::pin_project]
struct Fused<F> {
    #[pin]
    future: F,
    is_over: bool,
}

impl<F: Future> Future for Fused<F> {
    type Output = F::Output;

    #[inline]
    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<F::Output> {
        let this = self.project();
        if *this.is_over {
            return Poll::Pending;
        }
        let output = ready!(this.future.poll(context));
        *this.is_over = true;
        Poll::Ready(output)
    }
}

impl<F: Future> FusedFuture for Fused<F> {
    fn is_terminated(&self) -> bool {
        self.is_over
    }
}
