//! The best method: learned judgement of poses and of free space, sharpened by search.
//!
//! [`space`] tracks what is left of the floor, [`poses`] finds where a fish can lie in it,
//! [`learned`] judges those poses, [`greedy`] joins the three into one step, and [`search`] looks
//! many steps ahead.
//!
//! | Step | Does |
//! |---|---|
//! | Free space | Keeps what is left of the floor as polygons, without the passages and pockets that are too small for any fish seen lately |
//! | Poses | Lays each side of the fish flush on each edge and slides it to contact. Where only a slightly smaller fish fits, it eases the real one until its overlap is about half the limit |
//! | Score | A small network ranks the poses by the gaps around them |
//! | Value | A second network predicts, from the corners of the free space, how much more the layer will take. The greedy step picks the most valuable of the four best-scored poses |
//! | Nudging | Climbs from the best poses to more valuable ones nearby |
//!
//! [`common::online`] then plans through the fish on the belt and imagined ones. Closed layers are a map of 16 by 16
//! heights in whole millimetres, rounded up.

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
