//! Which way a part lies.

use common::geometry::{Point, Turn};

/// A part is first mirrored, by negating its x, and then turned.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Orientation {
    pub(super) mirrored: bool,
    /// Counter-clockwise.
    pub(super) degrees: f64,
}

impl Orientation {
    pub(super) const AS_DRAWN: Self = Self::turned(0.0);

    pub(super) const fn turned(degrees: f64) -> Self {
        Self {
            mirrored: false,
            degrees,
        }
    }

    pub(super) fn further(self, degrees: f64) -> Self {
        Self {
            degrees: (self.degrees + degrees).rem_euclid(360.0),
            ..self
        }
    }

    /// The map of a part's own points.
    pub(super) fn map(self) -> impl Fn(Point) -> Point + Copy {
        let turn = Turn::new(self.degrees);
        move |[x, y]| turn.apply([if self.mirrored { -x } else { x }, y])
    }
}
