//! The search's constants. Values and gains are shares of a pallet's volume.

use common::online::Beam;

/// The moves that are valued on a pallet: in thought, by the greedy, and before a search.
pub(super) const IMAGINED_MOVES: usize = 4;
pub(super) const GREEDY_MOVES: usize = 12;
pub(super) const FIRST_MOVES: usize = 64;
/// The spots that may prove unsteady before a pallet is given up.
pub(super) const SPARE_TRIES: usize = 12;
/// What a spot's score loses for each one taken from the same space and pose.
pub(super) const SAMENESS: f32 = 0.5;
/// The spots that seem unsteady and are put to the checker, on a pallet of at most so many boxes.
pub(super) const DOUBTS: usize = 8;
pub(super) const DOUBTED_BOXES: usize = 80;
/// The best moves that the checker may refuse before the lowest place is taken.
pub(super) const MOST_REFUSALS: usize = 12;
/// The first moves kept of those that share this much of their footprint.
pub(super) const MOST_ALIKE: usize = 2;
pub(super) const ALIKE_OVERLAP: f32 = 0.8;

/// The gain for resting on two boxes or more.
pub(super) const INTERLOCK: f32 = 2e-4;
/// The cost of a box of mean mass at the pallet's full height.
pub(super) const HEAVY_HIGH: f32 = 4e-4;
/// The same again for the real box, where they must outweigh the noise in the value. Only mass
/// above the mean costs, so a light box leaves the low places to heavier ones.
pub(super) const REAL_INTERLOCK: f32 = 6e-4;
pub(super) const REAL_HEAVY_HIGH: f32 = 0.015;
/// The most that a box weighs in those two costs, in mean boxes, so that no mass outweighs all volume.
pub(super) const HEAVIEST: f32 = 10.0;
pub(super) const REAL_HEAVIEST: f32 = 4.0;
/// The share counted as lost of the room over a box that it could not bear if that were filled.
pub(super) const UNBORNE: f32 = 0.4;
/// What is left of a value beyond the volume that the payload allows.
pub(super) const PAST_PAYLOAD: f32 = 0.1;

/// The free spaces kept of a pallet. Only small boxes make more.
pub(super) const MOST_SPACES: usize = 192;

/// The effort of placing a box on a pallet in thought: in any case, for each space, for each pair
/// of a space and a face, and for each box.
pub(super) const STEP_COST: [f32; 4] = [0.35, 0.023, 0.0002, 0.001];

/// What that is multiplied by: in any case, and for each way in which the box may stand.
pub(super) const POSE_COST: [f32; 2] = [0.75, 0.125];

/// Only plans with the very same gain are taken for the same.
pub(super) const BEAM: Beam = Beam {
    share_an_item: 0.15,
    most_share: 0.75,
    step_cost: 1.0,
    same_score: f32::MIN_POSITIVE,
};
/// The moves that are valued for each plan of a beam.
pub(super) const BEAM_MOVES: usize = 4;
/// The boxes and faces in all of a beam's plans, which bounds its memory.
pub(super) const BEAM_BOXES: usize = 24_000;

/// The plans in a race are the root of its steps over this, and at most so many. Of those, so many
/// may begin with the same move.
pub(super) const RACERS_DIVISOR: usize = 3;
pub(super) const MOST_RACERS: usize = 32;
pub(super) const RACERS_A_MOVE: usize = 6;
/// A plan this far behind the best does not race.
pub(super) const HOPELESS_LOSS: f32 = 0.03;
/// The boxes imagined in a row are the root of a race's steps over this, and at most so many.
pub(super) const DEPTH_DIVISOR: usize = 12;
pub(super) const RACE_DEPTH: usize = 3;
/// A plan's value counts as much as this many imagined runs, for each box in a run.
pub(super) const TRUST: f32 = 5.0;
