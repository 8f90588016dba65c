//! A strip, or one size of sheet, without its margins.

use common::geometry::Bounds;

use super::kind::FIT;

#[derive(Debug, Clone, Copy)]
pub(super) struct Material {
    pub(super) width: f64,
    /// A strip has none.
    pub(super) sheet_length: Option<f64>,
    /// How many sheets there are.
    pub(super) count: usize,
    /// Of one sheet.
    pub(super) cost: f64,
}

impl Material {
    pub(super) const UNLIMITED: usize = usize::MAX / 2;

    /// Whether a box of this size fits.
    pub(super) fn holds(&self, bounds: &Bounds) -> bool {
        let [length, width] = bounds.size().map(|side| side * (1.0 - FIT));
        width <= self.width && self.sheet_length.is_none_or(|most| length <= most)
    }

    pub(super) fn area(&self) -> f64 {
        self.width * self.sheet_length.unwrap_or(f64::INFINITY)
    }
}
