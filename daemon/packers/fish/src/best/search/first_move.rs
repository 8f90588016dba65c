//! The choices for the fish in hand. Only these meet the real stacks, with their heights.

use std::borrow::Cow;
use std::sync::Arc;

use common::search::sort;

use super::plan::Plan;
use crate::best::greedy::{Greedy, Valued};
use crate::best::poses::settle;
use crate::best::setting::Setting;
use crate::best::shape::{Place, Shape};
use crate::best::space::Layer;
use crate::best::tuning::{FISH_A_UNIT, HARMLESS_RISE, LEVELLING, MEAN_AREA};
use crate::{Before, Decision, Pose, Situation, Stack};

pub(super) struct FirstMove {
    pub(super) decision: Decision,
    pub(super) place: Place,
    pub(super) plan: Plan,
}

pub(super) struct FirstMoves<'a> {
    pub(super) greedy: Greedy<'a>,
    situation: &'a Situation,
    /// The fish in hand.
    pub(super) shape: Shape,
    /// What happens to the stack that takes it.
    before: Before,
    /// The stacks as it finds them.
    stacks: Vec<Cow<'a, Stack>>,
    /// Their open layers.
    pub(super) start: Plan,
    /// Its places in each, best first by the quick score.
    places: Vec<Vec<Place>>,
}

impl<'a> FirstMoves<'a> {
    /// The places in the open layers or, if there are none, in a new one.
    pub(super) fn new(greedy: Greedy<'a>, situation: &'a Situation) -> Option<Self> {
        let count = situation.stacks.len();
        let open = |stack: &Stack| {
            let layer = open_layer(greedy.setting, stack);
            // Every move replaces a lone layer, so its present value is never read.
            Arc::new(if count > 1 {
                greedy.valued(layer)
            } else {
                Valued { layer, value: 0.0 }
            })
        };
        let mut moves = Self {
            greedy,
            situation,
            shape: greedy.setting.shape(&situation.fish.size),
            before: Before::Nothing,
            stacks: situation.stacks.iter().map(Cow::Borrowed).collect(),
            start: Plan {
                layers: situation.stacks.iter().map(open).collect(),
                banked: 0.0,
            },
            places: Vec::new(),
        };
        moves.places = (0..count).map(|stack| moves.ranked(stack)).collect();
        // A layer is salted for good, so it stays open for as long as the fish has any place.
        if !(0..count).any(|stack| moves.poses(stack).next().is_some()) {
            let (stack, before) = situation.next_layer();
            moves.before = before;
            moves.stacks[stack] = before.applied(&situation.stacks[stack], &situation.rules);
            moves.start.layers[stack] = open(&moves.stacks[stack]);
            moves.places[stack] = moves.ranked(stack);
            moves.poses(stack).next()?;
        }
        Some(moves)
    }

    /// The `count` best-scored moves in each stack, most valuable first.
    pub(super) fn best(&self, count: usize) -> Vec<FirstMove> {
        let in_stack = |stack| {
            self.poses(stack)
                .take(count)
                .map(move |(place, pose)| self.valued(stack, place, pose))
        };
        let mut moves: Vec<_> = (0..self.stacks.len()).flat_map(in_stack).collect();
        sort::falling(&mut moves, |step| step.plan.score());
        moves
    }

    /// The move to `place`, if the gripper and the rim allow it.
    pub(super) fn at(&self, stack: usize, place: Place) -> Option<FirstMove> {
        Some(self.valued(stack, place, self.pose(stack, &place)?))
    }

    /// The work of placing one fish in thought, which grows a little faster than the floors.
    pub(super) fn step_cost(&self) -> f32 {
        let sizes = self.start.layers.iter().map(|open| open.layer.size);
        let floors = sizes.map(|size| size.x * size.y);
        let sizes = floors.map(|floor| (floor / (FISH_A_UNIT * MEAN_AREA)).max(1.0));
        sizes.map(|size| size * size.sqrt().sqrt()).sum()
    }

    fn ranked(&self, stack: usize) -> Vec<Place> {
        let Situation { rules, fish, .. } = self.situation;
        if !self.stacks[stack].is_open_to(rules, fish) {
            return Vec::new();
        }
        self.greedy
            .ranked(&self.start.layers[stack].layer, &self.shape)
    }

    fn poses(&self, stack: usize) -> impl Iterator<Item = (Place, Pose)> {
        self.places[stack]
            .iter()
            .filter_map(move |place| Some((*place, self.pose(stack, place)?)))
    }

    fn pose(&self, stack: usize, place: &Place) -> Option<Pose> {
        let pose = self.greedy.setting.pose(&self.shape, place)?;
        let [x, y] = self.stacks[stack].floor().bounds.low;
        let pose = Pose::rounded(pose.x + x, pose.y + y, pose.angle);
        self.stacks[stack].rest(&self.situation.rules, &self.situation.fish, pose)
    }

    fn valued(&self, stack: usize, place: Place, pose: Pose) -> FirstMove {
        let layer = &self.start.layers[stack].layer;
        let after = self.greedy.after(layer, &self.shape, &place);
        let worth = self.shape.worth() - self.height_cost(&self.stacks[stack], pose);
        FirstMove {
            decision: Decision::new(stack, self.before, pose),
            place,
            plan: self.start.with(stack, worth, after),
        }
    }

    /// Steers thick fish to low ground, and so leaves the high ground to thin ones and to gaps.
    fn height_cost(&self, stack: &Stack, pose: Pose) -> f32 {
        let Situation { rules, fish, .. } = self.situation;
        let fish = fish.size;
        if !rules.level {
            return 0.0;
        }
        let heights = stack.fish().iter().map(|(fish, _)| fish.height);
        let usual = (heights.sum::<f64>() + fish.height) / (stack.fish().len() + 1) as f64;
        let rise = ((pose.z - stack.mean_level() + fish.height) / usual) as f32 - HARMLESS_RISE;
        LEVELLING * rise.clamp(0.0, 2.0) * rise.clamp(0.0, 2.0)
    }
}

/// The open layer of `stack` in the search's terms.
fn open_layer(setting: &Setting, stack: &Stack) -> Layer {
    let floor = stack.floor();
    let ([length, width], [left, bottom]) = (floor.bounds.size(), floor.bounds.low);
    let mut container = stack.container();
    (container.length, container.width) = (length, width);
    let mut layer = Layer::empty(setting, container);
    layer.corner_radius = setting.corner_radius(floor.radius);
    layer.allowance *= (floor.area() / (length * width)) as f32;
    for (fish, pose) in stack.fish() {
        let shape = setting.shape(fish);
        let (x, y) = (pose.x - left, pose.y - bottom);
        let mut place = setting.place(&shape, Pose { x, y, ..*pose });
        // The stack keeps poses alone. Without its overlap, a fish would leave the layer's whole allowance to the next.
        let mut measured = [place];
        settle(setting, &layer, &shape, &mut measured, 0, 0.0);
        place.overlap = measured[0].overlap;
        layer = layer.with(setting, &shape, &place);
    }
    layer
}
