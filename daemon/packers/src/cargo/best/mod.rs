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
mod prices;
mod rounds;
mod shortlist;
mod spaces;
mod styles;
mod trials;
mod tuning;

pub(super) use spaces::Spaces;

use super::model::{Model, Plan};
use crate::Budget;
use builder::Builder;
use catalog::Catalog;
use fleet::Fleet;
use load::Load;
use meter::Meter;
use prices::Prices;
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
    Rounds::new(model, meter, best, seed).run()
}

fn first_answer(model: &Model, meter: &mut Meter) -> Fleet {
    let style = styles::first(model);
    let catalog = Catalog::of_grids(model, &style.recipe);
    let prices = Prices::by_volume(model);
    let mut builder = Builder::new(model, &catalog, &style, &prices.each);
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
