//! The loads of all containers, filled one after another.

use super::tuning::VOLUME_OVER_THRIFT;
use crate::cargo::model::{Grid, Model, Plan};

#[derive(Clone)]
pub(super) struct Fleet {
    pub(super) plan: Plan,
    /// The boxes left of each kind.
    pub(super) stock: Vec<u32>,
}

impl Fleet {
    pub(super) fn new(model: &Model) -> Self {
        Self {
            plan: Vec::new(),
            stock: model.kinds.iter().map(|kind| kind.count).collect(),
        }
    }

    /// Adds a container, and more like it while the stock lasts. False if it is empty.
    pub(super) fn add(&mut self, model: &Model, grids: &[Grid]) -> bool {
        while !grids.is_empty() && self.plan.len() < model.containers {
            let mut stock = self.stock.clone();
            for grid in grids {
                match stock[grid.kind].checked_sub(grid.count()) {
                    Some(left) => stock[grid.kind] = left,
                    None => return true,
                }
            }
            debug_assert!(grids.iter().all(|grid| model.hold.contains(&grid.bounds)));
            self.stock = stock;
            self.plan.push(grids.to_vec());
        }
        !grids.is_empty()
    }

    pub(super) fn wants_more(&self, model: &Model) -> bool {
        self.plan.len() < model.containers && self.stock.iter().any(|&count| count > 0)
    }

    pub(super) fn volume_left(&self, model: &Model) -> f64 {
        let kinds = model.kinds.iter().zip(&self.stock);
        kinds
            .map(|(kind, &count)| kind.volume * f64::from(count))
            .sum()
    }

    pub(super) fn volume(&self, model: &Model) -> f64 {
        let kinds = model.kinds.iter().zip(&self.stock);
        kinds
            .map(|(kind, &left)| kind.volume * f64::from(kind.count - left))
            .sum()
    }

    pub(super) fn utilisation(&self, model: &Model) -> f64 {
        self.volume(model) / model.hold.volume() / self.plan.len().max(1) as f64
    }

    /// Greater is better: more volume, then fewer containers, then less in the last of them.
    pub(super) fn merit(&self, model: &Model) -> (f64, f64) {
        let last = self.plan.last().into_iter().flatten();
        let last_share = last.map(|grid| grid.bounds.volume()).sum::<f64>() / model.hold.volume();
        (self.volume(model), -(self.plan.len() as f64) - last_share)
    }

    /// The merit as one number, which can be averaged.
    pub(super) fn standing(&self, model: &Model) -> f64 {
        let (volume, thrift) = self.merit(model);
        VOLUME_OVER_THRIFT * volume / model.hold.volume() + thrift
    }
}
