//! A load's boxes, each with what a robot needs to know of it.

use std::collections::BTreeMap;

use jobs::Containers;
use jobs::internal::{BoxRow, Load};
use packers::cargo::Side;
use packers::load_order::Placement;
use packers::pallet::{Approach, Carton, Handling, Place, Stack};
use serde::{Deserialize, Serialize};

/// Lengths closer than this touch.
const TOUCH: f64 = 1e-7;

/// Release 0.1.0 stored a load as its placements alone.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Details {
    #[serde(flatten)]
    pub(super) containers: Containers,
    by_door: bool,
    /// A `load-order` job has none.
    types: BTreeMap<String, Carton>,
}

pub(super) fn of(load: Load) -> (Vec<Placement>, Details) {
    let carton = |(id, row): (String, BoxRow)| {
        let carton = Carton {
            mass: row.mass,
            upright: row.upright.unwrap_or_else(|| vec![Side::Height]),
            ..Carton::new(row.length, row.width, row.height)
        };
        (id, carton)
    };
    let details = Details {
        containers: load.containers,
        by_door: load.by_door,
        types: load.types.into_iter().map(carton).collect(),
    };
    (load.boxes, details)
}

fn spans(placed: &Placement) -> [[f64; 2]; 3] {
    let &Placement {
        x,
        y,
        z,
        length,
        width,
        height,
        ..
    } = placed;
    [[x, x + length], [y, y + width], [z, z + height]]
}

impl Details {
    pub(super) fn mass(&self, next: &Placement) -> Option<f64> {
        self.types.get(&next.name)?.mass
    }

    pub(super) fn handling(&self, earlier: &[Placement], next: &Placement) -> Handling {
        let &Placement {
            x,
            y,
            z,
            length,
            width,
            height,
            ..
        } = next;
        let place = Place {
            x,
            y,
            z,
            length,
            width,
            height,
        };
        let known = self
            .containers
            .numbered(next.container.unwrap_or(1))
            .zip(self.types.get(&next.name));
        let turned = known.map(|(container, carton)| Stack::new(container).handling(carton, place));
        let top = [x + length / 2.0, y + width / 2.0, z + height];
        Handling {
            top: top.map(|at| (at * 1e7).round() / 1e7),
            turn: turned.map_or(0, |it| it.turn),
            up: turned.map_or(Side::Height, |it| it.up),
            approach: self.free_side(earlier, next).unwrap_or(Approach::Above),
        }
    }

    /// Unlike a pallet, a container may have walls, so a side that touches one is not free.
    fn free_side(&self, earlier: &[Placement], next: &Placement) -> Option<Approach> {
        if self.by_door {
            return Some(Approach::XHigh);
        }
        let number = next.container.unwrap_or(1);
        let (walls, own) = (self.containers.numbered(number)?, spans(next));
        let beside = earlier
            .iter()
            .rev()
            .take_while(|old| old.container == next.container);
        let higher: Vec<_> = beside
            .chain(self.containers.loaded.iter().filter(|_| number == 1))
            .map(spans)
            .filter(|old| old[2][1] > own[2][0] + TOUCH)
            .collect();
        let is_free = |axis: usize, [from, to]: [f64; 2]| {
            let meets = |[low, high]: [f64; 2], [from, to]: [f64; 2]| {
                low < to - TOUCH && high > from + TOUCH
            };
            let blocks = |old: &[[f64; 2]; 3]| {
                meets(old[axis], [from, to]) && meets(old[1 - axis], own[1 - axis])
            };
            to - from > TOUCH && !higher.iter().any(blocks)
        };
        let sides = [
            (Approach::XHigh, 0, [own[0][1], walls.length]),
            (Approach::YHigh, 1, [own[1][1], walls.width]),
            (Approach::XLow, 0, [0.0, own[0][0]]),
            (Approach::YLow, 1, [0.0, own[1][0]]),
        ];
        let free = sides
            .into_iter()
            .find(|&(_, axis, lane)| is_free(axis, lane));
        free.map(|(side, ..)| side)
    }
}
