//! What a packer tells the search.

use std::ops::Range;

use crate::search::Random;

/// Places items in thought. The search counts its work in steps: one item placed on one plan.
pub trait Planner: Sync {
    type Item: Sync;
    /// The open containers after some items.
    type Plan: Clone + Send + Sync;
    /// A place for one more item. A wide beam holds many, so it should be small.
    type Step: Send;

    const BEAM: Beam;

    /// What is placed and what is expected yet. More is better.
    fn score(plan: &Self::Plan) -> f32;

    /// The ways to go on, each with its score. An item that fits nowhere has one too, which closes a container.
    fn steps(&self, plan: &Self::Plan, item: &Self::Item, is_known: bool)
    -> Vec<(f32, Self::Step)>;

    fn after(&self, plan: &Self::Plan, item: &Self::Item, step: Self::Step) -> Self::Plan;

    /// How many of `plans` take the next known item, if there is work for `affordable` of them.
    /// `None` leaves them as they are to the race.
    fn width(&self, plans: &[Candidate<Self::Plan>], affordable: usize) -> Option<usize>;

    /// How many steps of a beam of `width` are made into plans. There is work for `next` plans at
    /// the next known item, if there is one.
    fn kept(_width: usize, _next: Option<usize>) -> usize {
        usize::MAX
    }

    /// The race among `plans`, which come best first, that `steps` allow.
    fn race(&self, plans: Vec<Candidate<Self::Plan>>, steps: usize) -> Race<Self::Plan>;

    /// Imagines each of a round's futures, given its number.
    fn futures(&self, round: &Round, random: &Random) -> impl Fn(usize) -> Vec<Self::Item> + Sync;

    /// The plan as it starts into a future.
    fn at_start(plan: &Self::Plan) -> Self::Plan {
        plan.clone()
    }

    /// Weighs the plan's own score against the `outcomes` of each round's futures, of `depth` items each.
    fn standing(plan: &Self::Plan, outcomes: &[Vec<f32>], depth: usize) -> f32;
}

/// A packer's constants for the beam.
pub struct Beam {
    /// The share of a pass that goes to the beam, for each known item and at most.
    pub share_an_item: f32,
    pub most_share: f32,
    /// How many times as long a known item takes as an imagined one.
    pub step_cost: f32,
    /// Plans whose scores differ by less are taken to be the same.
    pub same_score: f32,
}

pub struct Candidate<Plan> {
    /// The number of the move, for the item in hand, that the plan began with.
    pub first_move: usize,
    pub plan: Plan,
}

pub struct Race<Plan> {
    pub racers: Vec<Candidate<Plan>>,
    /// The work is split evenly among so many rounds.
    pub rounds: usize,
    /// The items in a future.
    pub depth: usize,
}

pub struct Round {
    /// From 0.
    pub number: usize,
    /// The numbers of its futures, which go on from those of the round before.
    pub futures: Range<usize>,
    pub depth: usize,
}

impl<Plan> Race<Plan> {
    /// Among the first `most` of `plans`, with no more than `of_a_move` that begin alike.
    pub fn among(plans: Vec<Candidate<Plan>>, most: usize, of_a_move: usize, depth: usize) -> Self {
        let mut racers: Vec<Candidate<Plan>> = Vec::new();
        for plan in plans {
            // A beam's best plans often begin alike, and a race among those alone decides nothing.
            let alike = racers
                .iter()
                .filter(|racer| racer.first_move == plan.first_move);
            if racers.len() < most && alike.count() < of_a_move {
                racers.push(plan);
            }
        }
        let rounds = rounds_for(racers.len());
        Self {
            racers,
            rounds,
            depth,
        }
    }
}

/// The halvings that leave one of so many racers.
pub fn rounds_for(racers: usize) -> usize {
    racers.next_power_of_two().ilog2() as usize
}

/// Whether all begin with the same move. Only that move is sent, so more search would change nothing.
pub(super) fn is_decided(mut first_moves: impl Iterator<Item = usize>) -> bool {
    let first = first_moves.next();
    first_moves.all(|other| Some(other) == first)
}
