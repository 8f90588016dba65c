//! The online search for fish with true outlines.
//!
//! `rough` finds snug poses on a grid of distances, and `value` predicts what the space they leave
//! will still take. `greedy` ranks moves with both, `search` plans ahead, and `exact`
//! makes the pose it answers with legal.

mod exact;
mod greedy;
mod outline;
mod rough;
mod search;
mod setting;
#[cfg(test)]
mod tests;
#[cfg(feature = "train")]
pub(super) mod train;
mod tuning;
mod value;

pub(crate) use search::search;

/// An open layer, in millimetres.
pub(crate) struct Layer {
    /// Convex and counter-clockwise, with the wall margins taken off.
    pub floor: Vec<[f64; 2]>,
    /// Simple polygons where they lie. They may overlap or stick out.
    pub placed: Vec<Vec<[f64; 2]>>,
    /// The area of overlap that the layer may still gain, which may be 0 or less.
    pub overlap_left: f64,
}

/// Where should this fish go?
pub(crate) struct Question<'a> {
    pub layers: &'a [Layer],
    pub fish: &'a [[f64; 2]],
    /// The fish that follow, nearest first.
    pub ahead: &'a [Vec<[f64; 2]>],
    /// Lately placed outlines, to imagine the future from.
    pub recent: &'a [Vec<[f64; 2]>],
    /// A share of the fish's area.
    pub max_fish_overlap: f64,
    pub angle_range: Option<[f64; 2]>,
    /// How far points may pass the floor's edge, if at most 1% of the fish's area lies outside.
    pub fold: f64,
    pub seed: u64,
}

/// Turn the outline about (0, 0) by `angle` degrees counter-clockwise, then move it by `x` and `y`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Found {
    pub layer: usize,
    pub x: f64,
    pub y: f64,
    pub angle: f64,
}
