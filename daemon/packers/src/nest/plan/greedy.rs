//! Plans that use up one size of sheet after another.

use std::sync::Arc;

use super::planner::Planner;
use super::sheets::{Plan, Sheet};
use crate::meter::Stop;
use crate::nest::first_fit;
use crate::nest::model::{Model, Pose};
use crate::{parallel, sort};

/// The most sizes that are each tried as the first.
const FIRST_SIZES: usize = 6;

/// Lays out a problem with one size of material.
pub(super) type Pack<'a> = &'a (dyn Fn(&Model) -> Result<Vec<Pose>, Stop> + Sync);

/// One unit of work: first fit, beginning with each size in turn. Returns the sheets that it made.
pub(super) fn offer(planner: &mut Planner) -> Result<Vec<Arc<Sheet>>, Stop> {
    planner.allowed()?;
    let (model, budget) = (planner.model, planner.meter.budget);
    let pack = |model: &Model| first_fit::pack(model, budget);
    let firsts = 0..model.stock.len().min(FIRST_SIZES);
    let plans = parallel::try_map(firsts, |first| {
        complete(Plan::default(), model, first, &pack)
    })?;
    let sheets = plans
        .iter()
        .flat_map(|plan| &plan.runs)
        .map(|run| Arc::clone(&run.0))
        .collect();
    for plan in plans {
        planner.offer(plan);
    }
    planner.count(1);
    Ok(sheets)
}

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
