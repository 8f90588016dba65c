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
