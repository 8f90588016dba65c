//! The gradients of the networks' errors.

use common::online::add_products;
use common::online::train::{Gradient, softmax};

use super::play::{Outcome, Ranking};
use crate::best::learned::{Features, LOAD, Networks, SPACE, SPOT, Stages, WIDTH};

/// The difference in gain at which one spot should be scored 1 above another.
const TEMPERATURE: f32 = 0.004;
/// Keeps the value's gradient far above the tiny terms of the descent.
const VALUE_WEIGHT: f32 = 100.0;

/// Adds the gradient of the values' squared error to `sum`, and returns that error.
pub(super) fn of_values(networks: &Networks, outcomes: &[&Outcome], sum: &mut Gradient) -> f32 {
    let mut features = Features::default();
    for outcome in outcomes {
        features.spaces.extend_from_slice(&outcome.features.spaces);
        features.loads.extend_from_slice(&outcome.features.loads);
    }
    let spaces = SPACE.run(&networks.0, features.spaces.as_flattened());
    let pooled = Networks::pooled(&features, &spaces[1]);
    let loads = LOAD.run(&networks.0, pooled.as_flattened());
    let mut squared_error = 0.0;
    let slopes =
        (outcomes.iter().zip(&features.loads).zip(&loads[1])).map(|((outcome, load), row)| {
            let (value, slope) = networks.value(load.free, row);
            let error = value - outcome.target;
            squared_error += error * error;
            // Errors are small near the top, where they matter as much.
            VALUE_WEIGHT * error * slope / (load.free + 0.1)
        });
    let slopes = LOAD.answered(&networks.0, slopes.collect(), &loads[1], sum);
    let slopes = LOAD.back(&loads, slopes, sum);
    let inputs = [&[], pooled.as_flattened()];
    let of_pools: Vec<[f32; 2 * WIDTH]> = sum.pass(LOAD.first, inputs, &loads[0], slopes);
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
    let slopes = SPACE.back(&spaces, slopes, sum);
    let inputs = [&[], features.spaces.as_flattened()];
    sum.add(SPACE.first, inputs, &spaces[0], slopes);
    squared_error
}

/// Adds the gradient of the cross entropy between the scores and the gains to `sum`.
pub(super) fn of_scores(networks: &Networks, rankings: &[&Ranking], sum: &mut Gradient) {
    let spots = rankings.iter().flat_map(|ranking| ranking.iter());
    let inputs: Vec<_> = spots.map(|spot| spot.0).collect();
    let outputs = SPOT.run(&networks.0, inputs.as_flattened());
    let mut scores = outputs[1].iter().map(|row| SPOT.answer(&networks.0, row));
    let mut slopes = Vec::with_capacity(inputs.len());
    for ranking in rankings {
        let given: Vec<f32> = scores.by_ref().take(ranking.len()).collect();
        let wanted: Vec<f32> = ranking.iter().map(|spot| spot.1 / TEMPERATURE).collect();
        let pairs = softmax(&given, 1.0).into_iter().zip(softmax(&wanted, 1.0));
        slopes.extend(pairs.map(|(given, wanted)| given - wanted));
    }
    let slopes = SPOT.answered(&networks.0, slopes, &outputs[1], sum);
    let slopes = SPOT.back(&outputs, slopes, sum);
    sum.add(
        SPOT.first,
        [&[], inputs.as_flattened()],
        &outputs[0],
        slopes,
    );
}

type Rows<const OUTPUTS: usize> = Vec<[f32; OUTPUTS]>;

impl<const N: usize> Stages<N> {
    /// Turns the slopes at the answers into those at the outputs, and notes those of the weights.
    fn answered(
        self,
        weights: &[f32],
        slopes: Vec<f32>,
        outputs: &Rows<N>,
        sum: &mut Gradient,
    ) -> Rows<N> {
        add_products(&slopes, outputs, f32::MIN, self.answer.of_mut(&mut sum.sum));
        let at_outputs = |slope: f32| self.answer.of(weights)[0].map(|weight| weight * slope);
        slopes.into_iter().map(at_outputs).collect()
    }

    /// The same from the second stage's outputs to the first stage's.
    fn back(self, [first, second]: &[Rows<N>; 2], slopes: Rows<N>, sum: &mut Gradient) -> Rows<N> {
        sum.pass(self.second, [&[], first.as_flattened()], second, slopes)
    }
}
