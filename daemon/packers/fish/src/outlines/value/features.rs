//! Describes the free space to the network, in numbers that do not change when it is turned.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::contours::{Contour, contours};
use crate::outlines::rough::{GridLayer, LANES};
use crate::outlines::setting::{Setting, TRAITS};
use crate::outlines::tuning::CONTOUR_SPACING;

/// How many points before and after a point its neighbours are.
const NEIGHBOURS: [usize; 4] = [1, 2, 4, 7];
const FARTHEST: usize = NEIGHBOURS[3];

/// The directions in which the room across is measured, along the contour and into the free space.
const RAYS: [[f32; 2]; 3] = [[0.0, 1.0], [0.8, 0.6], [-0.8, 0.6]];

/// The room across is looked for among this many points of a long contour, which bounds the time.
const WINDOW: usize = 96;

pub(super) const POINT_FEATURES: usize = 4 * NEIGHBOURS.len() + RAYS.len() + 1;
pub(super) const REGION_FEATURES: usize = 4;
pub(super) const LAYER_FEATURES: usize = TRAITS + 5;

pub(in crate::outlines) struct Features {
    pub layer: [f32; LAYER_FEATURES],
    pub regions: Vec<Region>,
    pub points: Vec<[f32; POINT_FEATURES]>,
    /// Within the contours, in mean fish.
    pub area: f32,
}

/// What one contour encloses.
pub(in crate::outlines) struct Region {
    pub points: Range<usize>,
    pub features: [f32; REGION_FEATURES],
    /// The length of contour that a point stands for, in fish sizes.
    pub spacing: f32,
    /// Keeps a sum over the points small, however long the contour is.
    pub damping: f32,
    /// From 0 to 1, so that a region fades out before it vanishes.
    pub presence: f32,
}

impl Features {
    pub(in crate::outlines) fn new(setting: &Setting, grid: &GridLayer) -> Self {
        let (mut regions, mut points, mut total) = (Vec::new(), Vec::with_capacity(96), 0.0);
        let size = setting.mean_area.sqrt();
        for contour in contours(&grid.field) {
            let first = points.len();
            dispatch!(Level::new(), simd => describe_points(simd, &contour, size, &mut points));
            let (area, length) = (contour.area / setting.mean_area, contour.length / size);
            let level = |half: f32| area / (area.abs() + half);
            regions.push(Region {
                points: first..points.len(),
                features: [level(0.5), level(2.0), level(8.0), length / (length + 8.0)]
                    .map(|part| 2.0 * part),
                spacing: length / contour.points.len() as f32,
                damping: 2.0 / (length + 6.0),
                presence: level(0.15).abs(),
            });
            total += area;
        }
        let area = total.max(0.0);
        let overlap = grid.overlap_left.max(0.0) / setting.mean_area;
        let mut layer = [0.0; LAYER_FEATURES];
        layer[..TRAITS].copy_from_slice(&setting.traits);
        layer[TRAITS..].copy_from_slice(&[
            1.0,
            2.0 * area / (area + 4.0) - 1.0,
            2.0 * overlap / (overlap + 0.04) - 1.0,
            2.0 * overlap / (overlap + 0.3) - 1.0,
            2.0 * overlap / (overlap + 0.025 * (area + 1.0)) - 1.0,
        ]);
        Self {
            layer,
            regions,
            points,
            area,
        }
    }
}

/// Where each point's neighbours lie as seen from it, and how much room there is across.
#[inline(always)]
fn describe_points<S: Simd>(
    simd: S,
    contour: &Contour,
    size: f32,
    described: &mut Vec<[f32; POINT_FEATURES]>,
) {
    let count = contour.points.len();
    let round = contour.points.iter().cycle().skip(count - FARTHEST % count);
    let (xs, ys): (Vec<f32>, Vec<f32>) = round
        .take(count + 2 * FARTHEST + LANES)
        .map(|&[x, y]| (x, y))
        .unzip();
    for first in (0..count).step_by(LANES) {
        let at = first + FARTHEST;
        let ([x, y], before, after) = (
            load(simd, &xs, &ys, at),
            load(simd, &xs, &ys, at - 1),
            load(simd, &xs, &ys, at + 1),
        );
        let along = [after[0] - before[0], after[1] - before[1]];
        let length = (along[0] * along[0] + along[1] * along[1]).sqrt() + 1e-3;
        let along = [along[0] / length, along[1] / length];

        let mut features = [x; POINT_FEATURES];
        for (features, steps) in features.as_chunks_mut::<4>().0.iter_mut().zip(NEIGHBOURS) {
            let scale = 1.5 / (steps as f32 * CONTOUR_SPACING);
            for (side, (index, sign)) in [(at - steps, -1.0), (at + steps, 1.0)]
                .into_iter()
                .enumerate()
            {
                let other = load(simd, &xs, &ys, index);
                let [ahead, inward] = seen_along(along, other[0] - x, other[1] - y);
                features[2 * side] = ahead * (sign * scale) - 1.0;
                features[2 * side + 1] = inward * scale;
            }
        }

        let mut rays = [f32x16::splat(simd, 3.0 * size); RAYS.len()];
        let mut curvature = f32x16::splat(simd, 0.0);
        let behind = (WINDOW - LANES) / 2 % count;
        let others = contour.points.iter().cycle().skip(first + count - behind);
        for other in others.take(count.min(WINDOW)) {
            let [ahead, inward] = seen_along(along, -x + other[0], -y + other[1]);
            curvature = curvature.max(inward / (ahead * ahead + inward * inward + 1.0));
            for (room, ray) in rays.iter_mut().zip(RAYS) {
                let reach = ahead * ray[0] + inward * ray[1];
                let miss = (ahead * ray[1] - inward * ray[0]).abs() - CONTOUR_SPACING / 2.0;
                let hit = reach + miss.max(0.0) * 8.0;
                *room = inward.simd_gt(0.5).select(room.min(hit), *room);
            }
        }
        // The curvature is that of the largest circle that touches the contour here.
        features[POINT_FEATURES - 1] = (curvature * size).sqrt() - 1.0;
        for (feature, room) in features[4 * NEIGHBOURS.len()..].iter_mut().zip(rays) {
            *feature = room.max(0.0) * 4.0 / (room.max(0.0) + size) - 2.0;
        }
        let point = |lane: usize| std::array::from_fn(|feature| features[feature][lane]);
        described.extend((0..LANES.min(count - first)).map(point));
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, xs: &[f32], ys: &[f32], at: usize) -> [f32x16<S>; 2] {
    [
        f32x16::from_slice(simd, &xs[at..at + LANES]),
        f32x16::from_slice(simd, &ys[at..at + LANES]),
    ]
}

/// A vector's parts along a direction and to its left.
#[inline(always)]
fn seen_along<S: Simd>(along: [f32x16<S>; 2], x: f32x16<S>, y: f32x16<S>) -> [f32x16<S>; 2] {
    [along[0] * x + along[1] * y, along[0] * y - along[1] * x]
}
