//! One kind of part, as the searches see it.

use common::geometry::{Point, Ring};

use super::hull::Hull;
use super::orientation::Orientation;

/// The relative error forgiven when a part is exactly as large as its room.
pub(super) const FIT: f64 = 1e-9;

/// A part about the centre of its box.
#[derive(Clone)]
pub(super) struct Kind {
    /// As in [`Outline`](super::outline::Outline).
    pub(super) rings: Vec<Ring>,
    pub(super) centre: Point,
    pub(super) area: f64,
    /// Twice the area over the perimeter: about the breadth of its limbs.
    pub(super) thickness: f64,
    pub(super) hull: Hull,
    pub(super) count: usize,
    /// At least one orientation in which it fits the material: all that do, unless it turns freely.
    pub(super) orientations: Vec<Orientation>,
    pub(super) turns_freely: bool,
}

impl Kind {
    /// No rotation makes it shorter along x.
    pub(super) fn least_length(&self) -> f64 {
        let side = |orientation, axis: usize| self.hull.bounds(orientation).size()[axis];
        let sides: Vec<f64> = match self.turns_freely {
            true => (self.hull.resting_angles().into_iter())
                .map(|degrees| side(Orientation::turned(degrees), 1))
                .collect(),
            false => self.orientations.iter().map(|&own| side(own, 0)).collect(),
        };
        sides.into_iter().fold(f64::INFINITY, f64::min)
    }
}
