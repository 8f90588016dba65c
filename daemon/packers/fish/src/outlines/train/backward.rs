//! The gradient of the network's squared error.

use common::online::train::Gradient;

use crate::outlines::value::Features;
use crate::outlines::value::network::*;

/// Adds one example to `sum`, and returns its error.
pub(super) fn value(
    network: &Network,
    sum: &mut Gradient,
    features: &Features,
    target: f32,
) -> f32 {
    let activity = network.activity(features);
    let error = network.answer(features, &activity) - target;
    let ([first, second, third, fourth], layer) = (&activity.outputs, &features.layer[..]);
    let [by_length, by_layer] = [BY_LENGTH, BY_LAYER].map(|row| row.of(&network.0)[0]);
    add(
        &mut BY_LENGTH.of_mut(&mut sum.sum)[0],
        &activity.along_contours,
        error,
    );
    add(&mut BY_LAYER.of_mut(&mut sum.sum)[0], &fourth[0], error);

    let slopes = vec![by_layer.map(|weight| weight * error)];
    let of_layer: Row = sum.pass(LAYER, [layer, &activity.layer_inputs], fourth, slopes)[0];
    let regions = features.regions.iter();
    let slopes = regions.map(|region| of_layer.map(|slope| slope * region.presence));
    let inputs = [layer, &activity.region_inputs];
    let of_regions: Vec<Row> = sum.pass(REGION, inputs, third, slopes.collect());
    let mut slopes = Vec::with_capacity(second.len());
    for (region, of_region) in features.regions.iter().zip(of_regions) {
        let mut slope = of_region.map(|slope| slope * region.damping * region.spacing);
        add(
            &mut slope,
            &by_length,
            error * LENGTH_SCALE * region.spacing,
        );
        slopes.resize(region.points.end, slope);
    }
    let slopes = sum.pass(CONTOUR, [layer, first.as_flattened()], second, slopes);
    sum.add(
        POINT,
        [layer, features.points.as_flattened()],
        first,
        slopes,
    );
    error
}
