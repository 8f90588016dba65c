//! What any search needs: a budget, a count of its work, random numbers, threads and sorts.

mod budget;
mod meter;
pub mod parallel;
mod random;
pub mod sort;

pub use budget::{Budget, Progress};
pub use meter::{Meter, STEPS_A_UNIT, Stop, poll};
pub use random::Random;
