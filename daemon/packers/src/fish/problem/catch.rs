//! What the cell has seen of the current catch.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::Fish;

/// About five layers: enough to know the spread, and soon replaced when the catch changes.
const REMEMBERED: usize = 96;

/// The sizes of the latest fish, from which the search draws those yet to come.
///
/// Its JSON is stored, so every later release must read it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Catch {
    /// Length and width in whole millimetres, oldest first.
    recent: VecDeque<[u16; 2]>,
}

impl Catch {
    /// Notes a fish that was placed.
    pub fn learn(&mut self, fish: Fish) {
        self.recent
            .push_back([fish.length, fish.width].map(|size| size.round() as u16));
        self.recent
            .drain(..self.recent.len().saturating_sub(REMEMBERED));
    }

    /// The remembered fish, newest first, without their heights.
    pub(in crate::fish) fn recent(&self) -> impl Iterator<Item = Fish> {
        let sizes = self.recent.iter().rev().take(REMEMBERED);
        let sizes = sizes.map(|sizes| sizes.map(|size| f64::from(size.max(1))));
        sizes.map(|[length, width]| Fish {
            length,
            width,
            height: 0.0,
        })
    }
}
