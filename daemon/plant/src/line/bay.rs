//! A place for one container within the robot's reach.

use std::ops::Not;

use serde::{Deserialize, Serialize};

use super::conflict::Conflict;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Bay<Contents> {
    /// The container's name, given when the first command names it.
    pub(crate) container: Option<String>,
    #[serde(flatten)]
    pub(crate) contents: Contents,
    #[serde(flatten)]
    pub(crate) numbers: TubNumbers,
    #[serde(flatten)]
    pub(super) levels: Levels,
    /// What the plant has reported against this record, each with its published cause.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) conflicts: Vec<(Conflict, String)>,
    /// The container may hold anything, and has to leave.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub(super) unknown: bool,
    /// The number of the last item that went in.
    #[serde(default)]
    pub(super) last_item: u64,
}

/// The containers' own numbers, as a reader gave them.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct TubNumbers {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) tub: Option<String>,
    /// That of the container which takes this one's place. It equals `tub` while a first number,
    /// read after packing began, may be either's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) next_tub: Option<String>,
    /// That of the one which the truck has reported taken away.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) removed_tub: Option<String>,
}

/// What is needed to judge the next reading of the level sensor.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Levels {
    /// The level has been corrected since the last item.
    #[serde(skip_serializing_if = "Not::not")]
    pub(super) is_levelled: bool,
    /// The sum of the corrections that no person has confirmed.
    pub(super) corrected_by: f64,
    /// What the last item added, which a reading may be too old to show.
    pub(super) last_rise: f64,
}

impl<Contents> Bay<Contents> {
    pub(super) fn new(contents: Contents) -> Self {
        Self {
            container: None,
            contents,
            numbers: TubNumbers::default(),
            levels: Levels::default(),
            conflicts: Vec::new(),
            unknown: false,
            last_item: 0,
        }
    }
}

impl TubNumbers {
    /// The container is still in use, so a number that was either's is its own.
    pub(super) fn settle(&mut self) {
        self.next_tub = None;
    }

    /// Takes out those of the next container.
    pub(super) fn hand_over(&mut self, by_truck: bool) -> Self {
        let mut tub = self.next_tub.take();
        if tub == self.tub {
            // A person who swaps a container scans the new one before saying so.
            *(if by_truck { &mut tub } else { &mut self.tub }) = None;
        }
        Self {
            tub,
            next_tub: None,
            removed_tub: self.tub.clone().filter(|_| by_truck),
        }
    }
}
