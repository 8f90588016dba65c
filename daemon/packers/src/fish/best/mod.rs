//! The best method: learned judgement of poses and of free space, sharpened by search.
//!
//! [`space`] tracks what is left of the floor, [`poses`] finds where a fish can lie in it,
//! [`learned`] judges those poses, [`greedy`] joins the three into one step, and [`search`] looks
//! many steps ahead.

mod greedy;
mod lanes;
mod learned;
mod poses;
mod search;
mod setting;
mod shape;
mod space;
#[cfg(test)]
mod tests;
#[cfg(feature = "train")]
pub(super) mod train;
mod tuning;
mod vector;

pub(super) use search::search;
