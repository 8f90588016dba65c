//! The search's constants. Lengths are in grid cells unless they say otherwise.

use common::online::Beam;

/// How thoroughly moves are looked for.
#[derive(Clone, Copy)]
pub(super) struct Breadth {
    /// Scanned in a full turn.
    pub angles: usize,
    /// Places noted in each row of the scan.
    pub picks: usize,
    /// Places settled, and the least distance between them.
    pub starts: usize,
    pub apart: f32,
    /// Poses valued.
    pub valued: usize,
    /// The share of the fish's area by which the estimated overlap may pass the limit.
    pub leeway: f32,
}

// The grid. The weights were fitted to these.

/// Cells along the root of a mean fish's area, and at least across twice its area over its perimeter.
pub(super) const CELLS_A_SIZE: f64 = 12.0;
pub(super) const CELLS_A_THICKNESS: f64 = 3.6;
/// Cells grow beyond that to keep a floor within these.
pub(super) const MOST_CELLS: f64 = 160_000.0;
pub(super) const MOST_CELLS_A_SIDE: f64 = 2000.0;
/// The largest distance that the field tells apart.
pub(super) const REACH: f32 = 3.0;
/// Outlines on the grid have at most this many corners, and fewer if they stay within the tolerance.
pub(super) const SHAPE_CORNERS: usize = 24;
pub(super) const SHAPE_TOLERANCE: f64 = 0.12;
/// How far contours keep from fish and walls, the distance between their points, and the least area.
pub(super) const CONTOUR_DISTANCE: f32 = 1.2;
pub(super) const CONTOUR_SPACING: f32 = 2.7;
pub(super) const LEAST_CONTOUR_AREA: f32 = 8.0;

// The scan.

pub(super) const EDGE_PROBES: usize = 24;
pub(super) const INNER_PROBES: usize = 7;
/// An inner probe is this deep in its fish, and must be this far from the others.
pub(super) const INNER_DEPTH: f64 = 1.8;
pub(super) const INNER_CLEARANCE: f32 = 0.4;
/// An edge probe costs nothing from `FREE_DEPTH` inside a fish to `TOUCHING` outside it.
pub(super) const FREE_DEPTH: f32 = 0.4;
pub(super) const TOUCHING: f32 = 0.4;
/// Beyond that it costs this by squared depth, or this by gap up to the most.
pub(super) const DEPTH_COST: f32 = 30.0;
pub(super) const GAP_COST: f32 = 5.0;
pub(super) const FAR_COST: f32 = 8.0;
/// How far a scanned pose may pass the floor's box. At least half a cell, so that a tight fit is seen.
pub(super) const WALL_DEPTH: f32 = 0.7;
/// Places looked through for each distinct one wanted.
pub(super) const PLACES_A_START: usize = 6;

// Settling.

pub(super) const RIM_POINTS: usize = 32;
pub(super) const SETTLE_STEPS: usize = 6;
pub(super) const LONGEST_STEP: f32 = 1.0;
pub(super) const DAMPING: f32 = 1.0;
/// The gap beyond which nothing draws the rim, and beyond which it does not count as contact.
pub(super) const PULL_REACH: f32 = 3.0;
pub(super) const CONTACT_REACH: f32 = 2.0;
/// The weight of a point on a fish, against 1 for one beside it, and its change at each step.
pub(super) const FIRST_STIFFNESS: f32 = 3.0;
pub(super) const STIFFENING: f32 = 2.0;
pub(super) const SOFTENING: f32 = 0.8;
pub(super) const WALL_STIFFNESS: f32 = 30.0;
/// The gap aimed for with no overlap to spend, and with plenty.
pub(super) const CLEARANCE: f32 = 0.2;
pub(super) const PRESS: f32 = 0.0;
/// The overlap wanted, against the fish's share of what is left and against its limit.
pub(super) const WANTED_OF_SHARE: f32 = 1.2;
pub(super) const WANTED_OF_LIMIT: f32 = 0.8;
/// How far the rim's estimate may pass the most overlap before a pose is dropped unseen.
pub(super) const RIM_LEEWAY: f32 = 1.2;
/// The contact that a cell of overlap cancels, in choosing the poses to value.
pub(super) const OVERLAP_PRICE: f32 = 0.5;
/// Poses closer than this count as one.
pub(super) const MOVES_APART: f32 = 1.0;

/// For a fish that is placed only in thought.
pub(super) const IMAGINED: Breadth = Breadth {
    angles: 40,
    picks: 1,
    starts: 16,
    apart: 2.5,
    valued: 5,
    leeway: 0.003,
};

// The fish to place.

/// The least breadth; passes add starts up to the most.
pub(super) const FIRST: Breadth = Breadth {
    angles: 96,
    picks: 2,
    starts: 96,
    apart: 1.8,
    valued: 48,
    leeway: 0.025,
};
pub(super) const MOST_STARTS: usize = 1024;
/// The steps of a pass that pay for one more start, and for one more easing of each pose.
pub(super) const STEPS_A_START: usize = 2;
pub(super) const STEPS_AN_EASING: usize = 4;
/// The least and the most moves made legal, and their number for each root of a step.
pub(super) const FIRST_MOVES: [usize; 2] = [6, 128];
pub(super) const FIRST_MOVES_A_ROOT: f32 = 1.4;
pub(super) const FIRST_MOVES_APART: f32 = 0.5;
/// Outlines are searched with at most this many corners, and only confirmed with more.
pub(super) const QUICK_CORNERS: usize = 48;
/// The grid's walls give by no more than this, since little of a fish may fold.
pub(super) const MOST_FOLD: f64 = 0.6;
pub(super) const WALL_PUSHES: usize = 8;
/// Random steps to make a pose legal, and batches of poses tried when too few become so.
pub(super) const LEAST_EASINGS: usize = 60;
pub(super) const MOST_EASINGS: usize = 300;
pub(super) const EASING_ROUNDS: usize = 3;
/// The least and the most first step in fish sizes, and its change after a gain and after a loss.
pub(super) const EASING_STEPS: [f64; 2] = [0.004, 0.03];
pub(super) const STEP_GROWTH: f64 = 1.4;
pub(super) const STEP_DECAY: f64 = 0.94;
/// Random steps towards more value, for a move and for the work of an imagined fish.
pub(super) const LEAST_NUDGES: usize = 12;
pub(super) const MOST_NUDGES: usize = 1000;
pub(super) const NUDGES_A_STEP: usize = 4;
/// Their length in fish sizes.
pub(super) const LEAST_NUDGE: f64 = 0.004;
pub(super) const MOST_NUDGE: f64 = 0.08;

// The passes.

/// Fish placed in thought for a unit of effort, on a grid of up to the usual size.
pub(super) const STEPS_AN_EFFORT: f32 = 0.3;
pub(super) const USUAL_CELLS: usize = 4400;
/// The share of a pass for the first moves. The beam's shares are of the rest.
pub(super) const FIRST_MOVE_SHARE: f32 = 0.2;
/// It takes no two plans for the same.
pub(super) const BEAM: Beam = Beam {
    share_an_item: 0.2,
    most_share: 0.9,
    step_cost: 1.0,
    same_score: 0.0,
};
/// The plans that are made for each one that the beam went on from.
pub(super) const KEPT_A_WIDTH: f32 = 1.5;
/// The widest beam on usual grids, which bounds the memory.
pub(super) const MOST_PLANS: usize = 2000;
/// Imagined fish in a future, and plans raced for each root of a future.
pub(super) const RACE_DEPTH: usize = 2;
pub(super) const RACERS_A_ROOT: f32 = 0.6;
/// How many futures a plan's own worth counts for.
pub(super) const PREDICTION_WEIGHT: f32 = 3.0;
