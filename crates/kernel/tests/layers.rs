//! Each layer of the kernel uses only those below it.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 7] = ["core", "waiting", "model", "message", "inspect", "present", "driver"];

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

/// The paths in some code that lead anywhere but to the `allowed` layers. The code is of a module that is
/// `depth` below its layer. A path through the crate's root counts, since that hides where it leads.
fn strays(code: &str, depth: usize, allowed: &[&str]) -> Vec<String> {
    let out_of_layer = "super::".repeat(depth + 1);
    let is_stray = |line: &&str| {
        let is_allowed = |path: &str| allowed.iter().any(|it| path.starts_with(&format!("{it}::")));
        // An exported macro has to name things as its user sees them.
        let line = line.replace("$crate::", "");
        line.contains(&out_of_layer) || !line.split("crate::").skip(1).all(is_allowed)
    };
    let lines = code.lines().map(str::trim).filter(|line| !line.starts_with("//"));
    lines.filter(is_stray).map(str::to_owned).collect()
}

#[test]
fn no_import_runs_backwards() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for file in files_in(&source).iter().filter(|it| !it.ends_with("lib.rs")) {
        let path = file.strip_prefix(&source).unwrap();
        let layer =
            LAYERS.iter().position(|it| path.starts_with(it)).expect("a file is in a layer");
        let depth = path.iter().count() - 1 - usize::from(path.ends_with("mod.rs"));
        let strays = strays(&fs::read_to_string(file).unwrap(), depth, &LAYERS[..=layer]);
        assert!(strays.is_empty(), "{}: {strays:#?}", path.display());
    }
}

#[test]
fn every_way_out_of_a_layer_is_noticed() {
    let allowed = ["core"];
    for code in ["use crate::driver::Sim;", "use crate::{Sim};", "f(super::super::driver::X)"] {
        assert_eq!(strays(code, 1, &allowed), [code]);
    }
    assert!(strays("use crate::core::Time;\nuse super::Core;", 1, &allowed).is_empty());
}
