//! Lets boxes fall that a `support` of 0 allows to float, and centres a load that may overhang.

use common::physics::{Cuboid, Pile, X, Y, Z};
use common::search::sort;

use crate::cargo::Access;
use crate::cargo::model::{Grid, Model};

pub(super) fn settle(model: &Model, grids: &mut Vec<Grid>) {
    if !model.loaded.is_empty() {
        return;
    }
    if model.overhang > 0 {
        centre(model, grids);
    }
    // Falling keeps every box over the same boxes, so only the door and a height envelope forbid it.
    let may_fall =
        model.support == 0.0 && model.access == Access::Top && model.balance[Z].is_none();
    if let Some(fallen) = may_fall.then(|| drop_columns(model, grids)).flatten() {
        *grids = fallen;
    }
}

/// Shares what stands out between opposite edges, along each axis on which balance does not decide.
fn centre(model: &Model, grids: &mut [Grid]) {
    let Some(hull) = grids
        .iter()
        .map(|grid| grid.bounds)
        .reduce(|a, b| a.hull(&b))
    else {
        return;
    };
    let shift = |axis: usize| match model.envelope(axis, 1.0) {
        None => (model.hold.high[axis] - hull.high[axis] - hull.low[axis]) / 2,
        Some(_) => 0,
    };
    for grid in grids {
        grid.bounds = grid.bounds.moved([shift(X), shift(Y), 0]);
    }
}

fn drop_columns(model: &Model, grids: &[Grid]) -> Option<Vec<Grid>> {
    let mut grids = grids.to_vec();
    sort::rising(&mut grids, |grid| grid.bounds.low[Z]);
    let bodies = grids.iter().flat_map(columns).map(|column| column.bounds);
    let pile = Pile::new(bodies.collect(), model.hold.high).ok()?;
    let (mut tops, mut settled) = (Vec::new(), Vec::new());
    for grid in &grids {
        let fall = |column: Grid| {
            let mut floor = 0;
            pile.look_back(column.bounds, Z, |below, _| floor = floor.max(tops[below]));
            let top = floor + column.bounds.side(Z);
            tops.push(top);
            Grid {
                bounds: column.bounds.spanning(Z, floor, top),
                ..column
            }
        };
        let fallen: Vec<Grid> = columns(grid).map(fall).collect();
        let Cuboid { low, high } = fallen.first()?.bounds;
        if fallen.iter().all(|column| column.bounds.low[Z] == low[Z]) {
            settled.push(Grid {
                bounds: grid.bounds.spanning(Z, low[Z], high[Z]),
                ..*grid
            });
        } else {
            settled.extend(fallen);
        }
    }
    Some(settled)
}

fn columns(grid: &Grid) -> impl Iterator<Item = Grid> {
    let Cuboid { low, high } = grid.bounds;
    let lowest = grid.boxes().take_while(move |body| body.low[Z] == low[Z]);
    lowest.map(move |body| Grid {
        bounds: body.spanning(Z, low[Z], high[Z]),
        ..*grid
    })
}
