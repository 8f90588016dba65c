//! The best method.

use super::{Decision, Situation};
use crate::Budget;

pub(super) fn search(situation: &Situation, _budget: Budget) -> Option<Decision> {
    super::decide::by_rows(situation)
}
