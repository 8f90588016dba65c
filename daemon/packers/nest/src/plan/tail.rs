//! Searching some of a plan's sheets as a layout of their own.

use std::sync::Arc;

use common::search::Stop;

use super::planner::Planner;
use super::sheets::{Plan, Sheet};
use crate::model::Model;
use crate::tuning::{TAIL_COPIES, TAIL_SHEETS};

/// Shrinks the last sheets, and tries them on a size that would cost less.
pub(super) fn search(planner: &mut Planner, units: usize) -> Result<(), Stop> {
    let model = planner.model;
    let stock = planner.best.runs.last().map_or(0, |run| run.0.stock);
    let mut moves = Vec::new();
    for most in [1, 2, TAIL_SHEETS] {
        let (rest, tail) = split(&planner.best, most, |_| true);
        let is_new = most == 1 || tail.sheets().count() > most.min(3) - 1;
        let sizes =
            (0..model.stock.len()).filter(|&size| is_new && may_gain(&rest, &tail, size, model));
        moves.extend(sizes.map(|size| (most, size)));
    }
    planner.random().shuffle(&mut moves);
    moves.truncate(3);
    for &(most, size) in &moves {
        let (rest, tail) = split(&planner.best, most, |_| true);
        replace(planner, rest, &tail, size, units / (2 * moves.len()))?;
    }
    let stock = planner.best.runs.last().map_or(stock, |run| run.0.stock);
    let (rest, tail) = split(&planner.best, TAIL_SHEETS, |sheet| sheet.stock == stock);
    replace(planner, rest, &tail, stock, units).map(drop)
}

/// Shrinks all sheets of each size together. Says whether that gained.
pub(super) fn search_each_size(planner: &mut Planner, units: usize) -> Result<bool, Stop> {
    let (sizes, mut has_gained) = (planner.model.stock.len(), false);
    for stock in 0..sizes {
        let (own, rest): (Vec<_>, _) = planner
            .best
            .runs
            .iter()
            .cloned()
            .partition(|run| run.0.stock == stock);
        if !own.is_empty() {
            let own = Plan { runs: own }.arranged(planner.model);
            has_gained |= replace(planner, Plan { runs: rest }, &own, stock, units / sizes)?;
        }
    }
    Ok(has_gained)
}

/// The plan without its last sheets of those that are `wanted`, and those sheets.
fn split(plan: &Plan, most: usize, is_wanted: impl Fn(&Sheet) -> bool) -> (Plan, Plan) {
    let (wanted, others) = plan.runs.iter().cloned().partition(|run| is_wanted(&run.0));
    let (mut rest, mut tail) = (Plan { runs: wanted }, Vec::<Arc<Sheet>>::new());
    let copies = |tail: &[Arc<Sheet>]| tail.iter().map(|sheet| sheet.poses.len()).sum::<usize>();
    while tail.len() < most
        && (tail.len() < 2 || copies(&tail) < TAIL_COPIES)
        && let Some(sheet) = rest.pop()
    {
        tail.insert(0, sheet);
    }
    rest.runs.splice(0..0, others);
    (rest, Plan::of(tail))
}

/// Whether, by area, these sheets' parts could go on another size that is there and costs less.
fn may_gain(rest: &Plan, tail: &Plan, size: usize, model: &Model) -> bool {
    let area: f64 = tail.sheets().map(|sheet| sheet.area).sum();
    let needed = (area / model.stock[size].area()).ceil();
    let is_there = rest.used(size) + needed as usize <= model.stock[size].count;
    let is_cheaper = needed * model.stock[size].cost < tail.cost(model);
    let is_other = tail.sheets().any(|sheet| sheet.stock != size);
    is_there
        && is_other
        && (is_cheaper
            || tail
                .lacking(model)
                .chain(rest.lacking(model))
                .next()
                .is_some())
}

fn replace(
    planner: &mut Planner,
    mut rest: Plan,
    tail: &Plan,
    stock: usize,
    units: usize,
) -> Result<bool, Stop> {
    let start = tail
        .sheets()
        .all(|sheet| sheet.stock == stock)
        .then(|| tail.poses());
    let Some(found) = planner.search_part(stock, &tail.counts(planner.model), start, units)? else {
        return Ok(false);
    };
    found
        .runs
        .into_iter()
        .for_each(|(sheet, times)| rest.add(sheet, times));
    Ok(planner.offer(rest.arranged(planner.model)))
}
