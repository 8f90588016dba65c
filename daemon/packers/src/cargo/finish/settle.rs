//! Lets boxes fall that a `support` of 0 allows to float.

use crate::cargo::Access;
use crate::cargo::model::{Grid, Model, Plan};
use crate::physics::{Cuboid, Pile, Z};
use crate::sort;

/// Falling keeps every box over the same boxes, so only the door and a height envelope forbid it.
pub(in crate::cargo) fn settle(model: &Model, plan: Plan) -> Plan {
    if model.support > 0.0 || model.access == Access::Door || model.envelope[Z].is_some() {
        return plan;
    }
    let settled = |grids: Vec<Grid>| drop_columns(model, &grids).unwrap_or(grids);
    plan.into_iter().map(settled).collect()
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
