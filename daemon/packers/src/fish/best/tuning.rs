//! Every tuned number of the best method.
//!
//! Lengths are in the search's unit, about one fish length: a mean fish has area [`MEAN_AREA`].
//! Values are counted in mean fish. Changing a number means raising [`crate::fish::VERSION`].

/// The area of a mean fish, which defines the unit of length.
pub(super) const MEAN_AREA: f32 = 0.25;

// The free space.

/// Free space ends this far from a fish, so that a neighbour laid flush cuts it cleanly.
pub(super) const HALO: f32 = 4e-4;
/// A sliding fish stops this far short of contact.
pub(super) const HAIR: f32 = 5e-5;
/// Passages narrower than this are closed off.
pub(super) const NECK: f32 = 0.12;
/// Pockets smaller than this are forgotten, unless a known fish is smaller still.
pub(super) const LEAST_POCKET: f32 = 0.35 * MEAN_AREA;
/// Shorter edges carry no fish and are hidden from the networks.
pub(super) const LEAST_EDGE: f32 = 0.02;

// Poses.

/// How much smaller all round a fish is made to find places it may be squeezed into, without and
/// with its full allowance of overlap.
pub(super) const SQUEEZE: [f32; 2] = [0.015, 0.04];
/// A squeezed pose this near a free one on the same edge is not worth easing.
pub(super) const SAME_SLOT: f32 = 0.2;
/// Steps that ease a squeezed fish away from its neighbours.
pub(super) const EASING_STEPS: usize = 5;
/// The longest of those steps.
pub(super) const EASING_REACH: f32 = 0.08;
/// An overlap is modelled as vanishing after this many times its area over its gradient.
pub(super) const EASING_OVERSHOOT: f32 = 1.6;
/// The share of a contact's stiffness that the next step remembers.
pub(super) const EASING_MEMORY: f32 = 0.5;
/// Stiffness against any motion.
pub(super) const EASING_DAMPING: f32 = 0.2;
/// Stiffness of a corner that touches a wall.
pub(super) const WALL_STIFFNESS: f32 = 100.0;
/// The lever arm that makes a turn comparable with a shift.
pub(super) const TURNING_RADIUS: f32 = 0.3;

// The catch.

/// The spread of lengths assumed before any fish is seen, and how many fish that guess is worth.
pub(super) const PRIOR_SPREAD: f64 = 0.16;
pub(super) const PRIOR_WEIGHT: f64 = 4.0;

// The search.

/// Poses, best first by score, whose free space the greedy values.
pub(super) const GREEDY_POSES: usize = 8;
