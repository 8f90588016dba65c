//! What the value sees of the free space: each corner, the edge after it, and the room there.

use std::ops::Range;

use super::features::{CONTEXT, append_rows, context, squash};
use crate::best::lanes::{LANES, Lanes, Simd, vectorised};
use crate::best::setting::Setting;
use crate::best::shape::Side;
use crate::best::space::{Border, Edge, Layer};
use crate::best::tuning::MEAN_AREA;
use crate::best::vector::{Vectors, vector};

/// Probes start this far off an edge, so that they do not meet it.
const LIFT: f32 = 0.01;

const ROOMS: usize = 6;
const PER_CORNER: usize = ROOMS + 20;
pub(in crate::best) const CORNER_FEATURES: usize = PER_CORNER + CONTEXT;
pub(in crate::best) const POCKET_FEATURES: usize = 6;

#[derive(Clone)]
pub(in crate::best) struct SpaceFeatures {
    /// A row of [`CORNER_FEATURES`] for each corner.
    pub(in crate::best) corners: Vec<f32>,
    /// The rows of each pocket, and its own features.
    pub(in crate::best) pockets: Vec<(Range<usize>, [f32; POCKET_FEATURES])>,
    pub(in crate::best) context: [f32; CONTEXT],
    /// In mean fish.
    pub(in crate::best) free_area: f32,
}

impl SpaceFeatures {
    pub(in crate::best) fn of(setting: &Setting, layer: &Layer) -> Self {
        let context = context(setting, layer);
        let mut pairs = Vec::with_capacity(layer.edges.len());
        let mut pockets = Vec::with_capacity(layer.pockets.len());
        for pocket in &layer.pockets {
            let start = pairs.len();
            pairs.extend(layer.corners(pocket));
            pockets.push((start..pairs.len(), [0.0; POCKET_FEATURES]));
        }
        let mut corners = Vec::with_capacity(pairs.len() * CORNER_FEATURES);
        vectorised!(simd => {
            for chunk in pairs.chunks(LANES) {
                append_rows(&mut corners, chunk.len(), &columns(simd, setting, layer, chunk), &context);
            }
        });
        for ((rows, features), pocket) in pockets.iter_mut().zip(&layer.pockets) {
            let area = pocket.area.max(0.0) / MEAN_AREA;
            let lengths = pairs[rows.clone()].iter().map(|[_, edge]| edge.length);
            let perimeter: f32 = lengths.sum();
            let rooms = (rows.clone()).map(|row| corners[row * CORNER_FEATURES + ROOMS]);
            let room = rooms.fold(-3.0, f32::max);
            let compactness = 4.0 * pocket.area / (perimeter * perimeter + 0.01);
            *features = [
                area.min(3.0) - 1.5,
                area.min(8.0) / 4.0 - 1.0,
                area / 16.0,
                perimeter / 8.0,
                room,
                8.0 * compactness - 1.0,
            ];
        }
        Self {
            corners,
            pockets,
            context,
            free_area: layer.free_area() / MEAN_AREA,
        }
    }
}

#[inline(always)]
fn columns<S: Simd>(
    simd: S,
    setting: &Setting,
    layer: &Layer,
    pairs: &[[&Edge; 2]],
) -> [Lanes<S>; PER_CORNER] {
    let corner = Vectors::gather(simd, pairs, |[_, after]| after.from);
    let back = -Vectors::gather(simd, pairs, |[before, _]| before.along);
    let along = Vectors::gather(simd, pairs, |[_, after]| after.along);
    let length = Lanes::gather(simd, pairs, |[_, after]| after.length);
    let opening = back.seen_along(along);
    let bisector = (along.left() - back.left() + (along + back) * opening.y).unit();
    let origin = corner
        + (along.left() - back.left()) * LIFT
        + (along + back) * opening.y.gt(0.0).select(2.0 * LIFT, 0.0);

    let mut columns = [Lanes::splat(simd, 0.0); PER_CORNER];
    let mut roomiest = Lanes::splat(simd, -3.0);
    for (index, column) in columns[..ROOMS].iter_mut().enumerate() {
        let (rail, inward) = if index < 3 {
            (along, along.left())
        } else {
            (back, -back.left())
        };
        let [foot, apex] = wedged(&setting.typical.sides[index % 3], opening);
        let room = layer.room(origin, [rail * foot.x, rail * apex.x + inward * apex.y]);
        *column = squash(room * room, 0.8) * 2.0;
        roomiest = roomiest.max(*column);
    }
    let start = corner + along.left() * (LIFT / 10.0);
    let (near, near_met) = layer.cast(start + along * (length * 0.2), along.left());
    let (far, far_met) = layer.cast(start + along * (length * 0.8), along.left());
    let (near_skew, far_skew) = (near_met.cross(along), far_met.cross(along));
    let is = |[_, after]: &[&Edge; 2], border| f32::from(after.border == border);
    let (ahead, _) = layer.cast(origin, bisector);
    let to_gripper = along.seen_along(setting.gripper_axis().splat(simd));
    let [tail, shoulder] = [1, 0].map(|side| setting.typical.sides[side].apex.unit());
    columns[ROOMS..].copy_from_slice(&[
        roomiest,
        opening.x,
        opening.y,
        misfit(tail.splat(simd), opening),
        misfit(shoulder.splat(simd), opening),
        squash(length, 0.15),
        length.min(3.0) * 1.5 - 1.0,
        squash(Lanes::gather(simd, pairs, |[before, _]| before.length), 0.5),
        Lanes::gather(simd, pairs, |pair| is(pair, Border::Wall)),
        Lanes::gather(simd, pairs, |pair| is(pair, Border::Neck)),
        squash(near, 0.5) * 2.0,
        squash(far, 0.5) * 2.0,
        near_skew,
        far_skew,
        squash(near_skew.abs().min(far_skew.abs()), 0.1),
        squash(ahead, 0.7) * 2.0,
        (near.min(1.0) + far.min(1.0)) * length.min(2.0) * 0.5,
        squash((along.x * along.y).abs(), 0.1),
        to_gripper.x,
        to_gripper.y,
    ]);
    columns
}

/// How far the `opening` of a corner is from the angle of a fish's corner.
#[inline(always)]
fn misfit<S: Simd>(angle: Vectors<S>, opening: Vectors<S>) -> Lanes<S> {
    let behind = (-opening.dot(angle)).max(0.0);
    squash(angle.cross(opening).abs() + behind, 0.15)
}

/// The far end of `side` and the apex, for a fish pushed along +x into a corner at the origin whose
/// other edge leaves along `opening`.
#[inline(always)]
fn wedged<S: Simd>(side: &Side, opening: Vectors<S>) -> [Vectors<S>; 2] {
    let simd = opening.x.simd();
    let shift = opening.y.gt(0.02).select(
        (opening.x / opening.y * side.apex.y - side.apex.x).max(0.0),
        0.0,
    );
    [
        vector(shift + side.length, Lanes::splat(simd, 0.0)),
        vector(shift + side.apex.x, Lanes::splat(simd, side.apex.y)),
    ]
}
