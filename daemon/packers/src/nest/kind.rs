//! One kind of part, as the searches see it.

use super::hull::Hull;
use crate::plane::{Point, Ring};

/// The relative error forgiven when a part is exactly as large as its room.
pub(super) const FIT: f64 = 1e-9;

/// A part about the centre of its box.
pub(super) struct Kind {
    /// As in [`Outline`](super::outline::Outline).
    pub(super) rings: Vec<Ring>,
    pub(super) centre: Point,
    pub(super) area: f64,
    /// Twice the area over the perimeter: about the breadth of its limbs.
    pub(super) thickness: f64,
    pub(super) hull: Hull,
    pub(super) count: usize,
    /// At least one rotation at which it fits the material: all that do, unless it turns freely.
    pub(super) angles: Vec<f64>,
    pub(super) turns_freely: bool,
}

impl Kind {
    /// No rotation makes it shorter along x.
    pub(super) fn least_length(&self) -> f64 {
        let least = |angles: &[f64], axis: usize| {
            let sides = angles
                .iter()
                .map(|&degrees| self.hull.bounds(degrees).size()[axis]);
            sides.fold(f64::INFINITY, f64::min)
        };
        if self.turns_freely {
            least(&self.hull.resting_angles(), 1)
        } else {
            least(&self.angles, 0)
        }
    }
}
