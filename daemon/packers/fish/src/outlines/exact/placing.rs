//! A pose in millimetres and degrees.

use common::geometry::{Point, Ring, Turn, minus, plus};
use common::search::Random;

/// Turn about (0, 0), then shift.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::outlines) struct Placing {
    pub shift: Point,
    pub angle: f64,
}

impl Placing {
    /// Brings the outline's point `own` to `target`.
    pub(in crate::outlines) fn bringing(own: Point, target: Point, angle: f64) -> Self {
        Self {
            shift: minus(target, Turn::new(angle).apply(own)),
            angle,
        }
    }

    pub(in crate::outlines) fn point(&self, own: Point) -> Point {
        plus(Turn::new(self.angle).apply(own), self.shift)
    }

    pub(super) fn ring(&self, outline: &[Point]) -> Ring {
        let turn = Turn::new(self.angle);
        outline
            .iter()
            .map(|&own| plus(turn.apply(own), self.shift))
            .collect()
    }

    /// Moves a fish of this `size` by about `step`.
    ///
    /// Half of the moves only turn it about a corner, as that keeps a contact there.
    pub(super) fn varied(
        &self,
        outline: &[Point],
        size: f64,
        step: f64,
        random: &mut Random,
    ) -> Self {
        let pivot = outline[random.below(outline.len())];
        let (slide, turn) = [(step, 0.0), (step, step / 2.0), (0.0, step)][random.below(4).min(2)];
        let target = self.point(pivot).map(|part| part + slide * random.normal());
        Self::bringing(
            pivot,
            target,
            self.angle + (turn * random.normal() / size).to_degrees(),
        )
    }
}

pub(super) fn rounded_shift(shift: Point) -> Point {
    shift.map(|part| (part * 100.0).round() / 100.0)
}

/// The nearest allowed angle in thousandths of a degree, or an end of a range that holds none.
pub(super) fn rounded_angle(angle: f64, range: Option<[f64; 2]>) -> f64 {
    let rounded = |angle: f64| (angle * 1000.0).round() / 1000.0;
    let Some([low, high]) = range else {
        return rounded(angle.rem_euclid(360.0)) % 360.0;
    };
    let middle = low.midpoint(high);
    let whole_turns = if (low..=high).contains(&angle) {
        0.0
    } else {
        ((angle - middle) / 360.0).round()
    };
    let nearest = rounded((angle - 360.0 * whole_turns).max(low).min(high));
    let choices = [0.0, 0.001, -0.001].map(|step| rounded(nearest + step));
    choices
        .into_iter()
        .find(|angle| (low..=high).contains(angle))
        .unwrap_or(low)
}
