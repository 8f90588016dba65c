//! The tops under a space, and whether they hold a block that does not rest wholly on them.

use common::physics::{Cuboid, X, Y, Z};

use super::catalog::{Block, Catalog, Makeup};
use super::load::Placed;
use super::tuning::PLUMB_MARGIN;
use crate::cargo::model::{Grid, Model, SLACK};

#[derive(Default)]
pub(super) struct Seats {
    /// Level with the floor of the space, or within `level_tolerance` of it.
    tops: Vec<Seat>,
    /// Where the load may tip: the solid parts of all blocks under the space.
    columns: Vec<Cuboid>,
    gap: i32,
}

struct Seat {
    top: Cuboid,
    /// With a `gap`, each box of this size leaves that much of its top out. Else the size of `top`.
    cell: [i32; 3],
}

impl Seat {
    /// The area of `body` that it holds.
    fn area(&self, body: &Cuboid, gap: i32) -> i64 {
        let along = |axis: usize| {
            let solid_before = |at: i32| {
                let (offset, cell) = (
                    (at - self.top.low[axis]).clamp(0, self.top.side(axis)),
                    self.cell[axis],
                );
                match gap {
                    0 => offset,
                    _ => offset / cell * (cell - gap) + (offset % cell).min(cell - gap),
                }
            };
            i64::from(solid_before(body.high[axis]) - solid_before(body.low[axis]))
        };
        along(X) * along(Y)
    }
}

impl Seats {
    pub(super) fn gather(
        &mut self,
        model: &Model,
        catalog: &Catalog,
        placed: &[Placed],
        room: &Cuboid,
    ) {
        self.tops.clear();
        self.columns.clear();
        self.gap = model.gap;
        for other in placed
            .iter()
            .filter(|other| other.top.overlaps(&room.shadow(Z)))
        {
            if room.low[Z] - other.top.high[Z] <= model.level_tolerance {
                let cell = match catalog
                    .blocks
                    .get(other.block as usize)
                    .map(|block| block.makeup)
                {
                    Some(Makeup::Grid { pose, .. }) if model.gap > 0 => pose.size,
                    _ => other.top.size(),
                };
                self.tops.push(Seat {
                    top: other.top,
                    cell,
                });
            }
            if model.may_tip() {
                self.columns.push(other.top);
            }
        }
    }

    pub(super) fn len(&self) -> usize {
        self.tops.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.tops.is_empty()
    }

    /// A space whose corner took no block, cut back to start on the nearest top or box under it.
    pub(super) fn cut_back(&self, room: &Cuboid, flip: [bool; 3]) -> Option<Cuboid> {
        let onto = |seat: &Cuboid| {
            let (mut rest, shared) = (*room, room.intersection(seat));
            for axis in [X, Y] {
                if flip[axis] {
                    rest.high[axis] = shared.high[axis];
                } else {
                    rest.low[axis] = shared.low[axis];
                }
            }
            rest
        };
        let whole_cells = |seat: &Seat| {
            let mut cells = seat.top;
            for axis in [X, Y].into_iter().filter(|_| self.gap > 0) {
                let whole = |excess: i32| {
                    (excess.max(0) + seat.cell[axis] - 1) / seat.cell[axis] * seat.cell[axis]
                };
                match flip[axis] {
                    true => cells.high[axis] -= whole(seat.top.high[axis] - room.high[axis]),
                    false => cells.low[axis] += whole(room.low[axis] - seat.top.low[axis]),
                }
            }
            cells
        };
        let rests = self.tops.iter().map(|seat| onto(&whole_cells(seat)));
        rests
            .filter(|rest| rest != room && rest.side(X) > 0 && rest.side(Y) > 0)
            .max_by_key(Cuboid::footprint)
    }

    /// Whether each box at the bottom of `block` has its support, and no box of it would tip the load.
    pub(super) fn carry(
        &self,
        model: &Model,
        catalog: &Catalog,
        block: &Block,
        bounds: Cuboid,
        flip: [bool; 3],
    ) -> bool {
        if bounds.low[Z] == 0 || model.support == 0.0 {
            return true;
        }
        let held = self.held_area(&bounds);
        let is_flush = held == bounds.footprint() && model.level_tolerance == 0;
        let suffices = |held: i64, base: i64| held as f64 >= model.support * base as f64 - SLACK;
        let is_held = |body: Cuboid| {
            // The one, two or four cells that touch the centre.
            let centre = around_centre(&body, |_| 0);
            let touches =
                |seat: &Seat| seat.top.high[Z] == body.low[Z] && seat.area(&body, self.gap) > 0;
            suffices(self.held_area(&body), body.footprint())
                && self.held_area(&centre) == centre.footprint()
                && self.tops.iter().any(touches)
        };
        let is_plumb =
            |body: &Cuboid| self.is_solid_under(body, bounds.low[Z], model.level_tolerance);
        let is_all_plumb = !model.may_tip() || is_plumb(&bounds);
        let stands = |body: Cuboid| {
            let margin = |side: i32| (f64::from(side) * PLUMB_MARGIN) as i32;
            (is_flush || body.low[Z] > bounds.low[Z] || is_held(body))
                && (is_all_plumb || is_plumb(&around_centre(&body, margin)))
        };
        is_flush && is_all_plumb
            || (model.gap > 0 || suffices(held, bounds.footprint()))
                && block.all_grids(&catalog.blocks, bounds, flip, &mut |grid: Grid| {
                    let lowest = grid
                        .boxes()
                        .take_while(|body| body.low[Z] == grid.bounds.low[Z]);
                    lowest.map(|body| model.true_body(body)).all(stands)
                })
    }

    fn held_area(&self, body: &Cuboid) -> i64 {
        self.tops.iter().map(|seat| seat.area(body, self.gap)).sum()
    }

    /// Whether there are boxes under all of `patch`, from `level` down to the floor. A weight there tips nothing.
    fn is_solid_under(&self, patch: &Cuboid, level: i32, tolerance: i32) -> bool {
        let filled = |column: &Cuboid| {
            column.shared_footprint(patch) as f64 * f64::from(column.side(Z) + tolerance)
        };
        let solid: f64 = self.columns.iter().map(filled).sum();
        solid >= patch.footprint() as f64 * f64::from(level) * (1.0 - SLACK)
    }
}

/// The cells of a base that touch its centre, and a `margin` around them for each side's length.
fn around_centre(body: &Cuboid, margin: impl Fn(i32) -> i32) -> Cuboid {
    let inset = |axis: usize| (body.side(axis) - 1) / 2 - margin(body.side(axis));
    let narrow =
        |rest: Cuboid, a: usize| rest.spanning(a, body.low[a] + inset(a), body.high[a] - inset(a));
    narrow(narrow(*body, X), Y)
}
