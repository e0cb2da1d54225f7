//! The `holdup` program, run as a user runs it.

mod exports;
mod files;
mod fitting;
mod memory;
mod parsers;
mod reading;
mod workbench;
