//! What the cell has seen of the current catch.

use std::collections::VecDeque;

use common::geometry::Ring;
use serde::{Deserialize, Serialize};

use super::{Fish, Piece};

/// About five layers: enough to know the spread, and soon replaced when the catch changes.
const REMEMBERED: usize = 96;
/// Outlines are stored at every event, so they are fewer, and have few corners.
const OUTLINES_REMEMBERED: usize = 24;
const REMEMBERED_CORNERS: usize = 24;

/// The sizes of the latest fish, from which the search draws those yet to come.
///
/// Its JSON is stored, so every later release must read it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Catch {
    /// Length and width in whole millimetres, oldest first.
    recent: VecDeque<[u16; 2]>,
    /// In whole millimetres too.
    #[serde(default, skip_serializing_if = "VecDeque::is_empty")]
    outlines: VecDeque<Vec<[i16; 2]>>,
}

impl Catch {
    /// Notes a fish that was placed.
    pub fn learn(&mut self, fish: Fish) {
        self.recent
            .push_back([fish.length, fish.width].map(|size| size.round() as u16));
        self.recent
            .drain(..self.recent.len().saturating_sub(REMEMBERED));
    }

    /// The same for a fish that may have an outline.
    pub fn learn_piece(&mut self, piece: &Piece) {
        self.learn(piece.size);
        if let Some(outline) = piece.outline() {
            let corners = outline.simplified(REMEMBERED_CORNERS).into_iter();
            self.outlines.push_back(
                corners
                    .map(|corner| corner.map(|mm| mm.round() as i16))
                    .collect(),
            );
            self.outlines
                .drain(..self.outlines.len().saturating_sub(OUTLINES_REMEMBERED));
        }
    }

    pub(crate) fn outlines(&self) -> Vec<Ring> {
        let ring =
            |corners: &Vec<[i16; 2]>| corners.iter().map(|corner| corner.map(f64::from)).collect();
        self.outlines
            .iter()
            .rev()
            .take(OUTLINES_REMEMBERED)
            .map(ring)
            .collect()
    }

    /// The remembered fish, newest first, without their heights.
    pub(crate) fn recent(&self) -> impl Iterator<Item = Fish> {
        let sizes = self.recent.iter().rev().take(REMEMBERED);
        let sizes = sizes.map(|sizes| sizes.map(|size| f64::from(size.max(1))));
        sizes.map(|[length, width]| Fish {
            length,
            width,
            height: 0.0,
        })
    }
}
