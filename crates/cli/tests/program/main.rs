//! The `holdup` program, run as a user runs it.

mod exports;
mod files;
mod memory;
mod parsers;
mod reading;
mod workbench;
