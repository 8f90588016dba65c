//! A pool of single sheets, the search for better ones, and plans that repeat them.

use std::collections::BTreeMap;
use std::sync::Arc;

use common::search::{Budget, Stop, parallel, poll, sort};

use super::greedy;
use super::planner::Planner;
use super::sheets::{Counts, Plan, Sheet, tally};
use super::simplex::{self, Column};
use crate::model::{Model, Pose};
use crate::polygon::{Filler, PreparedParts, Wish};
use crate::tuning::{MAX_WORKERS, PRICE_JITTER, WORKERS};
use crate::worker::do_share;
use crate::{first_fit, shelves};

/// The most sheets in the pool. Those furthest from being chosen go first.
const POOL: usize = 1500;
/// The most units between two plans.
const UNITS_A_PLAN: usize = 60;
/// The most times that the program is solved for one plan. The rest is placed by first fit.
const ROUNDINGS: usize = 24;
/// What a copy costs that is on no sheet, in the costs of the dearest sheet.
const PENALTY: f64 = 100.0;
/// The share of its price that a copy has from its area alone, so that no gap stays empty.
const AREA_SHARE: f64 = 0.1;

pub(super) struct Patterns<'a> {
    parts: &'a PreparedParts<'a>,
    model: &'a Model,
    /// By size and counts.
    pool: BTreeMap<(usize, Counts), Arc<Sheet>>,
    fillers: Vec<Filler<'a>>,
    phases: usize,
    /// What the last phase's mix cost.
    cost: f64,
}

/// The cheapest way to cover some counts, if sheets could be cut in fractions.
struct Mix {
    /// Each sheet of the pool, how often it is cut, and by how much it is too dear to be.
    sheets: Vec<(Arc<Sheet>, f64, f64)>,
    values: Vec<f64>,
    cost: f64,
}

/// One unit of work.
pub(super) fn prepare<'a>(planner: &mut Planner<'a>) -> Result<PreparedParts<'a>, Stop> {
    planner.allowed()?;
    let most = planner.best.runs.iter().map(|run| run.0.poses.len()).max();
    let parts = PreparedParts::new(planner.model, most.unwrap_or(1), planner.meter.budget)?;
    planner.count(1);
    Ok(parts)
}

impl<'a> Patterns<'a> {
    pub(super) fn new(
        parts: &'a PreparedParts<'a>,
        planner: &Planner<'a>,
        sheets: impl Iterator<Item = Arc<Sheet>>,
    ) -> Self {
        let model = planner.model;
        let mut patterns = Self {
            parts,
            model,
            pool: BTreeMap::new(),
            fillers: Vec::new(),
            phases: 0,
            cost: f64::MAX,
        };
        sheets.for_each(|sheet| patterns.add(sheet));
        // An empty sheet of each size lets the search begin on one that no plan has used.
        (0..model.stock.len()).for_each(|stock| patterns.add(Sheet::new(model, stock, Vec::new())));
        patterns
    }

    fn add(&mut self, sheet: Arc<Sheet>) {
        self.pool
            .entry((sheet.stock, sheet.counts.clone()))
            .or_insert(sheet);
    }

    /// One phase. Says whether the pool has become clearly better.
    pub(super) fn search(&mut self, planner: &mut Planner, units: usize) -> Result<bool, Stop> {
        planner
            .best
            .runs
            .iter()
            .for_each(|run| self.add(Arc::clone(&run.0)));
        self.phases += 1;
        let workers = (units / 8 * WORKERS).clamp(2 * WORKERS, MAX_WORKERS);
        while self.fillers.len() < workers {
            self.fillers.push(Filler::new(self.parts, planner.random()));
        }
        let (before, mut done) = (self.cost, 0);
        while done < units {
            let goal = units.min(done + UNITS_A_PLAN.max(units / 8));
            while done < goal {
                done += self.round(planner, workers)?;
            }
            planner.allowed()?;
            let plan = self.plan(planner.meter.budget)?;
            planner.offer(plan);
            planner.count(1);
        }
        // A small order gains only from whole sheets, which shrinking finds as well.
        let sheets = planner.best.sheets().count() as f64;
        Ok((before - self.cost) * sheets > 0.1 * self.cost || sheets > 50.0)
    }

    /// Returns the units done.
    fn round(&mut self, planner: &mut Planner, workers: usize) -> Result<usize, Stop> {
        let (model, budget) = (self.model, planner.meter.budget);
        let units = (workers / WORKERS).min(planner.allowed()?);
        let Mix {
            mut sheets,
            mut values,
            cost,
        } = self.mix(&Plan::default());
        self.cost = cost;
        sort::rising(&mut sheets, |&(_, amount, excess)| {
            excess - 1e-6 * amount.min(1.0)
        });
        for (sheet, ..) in sheets.split_off(POOL.min(sheets.len())) {
            self.pool.remove(&(sheet.stock, sheet.counts.clone()));
        }
        let worth: f64 = model
            .kinds
            .iter()
            .zip(&values)
            .map(|(kind, value)| value * kind.count as f64)
            .sum();
        let mut random = planner.random();
        for (value, kind) in values.iter_mut().zip(&model.kinds) {
            *value += AREA_SHARE * (worth * kind.area / model.area - *value);
            *value *= 1.0 + PRICE_JITTER * (2.0 * random.unit() - 1.0);
        }
        // Those in use and their nearest rivals, and the best few of every size.
        let in_use = sheets.iter().filter(|sheet| sheet.1 > 0.0).count();
        let best_of = |stock| {
            sheets
                .iter()
                .filter(move |sheet| sheet.0.stock == stock)
                .take(2)
        };
        let starts = sheets
            .iter()
            .take(3 * in_use)
            .chain((0..model.stock.len()).flat_map(best_of));
        let value = |poses: &[Pose]| poses.iter().map(|pose| values[pose.kind]).sum::<f64>();
        let wish = Wish {
            values: &values,
            sheets: starts
                .map(|(sheet, ..)| (sheet.stock, &sheet.poses[..], value(&sheet.poses)))
                .collect(),
            is_known: &|stock, kinds| self.pool.contains_key(&(stock, tally(kinds))),
            persistence: 1 + self.phases / 4,
        };
        let found = parallel::try_map(&mut self.fillers[..units * WORKERS], |filler| {
            let mut found = Vec::new();
            do_share(budget, || filler.step(&wish, &mut found)).map(|()| found)
        })?;
        for (stock, poses) in found.into_iter().flatten() {
            self.add(Sheet::new(model, stock, poses));
        }
        planner.count(units);
        Ok(units)
    }

    /// For the copies and the stock that `plan` leaves.
    fn mix(&self, plan: &Plan) -> Mix {
        let (model, kinds) = (self.model, self.model.kinds.len());
        let left = left_by(plan, model);
        let dearest = model
            .stock
            .iter()
            .map(|size| size.cost)
            .fold(f64::MIN_POSITIVE, f64::max);
        let largest = model
            .stock
            .iter()
            .map(|size| size.area())
            .fold(0.0, f64::max);
        let free = |stock: usize| {
            model.stock[stock]
                .count
                .saturating_sub(plan.used(stock))
                .min(model.copies())
        };
        let sides: Vec<f64> = left
            .iter()
            .copied()
            .chain((0..model.stock.len()).map(free))
            .map(|count| count as f64)
            .collect();
        let unplaced = |kind: usize| PENALTY * (0.01 + model.kinds[kind].area / largest);
        let slack = |row: usize| {
            (
                if row < kinds { unplaced(row) } else { 0.0 },
                vec![(row, 1.0)],
            )
        };
        let surplus = |row: usize| (0.0, vec![(row, -1.0)]);
        let mut columns: Vec<Column> = (0..sides.len())
            .map(slack)
            .chain((0..kinds).map(surplus))
            .collect();
        let first_sheet = columns.len();
        columns.extend(self.pool.values().map(|sheet| {
            let size = model.stock[sheet.stock];
            let copies = sheet
                .counts
                .iter()
                .map(|&(kind, count)| (kind, count.min(left[kind]) as f64));
            let entries = copies
                .filter(|entry| entry.1 > 0.0)
                .chain([(kinds + sheet.stock, 1.0)]);
            // Even sheets that cost nothing are used sparingly.
            (
                size.cost / dearest + 1e-3 * size.area() / largest,
                entries.collect(),
            )
        }));
        let optimum = simplex::solve(&columns, &sides);
        let excess = |(cost, entries): &Column| {
            1.0 - entries
                .iter()
                .map(|&(row, entry)| optimum.prices[row] * entry)
                .sum::<f64>()
                / cost
        };
        let sheets = self.pool.values().zip(&columns[first_sheet..]);
        let mut sheets: Vec<_> = sheets
            .map(|(sheet, column)| (Arc::clone(sheet), 0.0, excess(column)))
            .collect();
        for &(column, amount) in optimum
            .amounts
            .iter()
            .filter(|used| used.0 >= first_sheet && used.1 > 1e-6)
        {
            sheets[column - first_sheet].1 = amount;
        }
        Mix {
            sheets,
            values: optimum.prices[..kinds]
                .iter()
                .map(|price| price.max(0.0))
                .collect(),
            cost: optimum.cost,
        }
    }

    /// Rounds the mix to whole sheets, a few at a time.
    fn plan(&self, budget: Budget) -> Result<Plan, Stop> {
        let (model, mut plan) = (self.model, Plan::default());
        let mut stages = Vec::new();
        for _ in 0..ROUNDINGS {
            poll(budget)?;
            let mut used = self.mix(&plan).sheets;
            used.retain(|sheet| sheet.1 > 0.0);
            sort::falling(&mut used, |sheet| sheet.1);
            if used.is_empty() {
                break;
            }
            if used[0].1 < 1.0 {
                stages.push(plan.clone());
            }
            for (rank, (sheet, amount, _)) in used.iter().enumerate() {
                let times = ((amount + 1e-6) as usize).max(usize::from(rank == 0));
                repeat(&mut plan, sheet, times, model);
            }
        }
        // First fit may place the last few sheets' worth better than the pool's sheets, with gaps, do.
        let stages = stages.into_iter().rev().take(3).chain([plan]);
        let pack = |part: &Model| match part.copies() <= 2000 {
            true => first_fit::pack(part, budget),
            false => Ok(shelves::pack(part)),
        };
        let plans = parallel::try_map(stages, |plan| {
            Ok(greedy::complete(plan, model, 0, &pack)?.arranged(model))
        })?;
        let better = |best: Plan, plan: Plan| if plan.beats(&best, model) { plan } else { best };
        plans.into_iter().reduce(better).ok_or(Stop)
    }
}

fn left_by(plan: &Plan, model: &Model) -> Vec<usize> {
    let placed = plan.counts(model);
    model
        .kinds
        .iter()
        .zip(placed)
        .map(|(kind, placed)| kind.count - placed)
        .collect()
}

/// Adds a sheet up to this many times, without the copies that are not needed.
pub(super) fn repeat(plan: &mut Plan, sheet: &Arc<Sheet>, mut times: usize, model: &Model) {
    while times > 0 {
        let left = left_by(plan, model);
        let trimmed = sheet.trimmed(model, &left);
        let whole = trimmed
            .counts
            .iter()
            .map(|&(kind, count)| left[kind] / count)
            .min();
        let Some(whole) = whole.map(|whole| whole.min(times)) else {
            return;
        };
        plan.add(trimmed, whole);
        times -= whole;
    }
}
