//! The schedule packer against brute force, and on weeks whose best plan is known.

#![allow(clippy::unwrap_used)]

mod airtime;
mod best;
mod brute_force;
mod calendar;
mod checker;
mod habits;
mod habits_brute_force;
mod paper;
mod refusals;
mod weeks;

use packers::schedule::{Problem, Solution, solve};
use packers::{Budget, Method};
use serde_json::Value;

/// Far more than any proof here needs.
const AMPLE: u64 = 20_000;

fn problem(request: &Value) -> Problem {
    serde_json::from_value(request.clone()).unwrap()
}

fn solved(request: &Value, method: Method) -> Solution {
    solve(&problem(request), method, 0, Budget::new(AMPLE)).unwrap()
}

fn clock(minute: u32) -> String {
    format!("{:02}:{:02}", minute / 60, minute % 60)
}

/// Each slot as `name day start`.
fn listing(solution: &Solution) -> Vec<String> {
    let slots = solution.slots.iter();
    slots
        .map(|slot| format!("{} {} {}", slot.name, slot.day, slot.start))
        .collect()
}
