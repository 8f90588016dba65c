//! Every tuned number of the best method.
//!
//! Lengths are in the search's unit, about one fish length: a mean fish has area [`MEAN_AREA`].
//! Values are counted in mean fish. Changing a number means raising [`crate::VERSION`].

use common::online::Beam;

/// The area of a mean fish, which defines the unit of length.
pub(super) const MEAN_AREA: f32 = 0.25;

// The free space.

/// Free space ends this far from a fish, so that a neighbour laid flush cuts it cleanly.
pub(super) const CUT_MARGIN: f32 = 4e-4;
/// A sliding fish stops this far short of contact.
pub(super) const CONTACT_GAP: f32 = 5e-5;
/// Passages narrower than this are closed off.
pub(super) const NECK: f32 = 0.12;
/// Pockets smaller than this are forgotten, unless a known fish is smaller still.
pub(super) const LEAST_POCKET: f32 = 0.35 * MEAN_AREA;
/// Shorter edges carry no fish and are hidden from the networks.
pub(super) const LEAST_EDGE: f32 = 0.02;

// Poses.

/// How much smaller all round a fish is made to find places it may be squeezed into, without and
/// with its full allowance of overlap.
pub(super) const SQUEEZE: [f32; 2] = [0.04, 0.07];
/// A squeezed pose this near a free one on the same edge is not worth easing.
pub(super) const SAME_SLOT: f32 = 0.15;
/// Places this near each other are the same.
pub(super) const SAME_PLACE: f32 = 0.02;
/// Easing stops at this share of the overlap allowed: going on would loosen the layer.
pub(super) const SNUG: f32 = 0.55;
/// Each step aims at this share of a snug overlap, so that few are needed.
pub(super) const EASING_AIM: f32 = 0.7;
/// Steps that ease a squeezed fish away from its neighbours.
pub(super) const EASING_STEPS: usize = 7;
/// The longest of those steps.
pub(super) const EASING_REACH: f32 = 0.15;
/// An overlap is modelled as vanishing after this many times its area over its gradient.
pub(super) const EASING_OVERSHOOT: f32 = 1.1;
/// The share of a contact's stiffness that the next step remembers.
pub(super) const EASING_MEMORY: f32 = 0.35;
/// Stiffness against any motion.
pub(super) const EASING_DAMPING: f32 = 0.3;
/// Stiffness of a corner that touches a wall.
pub(super) const WALL_STIFFNESS: f32 = 40.0;
/// The lever arm that makes a turn comparable with a shift.
pub(super) const TURNING_RADIUS: f32 = 0.3;

// The catch.

/// The spread of lengths assumed before any fish is seen, and how many fish that guess is worth.
pub(super) const PRIOR_SPREAD: f64 = 0.16;
pub(super) const PRIOR_WEIGHT: f64 = 4.0;

// The search.

/// Poses, best first by score, whose free space the greedy values.
pub(super) const GREEDY_POSES: usize = 4;
/// One unit of work is placing a fish, in thought, on a floor with room for up to this many.
pub(super) const FISH_A_UNIT: f32 = 22.0;
/// Poses valued for the fish in hand, for a fish on the belt, and for an imagined fish.
pub(super) const FIRST_POSES: usize = 32;
pub(super) const BEAM_POSES: usize = 6;
pub(super) const ROLLOUT_POSES: usize = 3;
/// A step of the beam values more poses than one of a future, and so costs more.
pub(super) const BEAM: Beam = Beam {
    share_an_item: 0.15,
    most_share: 0.8,
    step_cost: 1.6,
    same_score: 2e-5,
};
/// A pass values one more pose of the fish in hand for every so many of its steps.
pub(super) const STEPS_A_FIRST_POSE: usize = 4;
/// The share of its value that a layer keeps when a fish finds no place: a later, closer look may.
pub(super) const SECOND_CHANCE: f32 = 0.05;
/// The most plans that race, and the fewest futures the work must allow for each.
pub(super) const RUNNERS: usize = 16;
pub(super) const FUTURES_A_RUNNER: usize = 18;
/// Imagined fish in a future.
pub(super) const ROLLOUT_DEPTH: usize = 3;
/// How many futures a plan's own score counts for.
pub(super) const OWN_SCORE_WEIGHT: f32 = 4.0;
/// The work spent on nudging, as a share of the pass; the batches of nudges in a climb; their size.
pub(super) const NUDGE_SHARE: f32 = 0.2;
pub(super) const NUDGE_BATCHES: usize = 4;
pub(super) const NUDGE_REACH: f32 = 0.04;
/// Valuing a batch of nudges takes about as long as placing this many fish.
pub(super) const STEPS_A_BATCH: usize = 3;

// Levelling.

/// A fish whose top is under this many usual heights above the mean surface costs nothing.
pub(super) const HARMLESS_RISE: f32 = 1.15;
/// The cost of rising one usual height further; it grows with the square.
pub(super) const LEVELLING: f32 = 0.5;
