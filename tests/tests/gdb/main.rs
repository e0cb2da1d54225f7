//! The scripts in `crates/kernel/gdb`, under real gdb. Most tests stop in `src/bin/gdb_subject.rs`.

mod guide;
mod looking;
mod session;
mod stepping;
