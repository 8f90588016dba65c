//! The moves for the real box, and what the checker says of them.

use common::request::Scale;
use common::search::{Budget, Stop, poll, sort};

use crate::best::item::Item;
use crate::best::learned::TRAINED;
use crate::best::load::{Load, Placed};
use crate::best::plan::{Choice, Plan};
use crate::best::rebuild::cuboid_of;
use crate::best::spots::Spots;
use crate::best::tuning::*;
use crate::{Decision, Place};

/// The pallets as they are.
pub(super) struct Start<'a> {
    pub plan: Plan<'a>,
    pub fresh: &'a Load<'a>,
    pub item: &'a Item,
    pub scale: Scale,
}

/// Each decision with the plan that it begins, best first.
type FirstMoves<'a> = Vec<(Decision, Plan<'a>)>;

/// Whether the checker passes a decision.
type Passes<'a> = &'a mut dyn FnMut(Decision) -> bool;

/// Asks `passes` about each decision once. Most passes end with the same winner, and a check is slow.
pub(super) fn remembering(passes: &dyn Fn(&Decision) -> bool) -> impl FnMut(Decision) -> bool {
    let mut answers: Vec<(Decision, bool)> = Vec::new();
    move |decision| {
        if let Some((_, answer)) = answers.iter().find(|(asked, _)| *asked == decision) {
            return *answer;
        }
        let answer = passes(&decision);
        answers.push((decision, answer));
        answer
    }
}

/// The first of the `ranked` decisions that the checker passes.
pub(super) fn first_passing(
    ranked: impl Iterator<Item = Decision>,
    passes: Passes,
    budget: Budget,
) -> Result<Option<Decision>, Stop> {
    for decision in ranked.take(MOST_REFUSALS) {
        poll(budget)?;
        if passes(decision) {
            return Ok(Some(decision));
        }
    }
    Ok(None)
}

fn decision(stack: usize, change: bool, placed: &Placed, scale: Scale) -> Decision {
    Decision::new(stack, change, Place::of(cuboid_of(placed), scale))
}

/// Ranks the choices for the real box, and drops those that differ little from better ones, so that
/// the search compares true alternatives.
fn varied(mut choices: Vec<Choice>) -> Vec<Choice> {
    for Choice { made, .. } in &mut choices {
        let (setting, placed) = (made.load.setting, &made.placed);
        let excess = setting.weight(placed.pose.mass).min(REAL_HEAVIEST) - 1.0;
        made.gain += REAL_INTERLOCK * f32::from(made.load.holders_of_last() > 1)
            - REAL_HEAVY_HIGH * excess * placed.z / setting.height;
    }
    sort::falling(&mut choices, |choice| choice.made.gain);
    let mut kept: Vec<Choice> = Vec::new();
    for choice in choices {
        let Placed { rect, z, .. } = choice.made.placed;
        let alike = kept.iter().filter(|better| {
            let other = &better.made.placed;
            (better.stack, better.change, other.z) == (choice.stack, choice.change, z)
                && other.rect.intersection(&rect).area() > ALIKE_OVERLAP * rect.area()
        });
        if alike.count() < MOST_ALIKE {
            kept.push(choice);
        }
    }
    kept
}

impl<'a> Start<'a> {
    /// Up to `count` moves on each pallet.
    pub(super) fn moves(
        &self,
        count: usize,
        passes: Passes,
        budget: Budget,
    ) -> Result<FirstMoves<'a>, Stop> {
        let (scale, mut stopped) = (self.scale, false);
        let mut moves = |load: &Load<'a>, stack, change| {
            stopped |= budget.interrupted();
            if stopped {
                return Vec::new();
            }
            let spots = Spots::of(load, self.item, true);
            // The search's quick test refuses some loads that stand. The checker knows, but is slow on a large load.
            let mut doubts = 0..DOUBTS * usize::from(load.boxes() <= DOUBTED_BOXES);
            TRAINED.moves_among(load, &spots, TRAINED.scores(&spots), count, &mut |placed| {
                doubts.next().is_some() && passes(decision(stack, change, placed, scale))
            })
        };
        let choices = varied(self.plan.choices(Some(self.fresh), &mut moves));
        let begun = choices.into_iter().map(|choice| {
            let decision = decision(choice.stack, choice.change, &choice.made.placed, scale);
            (decision, self.plan.after(choice))
        });
        // Moves from only some of the pallets would be an answer that no replay repeats.
        (!stopped).then(|| begun.collect()).ok_or(Stop)
    }

    /// The effort of placing one box in thought, which grows with the spaces and the faces.
    pub(super) fn step_cost(&self) -> f32 {
        let cost = |load: &Load| {
            let [fixed, a_space, a_pair, a_box] = STEP_COST;
            let (spaces, faces) = (
                load.surface.spaces.len() as f32,
                load.surface.faces.len() as f32,
            );
            let poses = POSE_COST[0] + POSE_COST[1] * self.item.poses.len() as f32;
            poses * (fixed + spaces * (a_space + a_pair * faces) + a_box * load.boxes() as f32)
        };
        self.plan.loads.iter().map(|load| cost(load)).sum()
    }
}
