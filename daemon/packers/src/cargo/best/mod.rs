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
mod prices;
mod rounds;
mod shortlist;
mod styles;
#[cfg(feature = "train")]
pub mod train;
mod trials;
mod tuning;

use super::model::{Model, Plan};
use crate::Budget;
use crate::meter::Meter;
use builder::Builder;
use catalog::Catalog;
use fleet::Fleet;
use load::Load;
use prices::KindPrices;
use rounds::Rounds;

/// The first answer and the effort it took: always the best-scored block, never a second thought.
pub(super) fn greedy(model: &Model, budget: Budget) -> (Plan, u64) {
    let mut meter = Meter::new(budget);
    (first_answer(model, &mut meter).plan, meter.finished())
}

/// The best plan found and the effort it took.
pub(super) fn search(model: &Model, seed: u64, budget: Budget) -> (Plan, u64) {
    let mut meter = Meter::new(budget);
    let best = first_answer(model, &mut meter);
    let (best, effort) = Rounds::new(model, meter, best, seed).run(styles::all(model));
    (best.plan, effort)
}

fn first_answer(model: &Model, meter: &mut Meter) -> Fleet {
    let style = styles::first(model);
    let catalog = Catalog::of_grids(model, &style.recipe);
    let prices = KindPrices::by_volume(model);
    let mut builder = Builder::new(model, &catalog, &style, &prices.each);
    let mut fleet = Fleet::new(model);
    while fleet.wants_more(model) && may_go_on(meter, &mut builder.work) {
        let mut load = Load::new(model, &catalog, &fleet.stock);
        builder.work += catalog.ranked.len();
        while builder.step(&mut load) && may_go_on(meter, &mut builder.work) {}
        if !fleet.add(model, &load.grids(&catalog)) {
            break;
        }
    }
    meter
        .budget
        .report(meter.finished(), fleet.utilisation(model));
    fleet
}

/// Whether the first answer may go on after `work` comparisons. A slice of them is a unit of work.
/// The first is free, and a slice once started is finished.
fn may_go_on(meter: &mut Meter, work: &mut usize) -> bool {
    if *work < tuning::SLICE {
        return true;
    }
    let granted = meter.allowed().min(1);
    meter.count(granted, 1);
    if granted > 0 {
        *work = 0;
    }
    granted > 0
}
