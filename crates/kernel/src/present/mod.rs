//! How things are shown: icons, motion and the shapes of links in a diagram, and records and reports as
//! text. This layer adds methods and `Display` to the types of those below.

mod icon;
mod link;
mod motion;
mod point;
pub mod record;
mod report;
