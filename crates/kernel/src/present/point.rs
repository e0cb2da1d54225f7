//! Points, and the paths that run through them.

use std::fmt::{self, Display};

use crate::core::Point;

impl Point {
    /// The straight distance to another point. A missing `z` counts as 0.
    pub fn distance(self, to: Point) -> f64 {
        let rise = to.z.unwrap_or(0.0) - self.z.unwrap_or(0.0);
        libm::hypot(libm::hypot(to.x - self.x, to.y - self.y), rise)
    }

    /// Its two or three numbers.
    pub fn coordinates(self) -> impl Iterator<Item = f64> {
        [self.x, self.y].into_iter().chain(self.z)
    }

    fn towards(self, to: Point, share: f64) -> Point {
        let mix = |from: f64, to: f64| from + (to - from) * share;
        let z = self.z.or(to.z).map(|_| mix(self.z.unwrap_or(0.0), to.z.unwrap_or(0.0)));
        Point { x: mix(self.x, to.x), y: mix(self.y, to.y), z }
    }
}

/// The point at a share of a path's length. The path must have a point.
pub(super) fn along(path: &[Point], share: f64) -> Point {
    let legs = || path.windows(2).map(|leg| (leg[0], leg[1], leg[0].distance(leg[1])));
    let mut left = share * legs().map(|(.., length)| length).sum::<f64>();
    for (from, to, length) in legs() {
        if left < length {
            return from.towards(to, left / length);
        }
        left -= length;
    }
    path[path.len() - 1]
}

impl Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.x, self.y)?;
        self.z.map_or(Ok(()), |z| write!(f, ", {z}"))
    }
}

impl<X: Into<f64>, Y: Into<f64>> From<(X, Y)> for Point {
    fn from((x, y): (X, Y)) -> Point {
        Point { x: x.into(), y: y.into(), z: None }
    }
}

impl<X: Into<f64>, Y: Into<f64>, Z: Into<f64>> From<(X, Y, Z)> for Point {
    fn from((x, y, z): (X, Y, Z)) -> Point {
        Point { x: x.into(), y: y.into(), z: Some(z.into()) }
    }
}

impl From<[f64; 2]> for Point {
    fn from([x, y]: [f64; 2]) -> Point {
        (x, y).into()
    }
}

impl From<[f64; 3]> for Point {
    fn from([x, y, z]: [f64; 3]) -> Point {
        (x, y, z).into()
    }
}
