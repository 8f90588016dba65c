//! What a robot needs to know besides the place.

use common::physics::{Cuboid, X, Y, Z};
use common::request::Side;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::rules::scale_of;
use super::{Carton, Place, Stack};

/// How to bring a box to its place.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Handling {
    /// The centre of its top, once placed.
    pub top: [f64; 3],
    /// 0 if its length, or its width when the length is vertical, lies along x; else 90.
    pub turn: u16,
    /// Its own side that stands vertical.
    pub up: Side,
    /// The side from which it can come in.
    pub approach: Approach,
}

/// A side on which no earlier box rises above the base, all the way to the pallet's edge.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Approach {
    /// No side is free, so it comes straight down.
    Above,
    /// From x = 0.
    XLow,
    /// From x = the pallet's length.
    XHigh,
    /// From y = 0.
    YLow,
    /// From y = the pallet's width.
    YHigh,
}

impl Stack {
    /// How `carton` gets to `place`, past the boxes that are on the pallet now. Of the free sides
    /// it takes the one opposite the nearest box, so that the move ends against that box.
    pub fn handling(&self, carton: &Carton, place: Place) -> Handling {
        let scale = scale_of([self.container()]);
        let new = place.cuboid(scale);
        let earlier = self.boxes().iter().map(|(_, place)| place.cuboid(scale));
        let higher: Vec<Cuboid> = earlier.filter(|old| old.high[Z] > new.low[Z]).collect();
        let sides = [
            (Approach::XHigh, X, true),
            (Approach::YHigh, Y, true),
            (Approach::XLow, X, false),
            (Approach::YLow, Y, false),
        ];
        let approach = (sides.into_iter())
            .filter(|&(_, axis, high)| clearance(&new, &higher, axis, high).is_none())
            .min_by_key(|&(_, axis, high)| {
                clearance(&new, &higher, axis, !high).unwrap_or(i32::MAX)
            });
        let top = [new.centre(X), new.centre(Y), new.high[Z].into()];
        Handling {
            top: top.map(|steps| scale.length(steps)),
            turn: match carton.stance(new.size(), scale) {
                Some(stance) if stance.turned => 90,
                _ => 0,
            },
            up: carton.side_up(new.size(), scale),
            approach: approach.map_or(Approach::Above, |side| side.0),
        }
    }
}

/// How far `new` is from the nearest of `others` on its `high` or low side along `axis`.
fn clearance(new: &Cuboid, others: &[Cuboid], axis: usize, high: bool) -> Option<i32> {
    let in_lane = others
        .iter()
        .filter(|old| old.overlaps_along(new, 1 - axis));
    let distances = in_lane.filter_map(|old| match high {
        true => (old.high[axis] > new.high[axis]).then(|| old.low[axis] - new.high[axis]),
        false => (old.low[axis] < new.low[axis]).then(|| new.low[axis] - old.high[axis]),
    });
    distances.min()
}
