//! Packs one invented product with the greedy, and notes what there is to learn.

use std::sync::Arc;

use common::search::Random;

use super::products::Product;
use crate::best::greedy::Move;
use crate::best::learned::{Features, Networks};
use crate::best::load::Load;
use crate::best::plan::Plan;
use crate::best::spots::{SPOT_FEATURES, Spots};

const MOVES: usize = 4;
/// How far a target rests on what really followed, and not on the next value: TD's lambda.
const HINDSIGHT: f32 = 0.6;
/// One box in this many tries more spots, with noise in their scores, and teaches the scores.
const RANKED_EVERY: usize = 6;
const RANKED_MOVES: usize = 8;
const SCORE_NOISE: f32 = 3.0;
/// The pallets that are filled when two are open.
const SHARED_PALLETS: usize = 3;

/// A load, and the share of the pallet that it took afterwards.
pub(super) struct Outcome {
    pub features: Features,
    pub target: f32,
}

/// Some spots for one box, each with its gain.
pub(super) type Ranking = Vec<([f32; SPOT_FEATURES], f32)>;

#[derive(Default)]
pub struct Samples {
    pub(super) outcomes: Vec<Outcome>,
    pub(super) rankings: Vec<Ranking>,
    /// The utilisation of each pallet that was filled.
    pub(super) filled: Vec<f32>,
}

/// A pallet after one of its boxes.
struct Stage {
    features: Features,
    value: f32,
    /// The share of the pallet that the box took.
    added: f32,
}

fn stage(load: &Load, added: f32) -> Stage {
    let mut features = Features::with_capacity(1, load.surface.spaces.len());
    features.add(load);
    Stage {
        features,
        value: load.value,
        added,
    }
}

pub(super) fn play(networks: &Networks, mut random: Random) -> Samples {
    let product = Product::invent(&mut random);
    let (setting, items, open) = (&product.setting, &product.items, product.open);
    let fresh = networks.valued(Load::empty(setting));
    let empty = Arc::new(fresh.clone());
    let mut plan = Plan::new(vec![empty; open]);
    let mut histories: Vec<Vec<Stage>> = (0..open).map(|_| vec![stage(&fresh, 0.0)]).collect();
    let mut samples = Samples::default();
    while samples.filled.len() < if open > 1 { SHARED_PALLETS } else { 1 } {
        let item = &items[random.below(items.len())];
        let choices = plan.choices(
            Some(&fresh),
            &mut |load, _, _| match random.below(RANKED_EVERY) {
                0 => samples.rank(networks, load, &Spots::of(load, item, true), &mut random),
                _ => networks.moves(load, item, MOVES),
            },
        );
        let Some(choice) = choices.into_iter().next() else {
            break;
        };
        let history = &mut histories[choice.stack];
        if choice.change {
            samples
                .filled
                .push(history.iter().map(|stage| stage.added).sum());
            samples.look_back(std::mem::replace(history, vec![stage(&fresh, 0.0)]), 0.0);
        }
        history.push(stage(
            &choice.made.load,
            choice.made.placed.pose.volume() / setting.volume(),
        ));
        plan = plan.after(choice);
    }
    for (history, load) in histories
        .into_iter()
        .zip(&plan.loads)
        .filter(|(history, _)| history.len() > 2)
    {
        samples.look_back(history, load.value);
    }
    samples
}

impl Samples {
    fn rank<'a>(
        &mut self,
        networks: &Networks,
        load: &Load<'a>,
        spots: &Spots,
        random: &mut Random,
    ) -> Vec<Move<'a>> {
        let mut scores = networks.scores(spots);
        for score in &mut scores {
            let luck = random.unit() as f32;
            *score += SCORE_NOISE * luck * luck * luck;
        }
        let moves = networks.moves_among(load, spots, scores, RANKED_MOVES, &mut |_| false);
        if moves.len() > 1 {
            let ranking = moves
                .iter()
                .map(|made| (spots.features[made.spot], made.gain));
            self.rankings.push(ranking.collect());
        }
        moves
    }

    /// `target` is what the pallet took after the last stage of its history.
    fn look_back(&mut self, history: Vec<Stage>, mut target: f32) {
        for stage in history.into_iter().rev() {
            let features = stage.features;
            self.outcomes.push(Outcome { features, target });
            target = stage.added + stage.value + HINDSIGHT * (target - stage.value);
        }
    }
}
