//! The greedy load: always the best-scored block, never a second thought.

use super::builder::Builder;
use super::catalog::Catalog;
use super::fleet::Fleet;
use super::load::Load;
use super::prices::KindPrices;
use super::{styles, tuning};
use crate::cargo::model::Model;
use crate::meter::Meter;

pub(super) fn first_answer(model: &Model, meter: &mut Meter) -> Fleet {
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
