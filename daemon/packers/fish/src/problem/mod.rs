//! The problem and its validation.

pub(super) mod areas;
mod catch;
mod container;
mod figures;
mod fish;
mod lone;
mod outline;
mod piece;
mod placing_error;
mod rules;
mod situation;
mod stack;
mod surface;
mod tub;

pub use catch::Catch;
pub use container::Container;
pub use figures::{LayerFigures, Rating, quality};
pub use fish::{Fish, Pose};
pub(super) use lone::lone_pose;
pub use outline::Outline;
pub use piece::Piece;
pub use placing_error::PlacingError;
pub use rules::Rules;
pub use situation::{Before, Decision, MAX_LOOKAHEAD, MAX_STACKS, Situation};
pub use stack::Stack;
pub use tub::Tub;
