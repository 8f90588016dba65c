//! The search's constants. Values and gains are shares of a pallet's volume.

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

/// The gain for resting on two boxes or more.
pub(super) const INTERLOCK: f32 = 2e-4;
/// The cost of a box of mean mass at the pallet's full height.
pub(super) const HEAVY_HIGH: f32 = 4e-4;
/// The share counted as lost of the room over a box that it could not bear if that were filled.
pub(super) const UNBORNE: f32 = 0.4;
/// What is left of a value beyond the volume that the payload allows.
pub(super) const PAST_PAYLOAD: f32 = 0.1;

/// The free spaces kept of a pallet. Only small boxes make more.
pub(super) const MOST_SPACES: usize = 192;

/// The efforts are those of the fish search.
pub(super) const FIRST_PASS: u64 = 13;
pub(super) const PASS_GROWTH: u64 = 4;
pub(super) const PASSES: u32 = 8;

/// The share of a pass that plans through the boxes ahead, for each of them, and at most.
pub(super) const BEAM_SHARE_A_BOX: f32 = 0.15;
pub(super) const MOST_BEAM_SHARE: f32 = 0.6;
/// The boxes in all of a beam's plans, which bounds its memory.
pub(super) const BEAM_BOXES: usize = 24_000;

/// The plans in a race, and how many of them may begin with the same move.
pub(super) const MOST_RACERS: usize = 32;
pub(super) const RACERS_A_MOVE: usize = 6;
/// The most boxes imagined in a row.
pub(super) const RACE_DEPTH: usize = 3;
/// A plan's value counts as much as this many imagined runs, for each box in a run.
pub(super) const TRUST: f32 = 4.0;

/// The best moves that the checker may refuse before the lowest place is taken.
pub(super) const MOST_REFUSALS: usize = 12;

/// The effort of placing a box on a pallet in thought: in any case, for each space, for each pair
/// of a space and a face, and for each box.
pub(super) const STEP_COST: [f32; 4] = [0.2, 0.025, 0.0002, 0.001];
/// The moves that are valued for each plan of a beam.
pub(super) const BEAM_MOVES: usize = 4;
