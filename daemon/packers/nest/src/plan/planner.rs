//! The best plan so far, the count of finished work, and searches for a part of the order.

use std::sync::Arc;

use common::search::{Budget, Meter, Progress, Random, Stop, parallel};

use super::greedy;
use super::sheets::{Plan, Sheet};
use crate::best_layout::BestLayout;
use crate::model::{Model, Pose};
use crate::{best, first_fit, shelves};

/// The most sizes that are each tried as the first.
const FIRST_SIZES: usize = 6;

pub(super) struct Planner<'a> {
    pub(super) model: &'a Model,
    pub(super) meter: Meter<'a>,
    pub(super) best: Plan,
    random: Random,
    /// How many generators have been drawn.
    forks: u64,
}

impl<'a> Planner<'a> {
    pub(super) fn new(model: &'a Model, random: Random, budget: Budget<'a>) -> Self {
        let pack = |model: &Model| Ok(shelves::pack(model));
        let planner = Self {
            model,
            meter: Meter::new(budget),
            best: greedy::complete(Plan::default(), model, 0, &pack).unwrap_or_default(),
            random,
            forks: 0,
        };
        budget.report(0, planner.density());
        planner
    }

    fn density(&self) -> f64 {
        (self.model.area / self.best.area_used(self.model)).min(1.0)
    }

    pub(super) fn random(&mut self) -> Random {
        self.forks += 1;
        self.random.fork(1000 + self.forks)
    }

    /// How many more units may be started, if any.
    pub(super) fn allowed(&mut self) -> Result<usize, Stop> {
        let is_optimal = self.model.is_optimal(self.best.length(self.model));
        Some(self.meter.allowed())
            .filter(|&units| units > 0 && !is_optimal)
            .ok_or(Stop)
    }

    /// Counts finished units. Whatever an unfinished one has found must not be offered, so that the
    /// effort reached repeats the run.
    pub(super) fn count(&mut self, units: usize) {
        self.meter.count(units, units);
        self.meter
            .budget
            .report(self.meter.finished(), self.density());
    }

    /// Keeps it if it is the best so far, and says so.
    pub(super) fn offer(&mut self, plan: Plan) -> bool {
        debug_assert!(plan.counts(self.model) == self.model.counts());
        let is_better = plan.beats(&self.best, self.model);
        if is_better {
            self.best = plan;
        }
        is_better
    }

    /// One unit of work: first fit, beginning with each size in turn. Returns the sheets that it made.
    pub(super) fn try_first_fit(&mut self) -> Result<Vec<Arc<Sheet>>, Stop> {
        self.allowed()?;
        let (model, budget) = (self.model, self.meter.budget);
        let pack = |model: &Model| first_fit::pack(model, budget);
        let firsts = 0..model.stock.len().min(FIRST_SIZES);
        let plans = parallel::try_map(firsts, |first| {
            greedy::complete(Plan::default(), model, first, &pack)
        })?;
        let sheets = plans
            .iter()
            .flat_map(|plan| &plan.runs)
            .map(|run| Arc::clone(&run.0))
            .collect();
        for plan in plans {
            self.offer(plan);
        }
        self.count(1);
        Ok(sheets)
    }

    /// Searches the whole order as one layout. There must be one size of material.
    pub(super) fn search_whole(
        &mut self,
        units: usize,
        search: impl FnOnce(&Model, Random, &mut BestLayout) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (model, start) = (self.model, self.best.poses());
        let poses = self.run(model, start, units, true, search)?;
        self.offer(Plan::of(Sheet::all(model, 0, poses)));
        Ok(())
    }

    pub(super) fn shrink_whole(&mut self, units: usize, is_searched: bool) -> Result<(), Stop> {
        self.search_whole(units, |model, random, shortest| {
            best::search(model, &random, shortest, is_searched)
        })
    }

    /// The sheets of the shortest layout found for these counts on one size, from the poses of
    /// `start` if there are any. There are none if a kind does not fit.
    pub(super) fn search_part(
        &mut self,
        stock: usize,
        counts: &[usize],
        start: Option<Vec<Pose>>,
        units: usize,
    ) -> Result<Option<Plan>, Stop> {
        let is_whole = |(part, _): &(Model, _)| part.copies() == counts.iter().sum::<usize>();
        let Some((part, places)) = self.model.only(stock, counts).filter(is_whole) else {
            return Ok(None);
        };
        let is_searched = start.is_some() && part.copies() > 500;
        let own = |pose: Pose| Pose {
            kind: places.partition_point(|&place| place < pose.kind),
            ..pose
        };
        let start = start.map_or_else(
            || shelves::pack(&part),
            |poses| poses.into_iter().map(own).collect(),
        );
        let mut poses = self.run(&part, start, units, false, |model, random, shortest| {
            best::search(model, &random, shortest, is_searched)
        })?;
        poses
            .iter_mut()
            .for_each(|pose| pose.kind = places[pose.kind]);
        Ok(Some(Plan::of(Sheet::all(self.model, stock, poses))))
    }

    fn run(
        &mut self,
        model: &Model,
        start: Vec<Pose>,
        units: usize,
        is_whole: bool,
        search: impl FnOnce(&Model, Random, &mut BestLayout) -> Result<(), Stop>,
    ) -> Result<Vec<Pose>, Stop> {
        let units = units.clamp(1, self.allowed()?);
        let (outer, done, density) = (self.meter.budget, self.meter.finished(), self.density());
        let interrupt = || outer.interrupted();
        let listener = |Progress { effort, best, .. }| {
            if effort > 0 {
                outer.report(done + effort, if is_whole { best } else { density });
            }
        };
        let budget = Budget::new(units as u64)
            .until(&interrupt)
            .reporting(&listener);
        let mut shortest = BestLayout::new(model, budget, start);
        let _ = search(model, self.random(), &mut shortest);
        // A start that is the best already takes no work, but counts as a unit so that effort ends the search.
        let is_proved = model.is_optimal(shortest.length);
        let finished = (shortest.meter.finished() as usize).max(usize::from(is_proved));
        self.meter
            .count(finished, if is_proved { finished } else { units });
        (finished > 0).then_some(shortest.poses).ok_or(Stop)
    }
}
