//! The greedy plan: always the best-scored block, never a second thought.

use common::search::Meter;

use super::builder::Builder;
use super::catalog::Catalog;
use super::dispatch::Dispatch;
use super::filler::{Filler, Method};
use super::plan::Plan;
use super::prices::KindPrices;
use super::styles;
use crate::cargo::shipment::Shipment;

pub(super) fn first_answer<'a>(shipment: &'a Shipment, meter: &mut Meter) -> Plan<'a> {
    let (models, prices) = (&shipment.models, KindPrices::by_volume(shipment));
    let style = styles::first(models);
    let catalogs: Vec<Catalog> = models
        .iter()
        .map(|model| Catalog::of_grids(model, &style.recipe))
        .collect();
    let builders = (models.iter().zip(&catalogs))
        .map(|(model, catalog)| Builder::new(model, catalog, &style, &prices.each));
    let mut dispatch = Dispatch {
        shipment,
        filler: Filler::new(builders.collect(), Method::Greedy, meter),
        fit: &mut vec![false; shipment.groups.len()],
        random: None,
        pool: None,
    };
    let plan = dispatch.complete(Plan::new(shipment));
    meter.budget.report(meter.finished(), plan.utilisation());
    plan
}
