//! The best packing so far, and the bound that no packing passes.

use common::search::Stop;

use super::model::{Model, NONE, Piece};

/// A gap below this share of the bound is closed in one search.
const NARROW_GAP: i64 = 400;

#[derive(Clone)]
pub(super) struct BestPacking {
    pub(super) pieces: Vec<Piece>,
    /// [`NONE`] until a packing has the least counts.
    pub(super) value: i64,
    /// Below 0 once it is proved that there is no packing.
    pub(super) bound: i64,
}

impl BestPacking {
    pub(super) fn new(model: &Model) -> Self {
        let unused = vec![0; model.stocks.len()];
        let owes_nothing = model.owed_area(&unused) == 0;
        Self {
            pieces: Vec::new(),
            value: if owes_nothing { 0 } else { NONE },
            bound: model.area_bound(&unused, model.area()),
        }
    }

    /// Takes a packing that keeps every rule, if it is better.
    pub(super) fn take(&mut self, pieces: &[Piece], value: i64) {
        if value > self.value {
            (self.pieces, self.value) = (pieces.to_vec(), value);
        }
    }

    pub(super) fn take_from(&mut self, other: &Self) {
        self.take(&other.pieces, other.value);
    }

    pub(super) fn limit(&mut self, bound: i64) {
        self.bound = self.bound.min(bound);
    }

    /// The value that a packing must pass to be of use.
    pub(super) fn to_beat(&self) -> i64 {
        self.value.max(-1)
    }

    pub(super) fn is_closed(&self) -> bool {
        self.bound <= self.to_beat()
    }

    /// Closes the gap from above. `search` looks for packings worth more than a target and returns a
    /// bound. A high target is quick to refute, so the bound falls even if the work runs out.
    pub(super) fn close(
        &mut self,
        mut search: impl FnMut(&mut Self, i64) -> Result<i64, Stop>,
    ) -> Result<(), Stop> {
        while !self.is_closed() {
            let gap = self.bound - self.to_beat();
            let target =
                (self.bound - (gap / 3).max(self.bound / NARROW_GAP).max(1)).max(self.to_beat());
            let bound = search(self, target)?;
            self.limit(bound);
        }
        Ok(())
    }
}
