//! Pictures, as SVG.

mod axis;
pub(super) mod canvas;
pub(super) mod chart;
