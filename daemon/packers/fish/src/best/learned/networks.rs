//! The score ranks poses by their surroundings, so that only the promising ones need be valued.
//!
//! The value predicts how much more fish a layer will take before it is closed. Each corner of the free
//! space is described, then mixed with its two neighbours. Corners are summed into pockets and pockets
//! into the layer, so one network serves any number of each.

use std::sync::LazyLock;

use common::online::{Stage, Weights};

use super::features::CONTEXT;
use super::pose_features::POSE_FEATURES;
use super::space_features::{CORNER_FEATURES, POCKET_FEATURES, SpaceFeatures};

/// The outputs of every stage.
pub(crate) const WIDTH: usize = 32;
pub(crate) type Row = [f32; WIDTH];
/// The weight of each output in [`read_out`].
pub(crate) const READ_OUT: f32 = 0.25;
/// Scales a sum over corners to the size of one term.
pub(crate) const POOLING: f32 = 0.125;

const POSE: Stage<WIDTH> = Stage::at(0, POSE_FEATURES, 1);
pub(crate) const SCORE: [Stage<WIDTH>; 3] = [POSE, POSE.then(WIDTH), POSE.then(WIDTH).then(WIDTH)];
pub(crate) const CORNER: Stage<WIDTH> = SCORE[2].then(CORNER_FEATURES);
pub(crate) const NEIGHBOURHOOD: Stage<WIDTH> = CORNER.then(3 * WIDTH);
pub(crate) const POCKET: Stage<WIDTH> = NEIGHBOURHOOD.then(WIDTH + POCKET_FEATURES + CONTEXT);
pub(crate) const POCKET_WASTE: Stage<WIDTH> = POCKET.then(WIDTH);
pub(crate) const WHOLE: Stage<WIDTH> = POCKET_WASTE.then(WIDTH + CONTEXT);
pub(crate) const WHOLE_WASTE: Stage<WIDTH> = WHOLE.then(WIDTH);

pub(crate) static WEIGHTS: &[u8] = include_bytes!("weights.bin");
pub(crate) static TRAINED: LazyLock<Networks> = LazyLock::new(|| Networks::from_bytes(WEIGHTS));

pub(crate) struct Networks(pub Weights);

/// The rows that went into and came out of each stage of the value.
#[cfg_attr(not(feature = "train"), expect(dead_code, reason = "for the trainer"))]
pub(in crate::best) struct Trace {
    pub corners: Vec<Row>,
    pub triples: Vec<Row>,
    pub neighbourhoods: Vec<Row>,
    pub pooled_corners: Vec<f32>,
    pub pockets: Vec<Row>,
    pub pocket_wastes: Vec<Row>,
    pub pooled_pockets: Vec<f32>,
    pub whole: Vec<Row>,
    pub whole_waste: Vec<Row>,
}

impl Networks {
    pub(crate) fn from_bytes(bytes: &[u8]) -> Self {
        Self(Weights::new(WHOLE_WASTE.biases.end(), bytes))
    }

    /// A score for each row of `features`, and the outputs of each stage.
    pub(crate) fn scores(&self, features: &[f32]) -> (Vec<f32>, [Vec<Row>; 3]) {
        let first = SCORE[0].run(&self.0, &[], features);
        let second = SCORE[1].run(&self.0, &[], first.as_flattened());
        let third = SCORE[2].run(&self.0, &[], second.as_flattened());
        (third.iter().map(read_out).collect(), [first, second, third])
    }

    /// The area yet to be placed, in mean fish.
    pub(in crate::best) fn value(&self, space: &SpaceFeatures) -> f32 {
        if space.pockets.is_empty() {
            return 0.0;
        }
        self.trace(space).value(space).max(0.0)
    }

    pub(in crate::best) fn trace(&self, space: &SpaceFeatures) -> Trace {
        let run = |stage: Stage<WIDTH>, inputs: &[f32]| stage.run(&self.0, &[], inputs);
        let corners = run(CORNER, &space.corners);
        let mut triples = Vec::with_capacity(3 * corners.len());
        space.triples().for_each(|row| triples.push(corners[row]));
        let neighbourhoods = run(NEIGHBOURHOOD, triples.as_flattened());
        let mut pooled_corners = Vec::with_capacity(space.pockets.len() * POCKET.weights.rows);
        for (rows, features) in &space.pockets {
            pooled_corners.extend(sum_rows(&neighbourhoods[rows.clone()]).map(|sum| sum * POOLING));
            pooled_corners.extend(features);
            pooled_corners.extend(space.context);
        }
        let pockets = run(POCKET, &pooled_corners);
        let pooled_pockets = [&sum_rows(&pockets)[..], &space.context].concat();
        let whole = run(WHOLE, &pooled_pockets);
        Trace {
            pocket_wastes: run(POCKET_WASTE, pockets.as_flattened()),
            whole_waste: run(WHOLE_WASTE, whole.as_flattened()),
            corners,
            triples,
            neighbourhoods,
            pooled_corners,
            pockets,
            pooled_pockets,
            whole,
        }
    }
}

impl Trace {
    /// The free area less the predicted waste.
    pub(in crate::best) fn value(&self, space: &SpaceFeatures) -> f32 {
        space.free_area - read_out(&sum_rows(&self.pocket_wastes)) - read_out(&self.whole_waste[0])
    }
}

impl SpaceFeatures {
    /// For each corner, the rows of the one before, itself and the one after.
    pub(in crate::best) fn triples(&self) -> impl Iterator<Item = usize> {
        self.pockets.iter().flat_map(|(rows, _)| {
            rows.clone().flat_map(|row| {
                let before = if row == rows.start { rows.end } else { row } - 1;
                let is_last = row + 1 == rows.end;
                [before, row, if is_last { rows.start } else { row + 1 }]
            })
        })
    }
}

/// A network's answer from a row of its last stage: the first half less the second.
fn read_out(row: &Row) -> f32 {
    let (plus, minus) = row.split_at(WIDTH / 2);
    let differences = plus.iter().zip(minus).map(|(plus, minus)| plus - minus);
    differences.sum::<f32>() * READ_OUT
}

pub(crate) fn add(sums: &mut Row, row: &Row) {
    (sums.iter_mut().zip(row)).for_each(|(sum, term)| *sum += term);
}

fn sum_rows(rows: &[Row]) -> Row {
    let mut sums = [0.0; WIDTH];
    rows.iter().for_each(|row| add(&mut sums, row));
    sums
}
