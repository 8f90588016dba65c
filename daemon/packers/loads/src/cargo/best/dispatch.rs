//! Chooses each next container, and has it filled.

use common::search::Random;

use super::filler::{Filled, Filler};
use super::plan::Plan;
use super::pool::Pool;
use super::tuning::{LAST_CONTAINERS, TRYING_ANOTHER_TYPE};
use crate::cargo::shipment::Shipment;

pub(super) struct Dispatch<'a, 'b, 'c> {
    pub(super) shipment: &'c Shipment,
    pub(super) filler: Filler<'a, 'b>,
    /// For each group, whether it has been seen whole in a container.
    pub(super) fit: &'a mut [bool],
    /// Without it, every choice is the likeliest.
    pub(super) random: Option<&'a mut Random>,
    /// Hears of every load, chosen or not.
    pub(super) pool: Option<&'a mut Pool>,
}

impl<'c> Dispatch<'_, '_, 'c> {
    /// Adds containers to `plan` until the boxes, the containers or the effort run out.
    pub(super) fn complete(&mut self, mut plan: Plan<'c>) -> Plan<'c> {
        let shipment = self.shipment;
        let mut together: Vec<bool> = shipment.groups.iter().map(|group| group.may_fit).collect();
        if shipment.is_begun() && plan.loads.is_empty() {
            let filled = self.fill(0, &plan.stock, &together).unwrap_or_default();
            plan.add(0, &filled.grids);
        }
        // The best of the plans that a container which was not chosen would have ended.
        let mut ended: Option<Plan> = None;
        while !plan.is_complete() {
            let (mut offers, is_stopped) = self.offers(&plan, &together);
            for (model, filled) in offers.iter().filter(|_| offers.len() > 1) {
                let mut other = plan.clone();
                if other.add(*model, &filled.grids) && other.is_complete() {
                    ended = Some(self.better(other, ended));
                }
            }
            if offers.is_empty() {
                if is_stopped || !self.release_groups(&plan, &mut together) {
                    break;
                }
                continue;
            }
            let (model, filled) = offers.swap_remove(self.choose(&plan, &offers));
            let may_repeat =
                |plan: &Plan| shipment.models.len() == 1 || !is_near_end(shipment, plan);
            while plan.add(model, &filled.grids) && may_repeat(&plan) {}
        }
        self.better(plan, ended)
    }

    /// A load for each type of container that is left and takes anything, and whether the meter has stopped.
    fn offers(&mut self, plan: &Plan, together: &[bool]) -> (Vec<(usize, Filled)>, bool) {
        let mut offers = Vec::new();
        for model in (0..self.shipment.models.len()).filter(|&model| plan.has_spare(model)) {
            let Some(filled) = self.fill(model, &plan.stock, together) else {
                return (offers, true);
            };
            if !filled.grids.is_empty() {
                if let Some(pool) = &mut self.pool {
                    pool.add(self.shipment, model, &filled.grids);
                }
                offers.push((model, filled));
            }
        }
        (offers, false)
    }

    /// The offer with most worth for its cost. Near the end that may leave an awkward rest.
    fn choose(&mut self, plan: &Plan, offers: &[(usize, Filled)]) -> usize {
        if let Some(random) = self.random.as_mut().filter(|_| offers.len() > 1)
            && is_near_end(self.shipment, plan)
            && random.unit() < TRYING_ANOTHER_TYPE
        {
            return random.below(offers.len());
        }
        let value = |&offer: &usize| {
            let (model, Filled { worth, .. }) = &offers[offer];
            (worth / self.shipment.models[*model].cost, *worth)
        };
        let best = (0..offers.len()).reduce(|a, b| if value(&b) > value(&a) { b } else { a });
        best.unwrap_or(0)
    }

    /// Lets the groups that no container has taken whole be split. False if there are none.
    fn release_groups(&self, plan: &Plan, together: &mut [bool]) -> bool {
        let mut released = false;
        for ((together, fits), is_whole) in together.iter_mut().zip(&*self.fit).zip(&plan.is_whole)
        {
            released |= !fits && !is_whole && std::mem::take(together);
        }
        released
    }

    fn better(&self, plan: Plan<'c>, other: Option<Plan<'c>>) -> Plan<'c> {
        other
            .filter(|other| other.merit(self.fit) > plan.merit(self.fit))
            .unwrap_or(plan)
    }
}

fn is_near_end(shipment: &Shipment, plan: &Plan) -> bool {
    plan.volume_left() < LAST_CONTAINERS * shipment.largest_room()
}
