//! The distance from each point of a grid to the nearest fish or wall, negative inside them.

use common::geometry::{Bounds, Point, Ring, dot, edges, minus, outward, times};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, mask32x16};

use super::LANES;
use super::stencil::narrow;
use crate::outlines::outline::simplified;
use crate::outlines::tuning::{REACH, SHAPE_CORNERS, SHAPE_TOLERANCE};

/// Cells between the floor's box and the grid's edge.
const BORDER: f64 = 2.0;

#[derive(Clone)]
pub(in crate::outlines) struct Field {
    /// Row after row, and at most [`REACH`].
    pub distances: Vec<f32>,
    /// A multiple of [`LANES`].
    pub columns: usize,
    pub rows: usize,
    /// The grid's first point, in millimetres.
    pub origin: Point,
    /// The corners of the floor's box.
    pub(super) low: [f32; 2],
    pub(super) high: [f32; 2],
}

impl Field {
    /// A floor whose walls stand `give` cells further out, with tidied outlines on it.
    pub(in crate::outlines) fn new(floor: &[Point], placed: &[Ring], cell: f64, give: f64) -> Self {
        let bounds = Bounds::of(floor);
        let origin = bounds.grown(BORDER * cell).low;
        let on_grid = |point: Point| times(minus(point, origin), 1.0 / cell);
        let high = on_grid(bounds.high);
        let [columns, rows] = high.map(|side| (side + BORDER) as usize + 2);
        let columns = columns.next_multiple_of(LANES);
        let mut field = Self {
            distances: vec![REACH; columns * rows],
            columns,
            rows,
            origin,
            low: narrow([BORDER - give; 2]),
            high: narrow(high.map(|side| side + give)),
        };
        for wall in edges(&simplified(floor, 64, 0.02 * cell)) {
            let normal = outward(wall);
            field.add_wall(
                narrow(normal),
                (dot(normal, on_grid(wall[0])) + give) as f32,
            );
        }
        for outline in placed {
            let ring = simplified(outline, SHAPE_CORNERS, SHAPE_TOLERANCE * cell);
            field.add(
                &ring
                    .into_iter()
                    .map(on_grid)
                    .map(narrow)
                    .collect::<Vec<_>>(),
            );
        }
        field
    }

    fn add_wall(&mut self, normal: [f32; 2], offset: f32) {
        for (y, row) in self.distances.chunks_mut(self.columns).enumerate() {
            let at_start = offset - normal[1] * y as f32;
            for (distance, x) in row.iter_mut().zip(0..) {
                *distance = distance.min(at_start - normal[0] * x as f32);
            }
        }
    }

    /// Lays a polygon down, and estimates its area on what was there.
    pub(super) fn add(&mut self, corners: &[[f32; 2]]) -> f32 {
        let ends = corners.iter().skip(1).chain(corners.first());
        let sides: Vec<_> = corners
            .iter()
            .zip(ends)
            .map(|(&a, &b)| Side::new(a, b))
            .collect();
        dispatch!(Level::new(), simd => self.add_sides(simd, &sides))
    }

    #[inline(always)]
    fn add_sides<S: Simd>(&mut self, simd: S, sides: &[Side]) -> f32 {
        let bottom = sides
            .iter()
            .map(|side| side.low[1])
            .fold(f32::MAX, f32::min);
        let top = sides
            .iter()
            .map(|side| side.high[1])
            .fold(f32::MIN, f32::max);
        let (zero, lane) = (
            f32x16::splat(simd, 0.0),
            f32x16::from_fn(simd, |lane| lane as f32),
        );
        let mut overlap = zero;
        let mut near = Vec::with_capacity(sides.len());
        for row in bottom.ceil() as usize..(top.ceil() as usize).min(self.rows) {
            let y = row as f32;
            near.clear();
            near.extend(
                sides
                    .iter()
                    .filter(|side| side.low[1] < y && y < side.high[1]),
            );
            let left = near
                .iter()
                .map(|side: &&Side| side.low[0])
                .fold(f32::MAX, f32::min);
            let right = near.iter().map(|side| side.high[0]).fold(0.0, f32::max);
            let chunks = self.distances[row * self.columns..][..self.columns]
                .as_chunks_mut()
                .0;
            for index in left as usize / LANES..(right as usize / LANES + 1).min(chunks.len()) {
                let old = f32x16::load_array_ref(simd, &chunks[index]);
                let new = signed_distances(simd, &near, lane + (index * LANES) as f32, y);
                // Where two edges face each other in a cell, this is exactly what they share of it.
                let covered = (-old + 0.5).max(0.0).min(1.0) + (-new + 0.5).max(0.0).min(1.0);
                overlap += (covered - 1.0).max(zero);
                old.min(new).store_array(&mut chunks[index]);
            }
        }
        overlap.to_array().iter().sum()
    }
}

struct Side {
    start: [f32; 2],
    end_y: f32,
    along: [f32; 2],
    /// `along` over its squared length.
    inverse: [f32; 2],
    /// The box within which the side changes the field.
    low: [f32; 2],
    high: [f32; 2],
}

impl Side {
    fn new(a: [f32; 2], b: [f32; 2]) -> Self {
        let along = [b[0] - a[0], b[1] - a[1]];
        let squared = (along[0] * along[0] + along[1] * along[1]).max(1e-12);
        Self {
            start: a,
            end_y: b[1],
            along,
            inverse: along.map(|part| part / squared),
            low: [0, 1].map(|axis| a[axis].min(b[axis]) - REACH),
            high: [0, 1].map(|axis| a[axis].max(b[axis]) + REACH),
        }
    }
}

#[inline(always)]
fn signed_distances<S: Simd>(simd: S, sides: &[&Side], x: f32x16<S>, y: f32) -> f32x16<S> {
    let mut nearest = f32x16::splat(simd, REACH * REACH);
    let mut inside = mask32x16::splat(simd, false);
    for side in sides {
        let (dx, dy) = (x - side.start[0], y - side.start[1]);
        let share = (dx * side.inverse[0] + dy * side.inverse[1])
            .max(0.0)
            .min(1.0);
        let (off_x, off_y) = (share * side.along[0] - dx, share * side.along[1] - dy);
        nearest = nearest.min(off_x * off_x + off_y * off_y);
        if (side.start[1] > y) != (side.end_y > y) {
            inside ^= dx.simd_lt(dy / side.along[1] * side.along[0]);
        }
    }
    let distances = nearest.sqrt();
    inside.select(-distances, distances)
}
