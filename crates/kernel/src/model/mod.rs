//! What a model is made of and set up with: entities, random streams, parameters and notes.

mod entity;
mod icon;
mod intervention;
mod live;
mod motion;
mod note;
mod parameter;
mod point;
mod settings;
mod states;
mod stream;

pub(crate) use entity::Entities;
pub use entity::Entity;
pub use intervention::{Change, Intervention};
pub use live::Live;
pub use note::{breakpoint, note};
pub use parameter::{param, refuse_parameters};
pub use point::Point;
pub(crate) use settings::Settings;
pub use stream::Stream;
pub(crate) use stream::Streams;
