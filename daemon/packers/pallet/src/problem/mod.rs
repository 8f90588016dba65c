//! Boxes, pallets and rules, and their validation.

mod carton;
mod handling;
mod mix;
mod place;
mod rules;
mod situation;
mod stack;

pub use carton::Carton;
pub use handling::{Approach, Handling};
pub use mix::Mix;
pub use place::Place;
pub use rules::Rules;
pub use situation::{Decision, MAX_LOOKAHEAD, MAX_STACKS, Situation};
pub use stack::{MAX_BOXES, Stack};
