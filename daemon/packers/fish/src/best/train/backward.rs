//! Gradients of the two networks.

use common::online::train::{Gradient, softmax};

use crate::best::learned::networks::*;
use crate::best::learned::space_features::SpaceFeatures;

/// The slopes at a last stage's row, given the slope at its read-out.
fn read_out_slopes(slope: f32) -> Row {
    std::array::from_fn(|output| if output < WIDTH / 2 { slope } else { -slope } * READ_OUT)
}

/// Adds the gradient of the cross-entropy between the scores' softmax and `wanted`.
pub(super) fn score(networks: &Networks, sum: &mut Gradient, features: &[f32], wanted: &[f32]) {
    let (scores, [first, second, third]) = networks.scores(features);
    let pairs = softmax(&scores, 1.0).into_iter().zip(wanted);
    let slopes = pairs.map(|(given, wanted)| read_out_slopes(given - wanted));
    let slopes = sum.pass(
        SCORE[2],
        [&[], second.as_flattened()],
        &third,
        slopes.collect(),
    );
    let slopes = sum.pass(SCORE[1], [&[], first.as_flattened()], &second, slopes);
    sum.add(SCORE[0], [&[], features], &first, slopes);
}

/// Adds the gradient of half the squared error, and returns the squared error.
pub(super) fn value(
    networks: &Networks,
    sum: &mut Gradient,
    space: &SpaceFeatures,
    wanted: f32,
) -> f32 {
    let trace = networks.trace(space);
    let error = trace.value(space) - wanted;
    let waste = read_out_slopes(-error);
    let mut pass = |stage, inputs: &[f32], outputs: &[Row], slopes| -> Vec<Row> {
        sum.pass(stage, [&[], inputs], outputs, slopes)
    };
    let (whole, pockets) = (trace.whole.as_flattened(), trace.pockets.as_flattened());
    let slopes = pass(WHOLE_WASTE, whole, &trace.whole_waste, vec![waste]);
    let shared = pass(WHOLE, &trace.pooled_pockets, &trace.whole, slopes)[0];
    let wastes = vec![waste; space.pockets.len()];
    let mut slopes = pass(POCKET_WASTE, pockets, &trace.pocket_wastes, wastes);
    slopes.iter_mut().for_each(|slopes| add(slopes, &shared));
    let pooled = pass(POCKET, &trace.pooled_corners, &trace.pockets, slopes);
    let mut slopes = Vec::with_capacity(trace.neighbourhoods.len());
    for ((rows, _), pooled) in space.pockets.iter().zip(pooled) {
        slopes.resize(rows.end, pooled.map(|slope| slope * POOLING));
    }
    let inputs = [&[], trace.triples.as_flattened()];
    let triples: Vec<[f32; 3 * WIDTH]> =
        sum.pass(NEIGHBOURHOOD, inputs, &trace.neighbourhoods, slopes);
    let mut corners = vec![[0.0; WIDTH]; trace.corners.len()];
    for (row, slopes) in space.triples().zip(triples.as_flattened().as_chunks().0) {
        add(&mut corners[row], slopes);
    }
    sum.add(CORNER, [&[], &space.corners], &trace.corners, corners);
    error * error
}
