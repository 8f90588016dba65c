//! Plans that use up one size of sheet after another.

use std::sync::Arc;

use common::search::{Stop, sort};

use super::sheets::{Plan, Sheet};
use crate::model::{Model, Pose};

/// Lays out a problem with one size of material.
pub(super) type Pack<'a> = &'a (dyn Fn(&Model) -> Result<Vec<Pose>, Stop> + Sync);

/// Adds the copies that `plan` lacks: on the size that is `first` by its price for area, and then on the
/// others by theirs. What the stock cannot hold goes on sheets that are not there.
pub(super) fn complete(
    mut plan: Plan,
    model: &Model,
    first: usize,
    pack: Pack,
) -> Result<Plan, Stop> {
    let mut sizes: Vec<_> = (0..model.stock.len()).collect();
    sort::falling(&mut sizes, |&size| model.stock[size].area());
    sort::rising(&mut sizes, |&size| {
        (model.stock[size].cost / model.stock[size].area()) as f32 as f64
    });
    sizes[..=first].rotate_right(1);
    for is_limited in [true, false] {
        for &stock in &sizes {
            let free = match is_limited {
                true => model.stock[stock].count.saturating_sub(plan.used(stock)),
                false => usize::MAX,
            };
            let placed = plan.counts(model);
            let left: Vec<_> = (model.counts().iter().zip(placed))
                .map(|(all, placed)| all - placed)
                .collect();
            if free > 0 {
                let sheets = sheets_for(model, stock, &left, pack)?
                    .into_iter()
                    .take(free);
                sheets.for_each(|sheet| plan.add(sheet, 1));
            }
        }
    }
    if sizes.len() > 1 {
        move_last_to_cheaper(&mut plan, model, pack)?;
    }
    Ok(plan)
}

/// For those of the counts that fit this size.
fn sheets_for(
    model: &Model,
    stock: usize,
    counts: &[usize],
    pack: Pack,
) -> Result<Vec<Arc<Sheet>>, Stop> {
    let Some((part, places)) = model.only(stock, counts) else {
        return Ok(Vec::new());
    };
    let mut poses = pack(&part)?;
    poses
        .iter_mut()
        .for_each(|pose| pose.kind = places[pose.kind]);
    Ok(Sheet::all(model, stock, poses))
}

fn move_last_to_cheaper(plan: &mut Plan, model: &Model, pack: Pack) -> Result<(), Stop> {
    let mut rest = plan.clone();
    let last = Plan::of(rest.pop());
    let counts = last.counts(model);
    for stock in (0..model.stock.len()).filter(|&stock| last.used(stock) == 0) {
        let mut moved = rest.clone();
        sheets_for(model, stock, &counts, pack)?
            .into_iter()
            .for_each(|sheet| moved.add(sheet, 1));
        if moved.counts(model) == model.counts() && moved.beats(plan, model) {
            *plan = moved;
        }
    }
    Ok(())
}
