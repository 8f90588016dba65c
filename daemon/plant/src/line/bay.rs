//! A place for one container within the robot's reach.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Bay<Contents> {
    /// The container's name, given when the first command names it.
    pub(crate) container: Option<String>,
    #[serde(flatten)]
    pub(crate) contents: Contents,
    /// The container may hold anything, and has to leave.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) unknown: bool,
    /// The number of the last item that went in.
    #[serde(default)]
    pub(super) last_item: u64,
}

impl<Contents> Bay<Contents> {
    pub(super) fn new(contents: Contents) -> Self {
        Self {
            container: None,
            contents,
            unknown: false,
            last_item: 0,
        }
    }
}
