//! The problem and its validation.

mod catch;
mod container;
mod figures;
mod fish;
mod lone;
pub(super) mod outline;
mod rules;
mod situation;
mod stack;
mod surface;

pub use catch::Catch;
pub use container::Container;
pub use figures::{LayerFigures, Rating, quality};
pub use fish::{Fish, Pose};
pub(super) use lone::lone_pose;
pub use rules::Rules;
pub use situation::{Before, Decision, MAX_LOOKAHEAD, MAX_STACKS, Situation};
pub use stack::Stack;
