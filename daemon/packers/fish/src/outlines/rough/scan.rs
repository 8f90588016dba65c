//! Tries a shape at every grid point and many angles, for the places where much of its edge touches.

use std::f32::consts::TAU;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x4, f32x16, i32x16, u8x64};

use super::{Field, LANES, Pose, Stencil};
use crate::outlines::tuning::*;

/// Grid points tried at once.
const RUN: usize = 64;

const PROBES: usize = (EDGE_PROBES + INNER_PROBES).next_multiple_of(LANES);

/// The cost at which a place is given up.
const BLOCKED: u8 = u8::MAX;

/// Distinct poses, the most promising first.
pub(in crate::outlines) fn scan(
    field: &Field,
    shape: &Stencil,
    range: Option<[f32; 2]>,
    breadth: Breadth,
) -> Vec<Pose> {
    if !shape.is_smaller_than(field.columns + field.rows) {
        return Vec::new();
    }
    let angles = angles(range, breadth);
    let mut places =
        dispatch!(Level::new(), simd => places(simd, field, shape, &angles, breadth.picks));
    let looked_at = breadth.starts * PLACES_A_START;
    if places.len() > looked_at {
        places.select_nth_unstable(looked_at);
        places.truncate(looked_at);
    }
    places.sort_unstable();
    let mut poses = Vec::with_capacity(breadth.starts);
    for place in places {
        let [x, y, turn] = [0, 16, 32].map(|shift| (place >> shift) as u16);
        let pose = Pose {
            x: x.into(),
            y: y.into(),
            angle: angles[usize::from(turn)],
        };
        if !poses
            .iter()
            .any(|kept| pose.is_near(kept, shape.radius, breadth.apart))
        {
            poses.push(pose);
            if poses.len() == breadth.starts {
                break;
            }
        }
    }
    poses
}

fn angles(range: Option<[f32; 2]>, breadth: Breadth) -> Vec<f32> {
    let step = TAU / breadth.angles as f32;
    let Some([low, high]) = range else {
        return (0..breadth.angles).map(|turn| turn as f32 * step).collect();
    };
    let steps = ((high - low) / step).ceil();
    let angle = |turn| low + (high - low) * turn as f32 / steps.max(1.0);
    (0..=steps as usize).map(angle).collect()
}

/// What an edge probe and an inner probe cost at each grid point, after `margin` blocked ones.
#[inline(always)]
fn costs(field: &Field, margin: usize) -> [Vec<u8>; 2] {
    let mut edge = vec![BLOCKED; field.distances.len() + 2 * margin + RUN];
    let mut inner = edge.clone();
    let both = edge[margin..].iter_mut().zip(&mut inner[margin..]);
    let (free_depth, depth_cost, gap_cost, touch, clear) =
        (FREE_DEPTH, DEPTH_COST, GAP_COST, TOUCHING, INNER_CLEARANCE);
    for ((edge, inner), &distance) in both.zip(&field.distances) {
        let gap = ((distance - touch) * gap_cost).clamp(0.0, FAR_COST);
        let depth = (-distance - free_depth).max(0.0);
        // Adding 2²³ leaves the rounded number in the low bits, which vectorises as a cast does not.
        *edge = ((gap + depth * depth * depth_cost).min(255.0) + 8_388_608.0).to_bits() as u8;
        *inner = if distance < clear { BLOCKED } else { 0 };
    }
    [edge, inner]
}

/// The cheapest `picks` places of each run, as cost, angle's index, y and x in 16 bits each.
#[inline(always)]
fn places<S: Simd>(
    simd: S,
    field: &Field,
    shape: &Stencil,
    angles: &[f32],
    picks: usize,
) -> Vec<u64> {
    let margin = 2 * field.columns;
    let [edge_costs, inner_costs] = costs(field, margin);
    let lane = u8x64::from_fn(simd, |lane| lane as u8);
    let blocked = u8x64::splat(simd, BLOCKED);
    let mut places = Vec::with_capacity(1024);
    let mut probes = [[f32x16::splat(simd, 0.0); 2]; PROBES / LANES];
    for (index, probe) in shape.probes.iter().enumerate() {
        let [x, y] = &mut probes[index / LANES];
        [x[index % LANES], y[index % LANES]] = *probe;
    }
    for (turn, &angle) in angles.iter().enumerate() {
        let (sin, cos) = libm::sincosf(angle);
        let Some([[left, right], [bottom, top]]) = room(simd, field, shape, sin, cos) else {
            continue;
        };
        let first = (margin + bottom * field.columns + left) as f32;
        let mut offsets = [0; PROBES];
        for (offsets, &[x, y]) in offsets.chunks_mut(LANES).zip(&probes) {
            let row = (x * sin + y * cos + 0.5).floor() * field.columns as f32;
            let offset = row + (x * cos - y * sin + 0.5).floor() + first;
            offset.to_int::<i32x16<S>>().store_slice(offsets);
        }
        let (edge_offsets, inner_offsets) = offsets[..shape.probes.len()].split_at(EDGE_PROBES);
        for x in (left..=right).step_by(RUN) {
            let beyond = lane.simd_gt((right - x).min(RUN) as u8);
            let unused = beyond.select(blocked, u8x64::splat(simd, 0));
            for y in bottom..=top {
                let start = (y - bottom) * field.columns + x - left;
                let sums = add(unused, &inner_costs[start..], inner_offsets);
                if sums.simd_eq(blocked).all_true() {
                    continue;
                }
                let mut sums = add(sums, &edge_costs[start..], edge_offsets);
                for _ in 0..picks {
                    let cost = sums.reduce_min();
                    if cost == BLOCKED {
                        break;
                    }
                    let at = sums.simd_eq(cost).to_bitmask().trailing_zeros() as u8;
                    let place = (turn as u64) << 32 | (y as u64) << 16 | (x as u64 + u64::from(at));
                    places.push(u64::from(cost) << 48 | place);
                    let close = lane.simd_ge(at.saturating_sub(2)) & lane.simd_le(at + 2);
                    sums = close.select(blocked, sums);
                }
            }
        }
    }
    places
}

#[inline(always)]
fn add<S: Simd>(mut sums: u8x64<S>, costs: &[u8], offsets: &[i32]) -> u8x64<S> {
    for &offset in offsets {
        let offset = offset as u32 as usize;
        sums = sums.saturating_add(u8x64::from_slice(sums.simd, &costs[offset..offset + RUN]));
    }
    sums
}

/// The first and last column, and row, at which the turned shape is about within the floor's box.
#[inline(always)]
fn room<S: Simd>(
    simd: S,
    field: &Field,
    shape: &Stencil,
    sin: f32,
    cos: f32,
) -> Option<[[usize; 2]; 2]> {
    // Right, up, left and down.
    let xs = f32x4::load_array(simd, [cos, sin, -cos, -sin]);
    let ys = f32x4::load_array(simd, [-sin, cos, sin, -cos]);
    let mut reach = f32x4::splat(simd, 0.0);
    for &[x, y] in &shape.corners {
        reach = reach.max(xs * x + ys * y);
    }
    let mut room = [[0; 2]; 2];
    for axis in 0..2 {
        let first = (field.low[axis] + reach[axis + 2] - WALL_DEPTH).ceil();
        let last = (field.high[axis] - reach[axis] + WALL_DEPTH).floor();
        room[axis] = (first <= last).then_some([first as usize, last as usize])?;
    }
    Some(room)
}
