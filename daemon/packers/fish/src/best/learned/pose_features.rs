//! What the score sees of a pose: the gaps around the fish, and how it lies to the walls.

use super::features::{CONTEXT, append_rows, context, squash};
use crate::best::lanes::{LANES, Lanes, Simd, vectorised};
use crate::best::setting::Setting;
use crate::best::shape::{Place, Places, Shape};
use crate::best::space::Layer;
use crate::best::tuning::MEAN_AREA;

/// Where along each side a ray leaves it.
const STATIONS: [f32; 3] = [0.1, 0.5, 0.9];
/// Rays start this far inside the fish, so that they see an edge it touches or overlaps.
const RUN_UP: f32 = 0.04;

const PER_SIDE: usize = 2 * STATIONS.len() + 8;
const PER_POSE: usize = 3 * PER_SIDE + 6;
pub(in crate::best) const POSE_FEATURES: usize = PER_POSE + CONTEXT + 2;

/// A row of [`POSE_FEATURES`] for each of `places`.
pub(in crate::best) fn pose_features(
    setting: &Setting,
    layer: &Layer,
    shape: &Shape,
    places: &[Place],
) -> Vec<f32> {
    let mut shared = [0.0; CONTEXT + 2];
    shared[..CONTEXT].copy_from_slice(&context(setting, layer));
    shared[CONTEXT] = (shape.sides[2].apex.y.min(2.0) - 1.0) * 4.0;
    shared[CONTEXT + 1] = (shape.sides[2].length.min(1.2) - 0.5) * 6.0;
    let mut rows = Vec::with_capacity(places.len() * POSE_FEATURES);
    vectorised!(simd => {
        for chunk in places.chunks(LANES) {
            append_rows(&mut rows, chunk.len(), &columns(simd, setting, layer, shape, &Places::gather(simd, chunk)), &shared);
        }
    });
    rows
}

#[inline(always)]
fn columns<S: Simd>(
    simd: S,
    setting: &Setting,
    layer: &Layer,
    shape: &Shape,
    places: &Places<S>,
) -> [Lanes<S>; PER_POSE] {
    let mut columns = [Lanes::splat(simd, 0.0); PER_POSE];
    let arms = shape.arms(places.heading);
    for (index, columns) in columns.chunks_exact_mut(PER_SIDE).enumerate() {
        let length = shape.sides[index].length;
        let side = arms[(index + 1) % 3] - arms[index];
        let along = side * (1.0 / length);
        let start = places.centre + arms[index] + along.left() * RUN_UP;
        for (station, share) in STATIONS.into_iter().enumerate() {
            let (distance, met) = layer.cast(start + side * share, -along.left());
            columns[2 * station] = squash(distance - RUN_UP, 0.05);
            columns[2 * station + 1] = squash(distance - RUN_UP, 0.5);
            if station == 1 {
                columns[6] = met.cross(along);
                columns[7] = squash(met.cross(along).abs(), 0.1);
            }
        }
        for (end, ray) in [along, -along].into_iter().enumerate() {
            let (distance, met) = layer.cast(start + side * 0.5, ray);
            columns[8 + 2 * end] = squash(distance - length / 2.0 + 2.0 * RUN_UP, 0.4);
            columns[9 + 2 * end] = met.dot(ray);
        }
        columns[12] = squash((along.x * along.y).abs(), 0.1);
        let middle = places.centre + arms[index] + side * 0.5;
        let far = layer.size.splat(simd) - middle;
        columns[13] = squash(middle.x.min(middle.y).min(far.x).min(far.y), 0.2);
    }
    let far = layer.size.splat(simd) - places.centre;
    let (x, y) = (places.centre.x.min(far.x), places.centre.y.min(far.y));
    let to_gripper = places
        .heading
        .seen_along(setting.gripper_axis().splat(simd));
    columns[3 * PER_SIDE..].copy_from_slice(&[
        squash(x.min(y), 0.5),
        squash(x.max(y), 0.5),
        (places.overlap * (1.0 / (0.025 * MEAN_AREA))).min(4.0),
        places.overlap / (layer.allowance + 1e-4),
        to_gripper.x,
        to_gripper.y,
    ]);
    columns
}
