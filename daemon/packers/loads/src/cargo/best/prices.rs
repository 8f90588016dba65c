//! What each kind is worth to a beam, by sequential value correction.
//!
//! Filling each container as well as possible leaves the awkward boxes for the last ones. So the
//! kinds that ended in poorly filled containers cost more in the next round, and go in earlier.

use super::plan::Plan;
use super::tuning::{MAX_MARKUP, PRICE_RATE};
use crate::cargo::model::Grid;
use crate::cargo::shipment::{Shipment, Stowed};

pub(super) struct KindPrices {
    /// Of one box of each kind.
    pub(super) each: Vec<f64>,
}

impl KindPrices {
    pub(super) fn by_volume(shipment: &Shipment) -> Self {
        let each = shipment
            .common()
            .kinds
            .iter()
            .map(|kind| kind.volume)
            .collect();
        Self { each }
    }

    /// Moves each price towards the one at which its containers would count as full.
    pub(super) fn correct(&mut self, shipment: &Shipment, plan: &Plan) {
        let left_behind = |&count: &u32| MAX_MARKUP * f64::from(count);
        let mut markups: Vec<f64> = plan.stock.iter().map(left_behind).collect();
        for Stowed { model, grids } in &plan.loads {
            let price = |grid: &Grid| self.each[grid.kind] * f64::from(grid.count());
            let worth: f64 = grids.iter().map(price).sum();
            let markup = (shipment.models[*model].capacity()[0] / worth).min(MAX_MARKUP);
            for grid in grids {
                markups[grid.kind] += markup * f64::from(grid.count());
            }
        }
        for ((price, &count), markups) in self.each.iter_mut().zip(&shipment.stock).zip(markups) {
            if count > 0 {
                let change = PRICE_RATE * (markups / f64::from(count) - 1.0);
                *price = (*price * (1.0 + change)).min(shipment.largest_room());
            }
        }
    }
}
