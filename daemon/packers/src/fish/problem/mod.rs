//! The problem and its validation.

mod catch;
mod figures;
mod fish;
mod lone;
pub(super) mod outline;
mod rules;
mod situation;
mod stack;
mod surface;

pub use catch::Catch;
pub use figures::{LayerFigures, Rating, quality};
pub use fish::{Fish, Pose};
pub(super) use lone::lone_pose;
pub use rules::{Container, Rules};
pub use situation::{Before, Decision, Situation};
pub use stack::Stack;

use crate::Invalid;

/// Refuses a `value` outside `low..=high`, which includes one that is not a number.
fn require_within(
    field: &str,
    value: f64,
    [low, high]: [f64; 2],
    unit: &str,
) -> Result<(), Invalid> {
    if (low..=high).contains(&value) {
        return Ok(());
    }
    let cause = format!("must be from {low} to {high}{unit}, not {value}");
    Err(Invalid::new(field, cause))
}
