//! Block building with beam search over maximal spaces, in ever wider rounds.

mod balance;
mod beam;
mod bounds;
mod builder;
mod catalog;
mod choose;
mod contact;
mod fleet;
mod limits;
mod load;
mod meter;
mod spaces;
mod styles;
mod trials;
mod tuning;

pub(super) use spaces::Spaces;

use super::model::{Model, Plan};
use crate::Budget;
use crate::random::Random;
use beam::Beam;
use builder::Builder;
use catalog::Catalog;
use fleet::Fleet;
use load::Load;
use meter::Meter;
use tuning::{FIRST, MAX_WIDTH, Style};

/// The first answer and the effort it took: always the best-scored block, never a second thought.
pub(super) fn greedy(model: &Model, budget: Budget) -> (Plan, u64) {
    let mut meter = Meter::new(budget);
    (first_answer(model, &mut meter).plan, meter.finished())
}

/// The best plan found and the effort it took.
pub(super) fn search(model: &Model, seed: u64, budget: Budget) -> (Plan, u64) {
    let mut meter = Meter::new(budget);
    let best = first_answer(model, &mut meter);
    let mut search = Search { model, meter, best };
    search.widen(Random::new(seed));
    (search.best.plan, search.meter.finished())
}

fn first_answer(model: &Model, meter: &mut Meter) -> Fleet {
    let catalog = Catalog::of_grids(model, &FIRST.recipe);
    let mut builder = Builder::new(model, &catalog, &FIRST);
    let mut fleet = Fleet::new(model);
    while fleet.wants_more(model) && meter.pay(&mut builder.work) {
        let mut load = Load::new(model, &catalog, &fleet.stock);
        builder.work += catalog.ranked.len();
        while builder.step(&mut load) && meter.pay(&mut builder.work) {}
        if !fleet.add(model, &load.grids(&catalog)) {
            break;
        }
    }
    meter
        .budget
        .report(meter.finished(), fleet.utilisation(model));
    fleet
}

struct Search<'a> {
    model: &'a Model,
    meter: Meter<'a>,
    best: Fleet,
}

impl Search<'_> {
    fn widen(&mut self, mut random: Random) -> Option<()> {
        self.go_on()?;
        let mut runners = Vec::new();
        for style in styles::styles(self.model) {
            runners.push((
                Catalog::new(self.model, &style.recipe, self.meter.budget)?,
                style,
            ));
        }
        let mut width = 1;
        loop {
            let mut was_cut = false;
            for (catalog, style) in &runners {
                was_cut |= self.round(catalog, &styles::jittered(*style, &mut random), width);
                self.go_on()?;
            }
            was_cut.then_some(())?;
            width = (width * 3).div_ceil(2).min(MAX_WIDTH);
        }
    }

    /// `None` once the meter has stopped or nothing better is possible.
    fn go_on(&mut self) -> Option<()> {
        let (model, best) = (self.model, &self.best);
        let is_full = best.volume(model) >= bounds::most_volume(model);
        let is_few =
            best.volume_left(model) > 0.0 || best.plan.len() <= bounds::fewest_containers(model);
        (self.meter.allowed() > 0 && !(is_full && is_few)).then_some(())
    }

    /// Fills every container with a beam of `width`. Returns whether that left choices untried.
    fn round(&mut self, catalog: &Catalog, style: &Style, width: usize) -> bool {
        let (model, budget) = (self.model, self.meter.budget);
        let (mut fleet, mut was_cut) = (Fleet::new(model), false);
        let known = self.best.utilisation(model);
        let report = |effort: u64, volume: f64| {
            let alone = if model.containers == 1 {
                volume / model.hold.volume()
            } else {
                0.0
            };
            budget.report(effort, known.max(alone));
        };
        while fleet.wants_more(model) && self.meter.allowed() > 0 {
            let enough = fleet.volume_left(model).min(model.hold.volume());
            let mut beam = Beam::new(Builder::new(model, catalog, style), width);
            beam.run(&fleet.stock, enough, &mut self.meter, report);
            was_cut |= beam.was_cut;
            if !fleet.add(model, &beam.best.grids(catalog)) {
                break;
            }
        }
        if fleet.merit(model) > self.best.merit(model) {
            self.best = fleet;
        }
        was_cut
    }
}
