//! What records speak of, as plain data. The layers that own these give them their methods.

use super::{Core, NONE, Owner};

/// A named thing in the model, which may have processes, inboxes, ports, a state and values to
/// show. It lasts as long as its simulation, and displays as its name.
///
/// ```
/// # use holdup::prelude::*;
/// let report = Sim::new(|| {
///     let cpu = Entity::new("cpu").at(120, 40);
///     cpu.spawn(async move {
///         cpu.set_state("busy");
///         hold(3).await;
///         cpu.set_state("idle");
///         hold(1).await;
///     });
/// })
/// .run()?;
/// assert_eq!(report.figure("cpu.busy"), Some(0.75));
/// # Ok::<(), holdup::SimError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Entity {
    pub(crate) owner: Owner,
    pub(crate) index: u32,
}

impl Core {
    #[inline]
    pub fn entity(&self, index: u32) -> Option<Entity> {
        (index != NONE).then_some(Entity { owner: self.owner, index })
    }
}

/// A place in the diagram. It is made from `(x, y)`, `(x, y, z)` or an array of two or three.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    /// To the right.
    pub x: f64,
    /// Down the page.
    pub y: f64,
    /// Upwards, in three dimensions.
    pub z: Option<f64>,
}

/// What can be done to a run from outside. It displays as a phrase: "break cpu.out".
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// Breaks or restores each port that fits, as [`Port::set_up`](crate::Port::set_up) does.
    Link {
        /// The port's entity, as [`View::entity`](crate::observe::View::entity) takes it.
        from: String,
        /// The port's name.
        port: String,
        /// The entity that it leads to, to choose between ports of one name.
        to: Option<String>,
        /// Whether it is to work.
        up: bool,
    },
    /// Sets a [`Live`](crate::Live) value.
    Value {
        /// Its name.
        name: String,
        /// The new value, as text.
        value: String,
    },
}
