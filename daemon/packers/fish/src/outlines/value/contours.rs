//! The closed lines that keep a set distance from every fish and wall.
//!
//! They pass over gaps too narrow to matter, and part where the free space does.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use crate::outlines::rough::{Field, LANES};
use crate::outlines::tuning::{CONTOUR_DISTANCE, CONTOUR_SPACING, LEAST_CONTOUR_AREA};

/// Evenly spaced points, with the free space on their left.
pub(super) struct Contour {
    pub(super) points: Vec<[f32; 2]>,
    /// Negative around fish that lie apart from the rest.
    pub(super) area: f32,
    pub(super) length: f32,
}

pub(super) fn contours(field: &Field) -> Vec<Contour> {
    let mut starts = dispatch!(Level::new(), simd => starts(simd, field));
    let mut contours = Vec::new();
    let mut crossings = Vec::with_capacity(512);
    for chunk in 0..starts.len() {
        while starts[chunk] != 0 {
            let start = chunk * LANES + starts[chunk].trailing_zeros() as usize;
            trace(field, start, &mut starts, &mut crossings);
            contours.extend(resampled(&crossings));
        }
    }
    contours
}

/// A bit for each free grid point whose left neighbour is not. Every contour passes one.
#[inline(always)]
fn starts<S: Simd>(simd: S, field: &Field) -> Vec<u16> {
    let chunks = field.distances.as_chunks().0;
    let mut starts = vec![0; chunks.len()];
    let mut before = 0;
    for (start, chunk) in starts.iter_mut().zip(chunks) {
        let free = f32x16::load_array_ref(simd, chunk)
            .simd_gt(CONTOUR_DISTANCE)
            .to_bitmask() as u16;
        *start = free & !(free << 1 | before >> (LANES - 1));
        before = free;
    }
    starts
}

/// Follows one contour over the grid's lines, and strikes off the starts that it passes.
fn trace(field: &Field, start: usize, starts: &mut [u16], crossings: &mut Vec<[f32; 2]>) {
    const LEFT: usize = 2;
    const UNITS: [[f32; 2]; 4] = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]];
    let steps = [1, field.columns as isize, -1, -(field.columns as isize)];
    let next = |at: usize, way: usize| at.wrapping_add_signed(steps[way]);
    let distance = |at: usize| field.distances.get(at).copied().unwrap_or(0.0);
    let is_free = |at: usize| distance(at) > CONTOUR_DISTANCE;
    // `at` is free, and its neighbour in the direction `out` is not.
    let (mut at, mut out) = (start, LEFT);
    let [mut x, mut y] = [start % field.columns, start / field.columns].map(|part| part as f32);
    crossings.clear();
    loop {
        starts[at / LANES] &= !(u16::from(out == LEFT) << (at % LANES));
        let share = (distance(at) - CONTOUR_DISTANCE) / (distance(at) - distance(next(at, out)));
        crossings.push([x + UNITS[out][0] * share, y + UNITS[out][1] * share]);
        let forward = (out + 1) % 4;
        if is_free(next(at, forward)) {
            (at, x, y) = (
                next(at, forward),
                x + UNITS[forward][0],
                y + UNITS[forward][1],
            );
            if is_free(next(at, out)) {
                (at, x, y) = (next(at, out), x + UNITS[out][0], y + UNITS[out][1]);
                out = (out + 3) % 4;
            }
        } else {
            out = forward;
        }
        if (at, out) == (start, LEFT) {
            crossings.push(crossings[0]);
            return;
        }
    }
}

/// `crossings` ends where it begins.
fn resampled(crossings: &[[f32; 2]]) -> Option<Contour> {
    let sides = || crossings.iter().zip(&crossings[1..]);
    let strips = sides().map(|(a, b)| (a[0] + b[0] - 2.0 * crossings[0][0]) * (b[1] - a[1]));
    let area = strips.sum::<f32>() / 2.0;
    if area.abs() < LEAST_CONTOUR_AREA {
        return None;
    }
    let lengths: Vec<f32> = sides()
        .map(|(a, b)| ((b[0] - a[0]) * (b[0] - a[0]) + (b[1] - a[1]) * (b[1] - a[1])).sqrt())
        .collect();
    let length: f32 = lengths.iter().sum();
    let count = ((length / CONTOUR_SPACING) as usize).max(4);
    let spacing = length / count as f32;
    let mut points = Vec::with_capacity(count);
    let mut ahead = 0.0;
    for ((a, b), side) in sides().zip(lengths) {
        while ahead < side && points.len() < count {
            let share = ahead / side;
            points.push([a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share]);
            ahead += spacing;
        }
        ahead -= side;
    }
    (!points.is_empty()).then_some(Contour {
        points,
        area,
        length,
    })
}
