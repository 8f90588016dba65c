//! The ways in which the plant can contradict a bay's record.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Conflict {
    /// The plant may have worked on without this database.
    Records,
    /// The container left, and no truck was called.
    Left,
    /// One of the containers did, and nothing says which.
    WhichLeft,
    /// An item was reported where it cannot be built on.
    Pose,
    /// This level was measured.
    Level(f64),
    /// Another number was read.
    Tub,
}

impl Conflict {
    /// The state's `asks`.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Records => "records",
            Self::Left => "left",
            Self::WhichLeft => "which_left",
            Self::Pose => "pose",
            Self::Level(_) => "level",
            Self::Tub => "tub",
        }
    }

    /// Whether it is what a sensor reports of an ordinary swap by hand, so that a person's word of
    /// the swap is all that the line needs to go on.
    pub(super) fn ends_with_a_swap(self) -> bool {
        matches!(self, Self::Level(_) | Self::Tub)
    }
}
