//! The moves for the real box, and what the checker says of them.

use common::Budget;
use common::request::Scale;
use common::search::{Stop, poll, sort};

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
    plan: Plan<'a>,
    fresh: &'a Load<'a>,
    item: &'a Item,
    scale: Scale,
    checker: Checker<'a>,
}

/// Asks about each decision once.
struct Checker<'a> {
    passes: &'a dyn Fn(&Decision) -> bool,
    answers: Vec<(Decision, bool)>,
}

/// Best first. Each plan has made the decision of its number.
pub(super) struct FirstMoves<'a> {
    pub plans: Vec<Plan<'a>>,
    decisions: Vec<Decision>,
}

impl Checker<'_> {
    fn passes(&mut self, decision: Decision) -> bool {
        if let Some((_, answer)) = self.answers.iter().find(|(asked, _)| *asked == decision) {
            return *answer;
        }
        let answer = (self.passes)(&decision);
        self.answers.push((decision, answer));
        answer
    }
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
    pub(super) fn new(
        plan: Plan<'a>,
        fresh: &'a Load<'a>,
        item: &'a Item,
        scale: Scale,
        passes: &'a dyn Fn(&Decision) -> bool,
    ) -> Self {
        let answers = Vec::new();
        Self {
            plan,
            fresh,
            item,
            scale,
            checker: Checker { passes, answers },
        }
    }

    /// Up to `count` moves on each pallet.
    pub(super) fn moves(&mut self, count: usize, budget: Budget) -> Result<FirstMoves<'a>, Stop> {
        let (scale, mut stopped) = (self.scale, false);
        let choices = self
            .plan
            .choices(Some(self.fresh), &mut |load, stack, change| {
                stopped |= budget.interrupted();
                if stopped {
                    return Vec::new();
                }
                let spots = Spots::of(load, self.item, true);
                // The search's quick test refuses some loads that stand. The checker knows, but is slow on a large load.
                let mut doubts = 0..if load.boxes() <= DOUBTED_BOXES {
                    DOUBTS
                } else {
                    0
                };
                TRAINED.moves_among(load, &spots, TRAINED.scores(&spots), count, &mut |placed| {
                    doubts.next().is_some()
                        && self.checker.passes(decision(stack, change, placed, scale))
                })
            });
        let choices = varied(choices);
        let decisions = (choices.iter())
            .map(|choice| decision(choice.stack, choice.change, &choice.made.placed, scale))
            .collect();
        let plans = choices.into_iter().map(|choice| self.plan.after(choice));
        let plans = plans.collect();
        // Moves from only some of the pallets would be an answer that no replay repeats.
        (!stopped)
            .then_some(FirstMoves { plans, decisions })
            .ok_or(Stop)
    }

    /// The decision of the first of the `ranked` moves that the checker passes.
    pub(super) fn first_passing(
        &mut self,
        moves: &FirstMoves,
        ranked: impl IntoIterator<Item = usize>,
        budget: Budget,
    ) -> Result<Option<Decision>, Stop> {
        for first in ranked.into_iter().take(MOST_REFUSALS) {
            poll(budget)?;
            if self.checker.passes(moves.decisions[first]) {
                return Ok(Some(moves.decisions[first]));
            }
        }
        Ok(None)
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
