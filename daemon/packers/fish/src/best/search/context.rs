//! What every part of one search shares.

use common::Budget;

use crate::best::greedy::{Greedy, Valued};
use crate::best::shape::Shape;

pub(super) struct Search<'a> {
    pub(super) greedy: Greedy<'a>,
    pub(super) budget: Budget<'a>,
    /// The fish on the belt.
    pub(super) ahead: Vec<Shape>,
    /// What replaces a closed layer, when other open containers make that matter.
    pub(super) fresh: Option<Valued>,
}
