//! Finding the model's source lines.
//!
//! The compiler knows a file by its path from the top of its workspace, so that is looked for above
//! the package that cargo ran, the present folder and the program.

use std::{env, fs};

use holdup_kernel::report::Place;

const LINES_AROUND: usize = 2;

/// The numbered lines around a place; none if its file cannot be found, or is too short.
pub(super) fn around(place: &Place) -> Vec<(usize, String)> {
    let package = env::var_os("CARGO_MANIFEST_DIR").map(Into::into);
    let starts = [package, env::current_dir().ok(), env::current_exe().ok()];
    let mut folders = starts.iter().flatten().flat_map(|start| start.ancestors());
    let text = folders.find_map(|folder| fs::read_to_string(folder.join(&place.file)).ok());
    let (text, line) = (text.unwrap_or_default(), place.line as usize);
    if text.lines().count() < line {
        return Vec::new();
    }
    let near = (1..).zip(text.lines()).filter(|it| line.abs_diff(it.0) <= LINES_AROUND);
    near.map(|(number, text)| (number, text.replace('\t', "    "))).collect()
}
