//! The loads of all containers, filled one after another.

use super::tuning::VOLUME_OVER_THRIFT;
use crate::cargo::model::Grid;
use crate::cargo::shipment::{Group, Shipment, Stowed};

#[derive(Clone)]
pub(super) struct Plan<'a> {
    shipment: &'a Shipment,
    pub(super) loads: Vec<Stowed>,
    /// The boxes left of each kind.
    pub(super) stock: Vec<u32>,
    /// The containers used of each model.
    used: Vec<usize>,
    /// For each group, whether one container holds all of it.
    pub(super) is_whole: Vec<bool>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(shipment: &'a Shipment) -> Self {
        Self {
            shipment,
            loads: Vec::new(),
            stock: shipment.stock.clone(),
            used: vec![0; shipment.models.len()],
            is_whole: vec![false; shipment.groups.len()],
        }
    }

    /// Adds a container, if one is left and the stock has these boxes.
    pub(super) fn add(&mut self, model: usize, grids: &[Grid]) -> bool {
        let own = &self.shipment.models[model];
        let counts = own.counts(grids);
        let is_in_stock = counts
            .iter()
            .zip(&self.stock)
            .all(|(count, left)| count <= left);
        if !is_in_stock || !self.has_spare(model) {
            return false;
        }
        debug_assert!(grids.iter().all(|grid| own.hold.contains(&grid.bounds)));
        self.stock
            .iter_mut()
            .zip(&counts)
            .for_each(|(left, count)| *left -= count);
        for (group, is_whole) in self.shipment.groups.iter().zip(&mut self.is_whole) {
            let has_all = group
                .kinds
                .iter()
                .all(|&kind| counts[kind] == self.shipment.stock[kind]);
            *is_whole |= has_all && group.may_fit;
        }
        self.used[model] += 1;
        let grids = grids.to_vec();
        self.loads.push(Stowed { model, grids });
        true
    }

    pub(super) fn has_spare(&self, model: usize) -> bool {
        self.used[model] < self.shipment.models[model].containers
            && self.loads.len() < self.shipment.containers
    }

    pub(super) fn is_complete(&self) -> bool {
        self.stock.iter().all(|&count| count == 0)
    }

    pub(super) fn volume_left(&self) -> f64 {
        self.shipment.common().volume_of(&self.stock)
    }

    pub(super) fn volume(&self) -> f64 {
        let kinds = self.shipment.stock.iter().zip(&self.stock);
        let counts: Vec<u32> = kinds.map(|(all, left)| all - left).collect();
        self.shipment.common().volume_of(&counts)
    }

    pub(super) fn cost(&self) -> f64 {
        let models = self.shipment.models.iter().zip(&self.used);
        models.map(|(model, &used)| model.cost * used as f64).sum()
    }

    pub(super) fn utilisation(&self) -> f64 {
        let rooms = self
            .loads
            .iter()
            .map(|load| self.shipment.models[load.model].room);
        self.volume() / rooms.sum::<f64>().max(1.0)
    }

    /// How many groups are loaded in parts, of those that `fit` one container.
    pub(super) fn needless_splits(&self, fit: &[bool]) -> usize {
        let has_begun = |group: &Group| {
            group
                .kinds
                .iter()
                .any(|&kind| self.stock[kind] < self.shipment.stock[kind])
        };
        let groups = self.shipment.groups.iter().zip(&self.is_whole).zip(fit);
        groups
            .filter(|((group, is_whole), fits)| **fits && !**is_whole && has_begun(group))
            .count()
    }

    /// Greater is better: fewer splits of the groups that `fit`, then more volume, less cost, fewer
    /// containers, and less in the last of them.
    pub(super) fn merit(&self, fit: &[bool]) -> [f64; 4] {
        let containers = self.loads.len() as f64 + self.last_share();
        [
            -(self.needless_splits(fit) as f64),
            self.volume(),
            -self.cost(),
            -containers,
        ]
    }

    /// Volume and cost as one number, which can be averaged.
    pub(super) fn standing(&self) -> f64 {
        let costs = self.shipment.models.iter().map(|model| model.cost);
        let dearest = costs.fold(f64::MIN_POSITIVE, f64::max);
        VOLUME_OVER_THRIFT * self.volume() / self.shipment.largest_room()
            - self.cost() / dearest
            - self.last_share()
    }

    fn last_share(&self) -> f64 {
        self.loads.last().map_or(0.0, |last| {
            let model = &self.shipment.models[last.model];
            model.volume(&last.grids) / model.room
        })
    }
}
