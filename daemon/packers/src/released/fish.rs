//! Packs split fish, one by one as they arrive, into salted layers.
//!
//! The problem is that of Mirmotahari, Berg and Høvin, "Automation of Packing Cell in Fresh Fish
//! Facilities". Lengths are millimetres and angles are degrees counter-clockwise, measured from the
//! container's inner bottom corner.
//!
//! ```
//! # use packers::{Budget, fish::{Batch, Fish, Rules}};
//! let mut batch = Batch::new(Rules::default(), 1, 0)?;
//! let step = batch.pack(Fish::new(500.0, 280.0, None)?, &[], Budget::new(0))?;
//! assert_eq!((step.container, step.layer, step.pose.z), (1, 1, 0.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use common::request::Invalid;
use common::search::Budget;
use packers_fish as today;
use serde::{Deserialize, Serialize};

pub use today::{
    Batch, Before, Catch, Container, DEFAULT_EFFORT, Fish, LayerFigures, MAX_LOOKAHEAD, MAX_STACKS,
    Outline, Piece, PlacingError, Pose, Rating, Rules, Stack, Step, Tub, VERSION, quality,
};
#[cfg(feature = "train")]
pub use today::{OutlineTrainer, Trainer};

/// Everything a decision depends on. Its fish are plain triangles, or else [`Piece`]s.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Situation<F = Fish> {
    /// The limits in force.
    pub rules: Rules,
    /// The open containers: 1 to [`MAX_STACKS`].
    pub stacks: Vec<Stack>,
    /// The fish to place.
    pub fish: F,
    /// The fish behind it on the belt, nearest first: at most [`MAX_LOOKAHEAD`]. Those that the
    /// rules do not admit are ignored.
    pub ahead: Vec<F>,
    /// The fish placed lately.
    pub catch: Catch,
    /// May be the same for every fish.
    pub seed: u64,
}

/// Where the fish goes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Decision {
    /// An index into [`Situation::stacks`].
    pub stack: usize,
    /// What happens to that stack first.
    pub before: Before,
    /// The pose in it.
    pub pose: Pose,
    /// The units of work finished. With this effort, the same decision is made again.
    pub effort: u64,
}

converts! {
    Decision, |it| today::Decision::new(it.stack, it.before, it.pose),
    [stack, before, pose, effort]
}

impl<F: Clone + Into<Piece>> Situation<F> {
    fn today(&self) -> today::Situation {
        let frozen = self.clone();
        let mut today = today::Situation::new(frozen.rules, frozen.stacks, frozen.fish.into());
        today.ahead = frozen.ahead.into_iter().map(Into::into).collect();
        (today.catch, today.seed) = (frozen.catch, frozen.seed);
        today
    }
}

/// Places one fish. The same situation and effort give the same decision on any machine.
///
/// # Errors
/// When the situation is impossible or [`Rules::admit`] refuses the fish.
pub fn decide<F: Clone + Into<Piece>>(
    situation: &Situation<F>,
    budget: Budget,
) -> Result<Decision, Invalid> {
    today::decide(situation.today(), budget).map(|decision| Decision::of(&decision))
}

/// Whether `decision` keeps every rule in `situation`.
///
/// # Errors
/// Names what is wrong with the situation, or the first rule that the decision breaks.
pub fn check<F: Clone + Into<Piece>>(
    situation: &Situation<F>,
    decision: &Decision,
) -> Result<(), Invalid> {
    today::check(&situation.today(), &decision.today())
}
