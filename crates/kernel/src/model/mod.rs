//! What a model is made of and set up with: entities, parts, random streams, parameters, the calendar
//! and regions.

mod calendar;
mod declaration;
mod entity;
mod keyed;
mod live;
mod note;
mod parameter;
mod part;
mod regions;
mod settings;
mod states;
mod statistics;
mod stream;

pub use calendar::{Calendar, DateError};
pub(crate) use declaration::users_place;
pub use declaration::{declare, fail_in};
pub(crate) use entity::Entities;
pub use live::Live;
pub use note::{breakpoint, note};
pub use parameter::{Parameter, param, refuse_parameters};
pub use part::Part;
pub(crate) use part::Parts;
pub use regions::Merge;
pub(crate) use regions::{Regions, in_each};
pub(crate) use settings::Settings;
pub use statistics::{Bin, Statistics};
pub use stream::Stream;
