//! The gradients of the networks' errors.

use common::online::add_products;

use super::descent::transpose;
use super::play::{Outcome, Ranking};
use crate::best::learned::{Features, Networks, Stages, WIDTH};

/// The difference in gain at which one spot should be scored 1 above another.
const TEMPERATURE: f32 = 0.004;
/// Keeps the value's gradient far above the tiny terms of the descent.
const VALUE_WEIGHT: f32 = 100.0;
/// The rows whose products are summed together, so that they stay in the cache.
const ROWS: usize = 64;

/// Adds the gradient of the values' squared error to `sum`, and returns that error.
pub(super) fn of_values(networks: &Networks, outcomes: &[&Outcome], sum: &mut Networks) -> f32 {
    let mut features = Features::default();
    for outcome in outcomes {
        features.spaces.extend_from_slice(&outcome.features.spaces);
        features.loads.extend_from_slice(&outcome.features.loads);
    }
    let spaces = networks.space.run(features.spaces.as_flattened());
    let pooled = Networks::pooled(&features, &spaces[1]);
    let loads = networks.load.run(pooled.as_flattened());
    let mut squared_error = 0.0;
    let slopes =
        (outcomes.iter().zip(&features.loads).zip(&loads[1])).map(|((outcome, load), row)| {
            let (value, slope) = networks.value(load.free, row);
            let error = value - outcome.target;
            squared_error += error * error;
            // Errors are small near the top, where they matter as much.
            VALUE_WEIGHT * error * slope / (load.free + 0.1)
        });
    let slopes = networks
        .load
        .answered(slopes.collect(), &loads[1], &mut sum.load);
    let slopes = networks
        .load
        .back(pooled.as_flattened(), &loads, slopes, &mut sum.load);
    let of_pools = to_inputs::<WIDTH, { 2 * WIDTH }>(&networks.load.first, &slopes);

    let (mut slopes, mut outputs) = (Vec::with_capacity(spaces[1].len()), spaces[1].iter());
    for ((load, pool), slope) in features.loads.iter().zip(&pooled).zip(&of_pools) {
        let weight = Networks::weight_in_sum(load.spaces);
        slopes.extend(outputs.by_ref().take(load.spaces).map(|row| {
            std::array::from_fn(|at| {
                let is_greatest = row[at] == pool[WIDTH + at];
                weight * slope[at] + if is_greatest { slope[WIDTH + at] } else { 0.0 }
            })
        }));
    }
    networks.space.back(
        features.spaces.as_flattened(),
        &spaces,
        slopes,
        &mut sum.space,
    );
    squared_error
}

/// Adds the gradient of the cross entropy between the scores and the gains to `sum`.
pub(super) fn of_scores(networks: &Networks, rankings: &[&Ranking], sum: &mut Networks) {
    let spots = rankings.iter().flat_map(|ranking| ranking.iter());
    let inputs: Vec<_> = spots.map(|spot| spot.0).collect();
    let outputs = networks.spot.run(inputs.as_flattened());
    let mut scores = outputs[1].iter().map(|row| networks.spot.answer(row));
    let mut slopes = Vec::with_capacity(inputs.len());
    for ranking in rankings {
        let given = chances(scores.by_ref().take(ranking.len()).collect());
        let wanted = chances(ranking.iter().map(|spot| spot.1 / TEMPERATURE).collect());
        slopes.extend(
            given
                .iter()
                .zip(wanted)
                .map(|(given, wanted)| given - wanted),
        );
    }
    let slopes = networks.spot.answered(slopes, &outputs[1], &mut sum.spot);
    networks
        .spot
        .back(inputs.as_flattened(), &outputs, slopes, &mut sum.spot);
}

/// The softmax.
fn chances(mut scores: Vec<f32>) -> Vec<f32> {
    let best = scores.iter().copied().fold(f32::MIN, f32::max);
    scores
        .iter_mut()
        .for_each(|score| *score = libm::expf((*score - best).max(-20.0)));
    let total: f32 = scores.iter().sum();
    scores.into_iter().map(|score| score / total).collect()
}

impl<const OUTPUTS: usize> Stages<OUTPUTS> {
    /// Turns the slopes at the answers into those at the outputs, and notes those of the weights.
    fn answered(
        &self,
        slopes: Vec<f32>,
        outputs: &[[f32; OUTPUTS]],
        sum: &mut Self,
    ) -> Vec<[f32; OUTPUTS]> {
        add_products(
            &slopes,
            outputs,
            f32::MIN,
            std::slice::from_mut(&mut sum.answer),
        );
        let at_outputs = |slope: f32| self.answer.map(|weight| weight * slope);
        slopes.into_iter().map(at_outputs).collect()
    }

    /// The same from the second stage's outputs to the first stage's sums.
    fn back(
        &self,
        inputs: &[f32],
        [first, second]: &[Vec<[f32; OUTPUTS]>; 2],
        mut slopes: Vec<[f32; OUTPUTS]>,
        sum: &mut Self,
    ) -> Vec<[f32; OUTPUTS]> {
        through_stage(first.as_flattened(), second, &mut slopes, &mut sum.second);
        for row in &slopes {
            (sum.biases.iter_mut().zip(row)).for_each(|(bias, slope)| *bias += slope);
        }
        let mut slopes = to_inputs(&self.second, &slopes);
        through_stage(inputs, first, &mut slopes, &mut sum.first);
        slopes
    }
}

/// Clears the slopes of outputs that are 0, and adds the slopes of the stage's weights to `sum`.
fn through_stage<const OUTPUTS: usize>(
    inputs: &[f32],
    outputs: &[[f32; OUTPUTS]],
    slopes: &mut [[f32; OUTPUTS]],
    sum: &mut [[f32; OUTPUTS]],
) {
    for (slope, &output) in slopes
        .as_flattened_mut()
        .iter_mut()
        .zip(outputs.as_flattened())
    {
        *slope = if output > 0.0 { *slope } else { 0.0 };
    }
    let mut by_input = vec![0.0; ROWS * sum.len()];
    for (inputs, slopes) in inputs.chunks(ROWS * sum.len()).zip(slopes.chunks(ROWS)) {
        let by_input = &mut by_input[..inputs.len()];
        transpose(inputs, sum.len(), by_input);
        add_products(by_input, slopes, f32::MIN, sum);
    }
}

/// The slopes at the first `INPUTS` inputs of a stage.
fn to_inputs<const OUTPUTS: usize, const INPUTS: usize>(
    weights: &[[f32; OUTPUTS]],
    slopes: &[[f32; OUTPUTS]],
) -> Vec<[f32; INPUTS]> {
    let reversed: Vec<[f32; INPUTS]> = (0..OUTPUTS)
        .map(|output| std::array::from_fn(|input| weights[input][output]))
        .collect();
    let mut earlier = vec![[0.0; INPUTS]; slopes.len()];
    add_products(slopes.as_flattened(), &reversed, f32::MIN, &mut earlier);
    earlier
}
