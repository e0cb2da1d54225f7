//! Where the model declared the parts that Holdup's own code waits for on its behalf.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;
use std::panic::Location;

use crate::core::{Core, ErrorKind, Failure, Place};

#[derive(Default)]
struct Declarations(RefCell<BTreeMap<String, Place>>);

/// Says which line of the model declares the part of this name. When Holdup's own code waits for
/// that part, as the nodes of a model file do, reports show this line.
#[track_caller]
pub fn declare(name: &str, file: &str, line: u32) {
    let (core, place) = (Core::current("declare"), Place { file: file.into(), line });
    if !place.is_in_holdup() {
        core.extension::<Declarations>().0.borrow_mut().insert(core.qualified(name), place);
    }
}

/// Like [`fail`](crate::extend::fail), for a library that blames a part. The error shows the line that was
/// [declared](crate::extend::declare) for it.
#[cold]
#[track_caller]
pub fn fail_in(part: &str, message: impl fmt::Display) -> ! {
    let caller = Location::caller();
    let place = Core::try_with(|core| users_place(core, caller.into(), Some(part))).flatten();
    Failure { kind: ErrorKind::Misuse, message: message.to_string(), place }.raise()
}

/// `place` if it is the model's, and otherwise the line that declared `part`.
pub(crate) fn users_place(core: &Core, place: Place, part: Option<&str>) -> Option<Place> {
    if !place.is_in_holdup() {
        return Some(place);
    }
    core.extension::<Declarations>().0.borrow().get(&core.qualified(part?)).cloned()
}
