//! Combines the loads of different rounds into a cheaper plan.
//!
//! Filling each container as well as possible can leave a rest that packs badly. With few kinds, the
//! loads seen so far are enough to search for a set that covers all boxes.

use std::collections::HashMap;

use common::search::{Budget, Stop, poll, sort};

use super::plan::Plan;
use super::tuning::{MAX_POOL, MAX_POOL_KINDS};
use crate::cargo::model::Grid;
use crate::cargo::shipment::Shipment;

#[derive(Default)]
pub(super) struct Pool {
    /// None has fewer boxes of every kind than another of its model.
    entries: Vec<Entry>,
    pub(super) has_changed: bool,
}

struct Entry {
    model: usize,
    counts: Vec<u32>,
    volume_per_cost: f64,
    grids: Vec<Grid>,
}

impl Pool {
    /// `None` where loads cannot be combined, or seldom to any use.
    pub(super) fn for_shipment(shipment: &Shipment) -> Option<Self> {
        let is_plain = shipment.groups.is_empty() && !shipment.is_begun();
        (is_plain && shipment.containers > 2 && shipment.stock.len() <= MAX_POOL_KINDS)
            .then(Self::default)
    }

    pub(super) fn add(&mut self, shipment: &Shipment, model: usize, grids: &[Grid]) {
        let own = &shipment.models[model];
        let counts = own.counts(grids);
        let covers = |more: &[u32], less: &[u32]| more.iter().zip(less).all(|(a, b)| a >= b);
        if self
            .entries
            .iter()
            .any(|other| other.model == model && covers(&other.counts, &counts))
        {
            return;
        }
        self.entries
            .retain(|other| other.model != model || !covers(&counts, &other.counts));
        let volume_per_cost = own.volume(grids) / own.cost;
        let place = self
            .entries
            .partition_point(|other| other.volume_per_cost >= volume_per_cost);
        let grids = grids.to_vec();
        self.entries.insert(
            place,
            Entry {
                model,
                counts,
                volume_per_cost,
                grids,
            },
        );
        self.entries.truncate(MAX_POOL);
        self.has_changed = true;
    }

    /// The start of a plan for all boxes that costs less than `cost`, if `steps` are enough to find one.
    /// It lacks the loads that have more boxes than were left.
    pub(super) fn combine<'a>(
        &mut self,
        shipment: &'a Shipment,
        cost: f64,
        steps: usize,
        budget: Budget,
    ) -> Result<Option<Plan<'a>>, Stop> {
        self.has_changed = false;
        let mut cover = Cover {
            shipment,
            entries: &self.entries,
            spare: shipment
                .models
                .iter()
                .map(|model| model.containers)
                .collect(),
            chosen: Vec::new(),
            failed: HashMap::new(),
            steps,
            budget,
        };
        if !cover.find(&shipment.stock, cost * (1.0 - 1e-9))? {
            return Ok(None);
        }
        let mut plan = Plan::new(shipment);
        for entry in cover.chosen {
            plan.add(entry.model, &entry.grids);
        }
        Ok(Some(plan))
    }
}

struct Cover<'a> {
    shipment: &'a Shipment,
    entries: &'a [Entry],
    /// The containers left of each model.
    spare: Vec<usize>,
    chosen: Vec<&'a Entry>,
    /// For each stock that was left, the most money that did not suffice for it.
    failed: HashMap<Vec<u32>, f64>,
    steps: usize,
    budget: Budget<'a>,
}

impl Cover<'_> {
    /// Depth first, the load that uses most of its cost first.
    fn find(&mut self, left: &[u32], money: f64) -> Result<bool, Stop> {
        let (models, common) = (&self.shipment.models, self.shipment.common());
        let share = |kind: &usize| f64::from(left[*kind]) * common.kinds[*kind].volume;
        // Some load must hold the kind of which most is left, so only those are tried.
        let most = (0..left.len())
            .filter(|&kind| left[kind] > 0)
            .max_by(|a, b| share(a).total_cmp(&share(b)));
        let Some(most) = most else {
            return Ok(true);
        };
        let is_hopeless = self.chosen.len() == self.shipment.containers
            || self.failed.get(left).is_some_and(|&tried| tried >= money);
        if self.steps < self.entries.len() || is_hopeless {
            return Ok(false);
        }
        self.steps -= self.entries.len();
        poll(self.budget)?;
        let volume = common.volume_of(left);
        let mut options = Vec::new();
        for entry in self.entries.iter().filter(|entry| entry.counts[most] > 0) {
            let used = common.kinds.iter().zip(left.iter().zip(&entry.counts));
            let used: f64 = used
                .map(|(kind, (left, has))| kind.volume * f64::from(*left.min(has)))
                .sum();
            let cost = models[entry.model].cost;
            let least_further = (volume - used) / self.entries[0].volume_per_cost;
            if self.spare[entry.model] > 0 && cost + least_further < money {
                options.push((used / cost, entry));
            }
        }
        sort::falling(&mut options, |option| option.0);
        for (_, entry) in options {
            let rest: Vec<u32> = left
                .iter()
                .zip(&entry.counts)
                .map(|(left, has)| left.saturating_sub(*has))
                .collect();
            self.spare[entry.model] -= 1;
            self.chosen.push(entry);
            if self.find(&rest, money - models[entry.model].cost)? {
                return Ok(true);
            }
            self.chosen.pop();
            self.spare[entry.model] += 1;
        }
        self.failed.insert(left.to_vec(), money);
        Ok(false)
    }
}
