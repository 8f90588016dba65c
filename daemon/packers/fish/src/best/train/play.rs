//! Packs layers with the current networks and turns what happened into samples.

use common::online::train::softmax;
use common::search::{Random, sort};

use super::cell::Cell;
use crate::best::greedy::{Greedy, Valued};
use crate::best::learned::Networks;
use crate::best::learned::pose_features::pose_features;
use crate::best::learned::space_features::SpaceFeatures;
use crate::best::setting::Setting;
use crate::best::shape::Shape;
use crate::best::space::Layer;
use crate::best::tuning::MEAN_AREA;

/// Poses valued for each fish: the best by score, and some of the rest.
const VALUED_POSES: usize = 5;
const RANDOM_POSES: usize = 2;
/// The share of fish placed by chance, so that the value also knows poor layers.
const EXPLORATION: f64 = 0.08;
const TRACE_DECAY: f32 = 0.5;
/// The loss of value, in mean fish, that makes a pose e times less wanted.
const POSE_TEMPERATURE: f32 = 0.04;

#[derive(Default)]
pub struct Samples {
    /// Free spaces, and the area each went on to take.
    pub(super) values: Vec<(SpaceFeatures, f32)>,
    /// Features of rival poses, and the share of preference each deserves.
    pub(super) scores: Vec<(Vec<f32>, Vec<f32>)>,
    /// Of each closed layer.
    pub(super) fills: Vec<f32>,
}

/// A layer being packed, and its history.
struct Open {
    now: Valued,
    turns: Vec<Turn>,
}

/// One placement: the space before it, and what the best pose promised.
struct Turn {
    before: SpaceFeatures,
    worth: f32,
    best_value: f32,
    chosen_value: f32,
}

/// Packs a random cell: one layer, or several when two containers share the fish.
pub(super) fn play(networks: &Networks, random: &mut Random, samples: &mut Samples) {
    let cell = Cell::draw(random);
    let seen: Vec<_> = (0..96).map(|_| cell.fish(random)).collect();
    let setting = Setting::new(&cell.rules, &seen, cell.stacks);
    let greedy = Greedy {
        setting: &setting,
        networks,
    };
    let empty = greedy.valued(Layer::empty(&setting, cell.rules.container));
    let fresh = || Open {
        now: empty.clone(),
        turns: Vec::new(),
    };
    let mut open: Vec<_> = (0..cell.stacks).map(|_| fresh()).collect();
    let mut to_close = if cell.stacks == 1 { 1 } else { 4 };
    while to_close > 0 {
        let shape = setting.shape(&seen[random.below(seen.len())]);
        let mut options: Vec<_> = open
            .iter()
            .map(|open| options(greedy, &open.now, &shape, random, samples))
            .collect();
        let gain = |stack: usize| options[stack][0].value - open[stack].now.value;
        let usable = (0..open.len()).filter(|&stack| !options[stack].is_empty());
        if let Some(stack) = usable.max_by(|&a, &b| gain(a).total_cmp(&gain(b))) {
            open[stack].advance(&setting, &shape, options.swap_remove(stack), random);
        } else {
            sort::rising(&mut open, |open| open.now.value);
            std::mem::replace(&mut open[0], fresh()).close(&setting, samples);
            to_close -= 1;
        }
    }
}

/// What the best-scored poses and a few others leave, most valuable first.
fn options(
    greedy: Greedy,
    now: &Valued,
    shape: &Shape,
    random: &mut Random,
    samples: &mut Samples,
) -> Vec<Valued> {
    let mut places = greedy.ranked(&now.layer, shape);
    if places.len() > VALUED_POSES {
        random.shuffle(&mut places[VALUED_POSES..]);
        places.truncate(VALUED_POSES + RANDOM_POSES);
    }
    let after = |place| greedy.after(&now.layer, shape, place);
    let mut options: Vec<_> = places.iter().map(after).collect();
    if options.len() > 1 {
        let values: Vec<_> = options.iter().map(|option| option.value).collect();
        samples.scores.push((
            pose_features(greedy.setting, &now.layer, shape, &places),
            softmax(&values, POSE_TEMPERATURE),
        ));
    }
    sort::falling(&mut options, |option| option.value);
    options
}

impl Open {
    fn advance(
        &mut self,
        setting: &Setting,
        shape: &Shape,
        mut options: Vec<Valued>,
        random: &mut Random,
    ) {
        let choice = if random.unit() < EXPLORATION {
            random.below(options.len())
        } else {
            0
        };
        self.turns.push(Turn {
            before: SpaceFeatures::of(setting, &self.now.layer),
            worth: shape.worth(),
            best_value: options[0].value,
            chosen_value: options[choice].value,
        });
        self.now = options.swap_remove(choice);
    }

    /// Sutton's TD(λ) returns, with the cost of each exploring move given back.
    fn close(self, setting: &Setting, samples: &mut Samples) {
        let floor = self.now.layer.size.x * self.now.layer.size.y / MEAN_AREA;
        samples
            .fills
            .push(self.turns.iter().map(|turn| turn.worth).sum::<f32>() / floor);
        if !self.now.layer.pockets.is_empty() {
            samples
                .values
                .push((SpaceFeatures::of(setting, &self.now.layer), 0.0));
        }
        let mut outcome = 0.0;
        for turn in self.turns.into_iter().rev() {
            outcome = turn.worth + turn.best_value + TRACE_DECAY * (outcome - turn.chosen_value);
            samples.values.push((turn.before, outcome));
        }
    }
}
