//! What the tests share.

#[cfg(any(test, doctest))]
mod manual;
