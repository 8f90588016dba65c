//! packd's own method.

mod first;

use super::model::Model;
use super::{Problem, Solution, Status};
use crate::Budget;

pub(super) fn solve(problem: &Problem, model: &Model, _seed: u64, _budget: Budget) -> Solution {
    Solution::new(problem, model, &first::answer(model), Status::Feasible, 0)
}
