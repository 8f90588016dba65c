//! What the cell has seen of the boxes that come.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::Carton;

/// About four pallets: enough to know the rare large boxes, and soon replaced by another order.
const REMEMBERED: usize = 160;

/// The latest boxes, from which the search draws those yet to come.
///
/// Its JSON is stored, so every later release must read it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Mix {
    /// Oldest first.
    recent: VecDeque<Carton>,
}

impl Mix {
    /// Notes a box that was placed.
    pub fn learn(&mut self, carton: &Carton) {
        if carton.validate().is_ok() {
            self.recent.push_back(carton.clone());
        }
        while self.recent.len() > REMEMBERED {
            self.recent.pop_front();
        }
    }

    /// Newest first.
    pub(crate) fn recent(&self) -> impl Iterator<Item = &Carton> {
        self.recent.iter().rev().take(REMEMBERED)
    }
}
