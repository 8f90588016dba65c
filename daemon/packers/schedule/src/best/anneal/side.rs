//! What a move takes from a block and brings to it.

use super::lineup::Lineup;
use crate::model::Model;

/// One of the two blocks of a move.
#[derive(Default)]
pub(super) struct Side {
    pub(super) block: usize,
    /// Places in its order.
    pub(super) leaving: Vec<usize>,
    /// Kinds.
    pub(super) arriving: Vec<usize>,
    pub(super) load: i32,
    pub(super) anchored: i32,
    pub(super) draft: Lineup,
}

impl Side {
    pub(super) fn begin(&mut self, block: usize, lineup: &Lineup) {
        self.leaving.clear();
        self.arriving.clear();
        (self.block, self.load, self.anchored) = (block, lineup.load, lineup.anchored);
    }

    /// Takes out the first show from `at` on that is still there, and gives its kind.
    pub(super) fn release(&mut self, lineup: &Lineup, at: usize) -> Option<usize> {
        let at = (at..lineup.kinds.len())
            .chain(0..at)
            .find(|at| !self.leaving.contains(at))?;
        self.leaving.push(at);
        self.load -= lineup.shows[at].minutes;
        self.anchored -= i32::from(lineup.shows[at].anchor.is_some());
        Some(lineup.kinds[at])
    }

    pub(super) fn receive(&mut self, model: &Model, kind: usize) {
        let rules = model.rules(kind);
        self.arriving.push(kind);
        self.load += rules.minutes;
        self.anchored += i32::from(rules.anchor_in(&model.blocks[self.block]).is_some());
    }

    /// Whether a show with this kind's name is among those that leave.
    pub(super) fn releases_namesake(&self, model: &Model, lineup: &Lineup, kind: usize) -> bool {
        let series = |kind: usize| model.rules(kind).series;
        self.leaving
            .iter()
            .any(|&at| series(lineup.kinds[at]) == series(kind))
    }
}
