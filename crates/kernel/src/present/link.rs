//! How the diagram draws a link.

use std::fmt::Debug;

use crate::core::{Happening, fail};
use crate::message::Port;

/// So that a link's record in a trace is a line of modest length.
const MOST_BENDS: usize = 10_000;

impl<M: Debug + 'static> Port<M> {
    /// Has diagrams draw the link through these points, which are measured as the positions of
    /// entities are. There may be up to 10,000.
    #[must_use = "keep the port that this returns"]
    #[track_caller]
    pub fn via<X: Into<f64>, Y: Into<f64>>(
        self,
        points: impl IntoIterator<Item = (X, Y)>,
    ) -> Port<M> {
        let via: Vec<(f64, f64)> = points.into_iter().map(|(x, y)| (x.into(), y.into())).collect();
        if via.len() > MOST_BENDS {
            fail(format_args!(
                "cannot bend {self:?} {} times: the most is {MOST_BENDS}",
                via.len()
            ));
        }
        if let Some((x, y)) = via.iter().find(|(x, y)| !x.is_finite() || !y.is_finite()) {
            fail(format_args!("cannot bend {self:?} at {x}, {y}: a position must be finite"));
        }
        let (from, port) = (self.link.from, &*self.link.name);
        from.owner.core("a port").announce(|| Happening::Bends { from, port, via: &via });
        self
    }

    /// Has diagrams draw the link as a smooth curve through its bends, or as an arc if it has none.
    #[must_use = "keep the port that this returns"]
    #[track_caller]
    pub fn curved(self) -> Port<M> {
        let (from, port) = (self.link.from, &*self.link.name);
        from.owner.core("a port").announce(|| Happening::Curves { from, port });
        self
    }
}
