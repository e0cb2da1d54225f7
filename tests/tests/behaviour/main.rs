//! Ways to describe behaviour other than an async body: calls and state charts.

mod calls;
mod charts;

use holdup::SimError;

/// Checks that an error says `text`, at this line of the caller's file.
#[track_caller]
fn assert_blames(error: &SimError, text: &str, line: u32) {
    assert!(error.message().contains(text), "{error}");
    let place = error.place().expect("the error has a place");
    assert_eq!((&*place.file, place.line), (std::panic::Location::caller().file(), line));
}
