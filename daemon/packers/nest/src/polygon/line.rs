//! The exact least weighted overlap along a line.
//!
//! Within an obstacle the overlap is concave, so the least is where the part just touches one.

use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd, dispatch, f32x16};

use super::obstacles::{LANES, Obstacles, Vector};
use super::shape::SIDES;

/// A side that slopes less than this is parallel to the line.
const LEAST_SLOPE: f32 = 1e-9;
/// Bounds the work where a large part lies on a crowd of small ones.
const MAX_STOPS: usize = 254;

/// An obstacle that the line passes through.
#[repr(align(64))]
struct Hit {
    depths: [f32; LANES],
    slopes: [f32; LANES],
    sides: usize,
    breadth: f32,
}

/// A neighbour whose hits end at `end`.
struct NeighbourHits {
    end: usize,
    touch: f32,
    factor: f32,
}

#[derive(Default)]
pub(super) struct LineSearch {
    hits: Vec<Hit>,
    neighbours: Vec<NeighbourHits>,
    spans: Vec<[f32; 2]>,
    stops: Vec<f32>,
}

/// The points `from + distance * direction` for a distance within `limits`.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub(super) from: Vector,
    pub(super) direction: Vector,
    pub(super) limits: [f32; 2],
}

impl LineSearch {
    /// The least cost on the segment and its distance, the nearest among equals.
    pub(super) fn least(
        &mut self,
        obstacles: &mut Obstacles,
        weights: &[f32],
        segment: Segment,
    ) -> (f32, f32) {
        let least = dispatch!(Level::new(), simd => {
            self.trace(simd, obstacles, weights, segment);
            self.cheapest_stop(simd, obstacles.tolerance)
        });
        obstacles.work +=
            40 + 8 * obstacles.list.len() + self.hits.len() * (15 + self.stops.len() / 2);
        least
    }

    /// Finds the hits, and as stops the ends of the stretches that lie within each neighbour.
    #[inline(always)]
    fn trace<S: Simd>(
        &mut self,
        simd: S,
        obstacles: &Obstacles,
        weights: &[f32],
        segment: Segment,
    ) {
        let [first, last] = segment.limits;
        self.hits.clear();
        self.neighbours.clear();
        self.stops.clear();
        let (before, after) = (f32x16::splat(simd, f32::MIN), f32x16::splat(simd, f32::MAX));
        for (neighbour, group) in obstacles.groups() {
            self.spans.clear();
            for obstacle in group {
                let depths = obstacle.depths_at(simd, segment.from);
                let slopes = obstacle.slopes(simd, segment.direction);
                let enters = slopes.simd_gt(0.0);
                let per_depth = f32x16::splat(simd, -1.0)
                    / enters.select(slopes.max(LEAST_SLOPE), slopes.min(-LEAST_SLOPE));
                let deep = (depths - obstacles.tolerance) * per_depth;
                if enters.select(deep, before).reduce_max().max(first)
                    > enters.select(after, deep).reduce_min().min(last)
                {
                    continue;
                }
                let touching = depths * per_depth;
                let mut span = [
                    enters.select(touching, before).reduce_max(),
                    enters.select(after, touching).reduce_min(),
                ];
                self.spans.retain(|other| {
                    let is_apart = other[1] <= span[0] + obstacles.tolerance
                        || span[1] <= other[0] + obstacles.tolerance;
                    if !is_apart {
                        span = [span[0].min(other[0]), span[1].max(other[1])];
                    }
                    is_apart
                });
                self.spans.push(span);
                self.hits.push(Hit {
                    depths: depths.to_array(),
                    slopes: slopes.to_array(),
                    sides: obstacle.sides,
                    breadth: obstacle.breadth,
                });
            }
            if !self.spans.is_empty() {
                let ends = self.spans.iter().flatten();
                self.stops
                    .extend(ends.filter(|&&stop| first < stop && stop < last));
                let factor = neighbour.importance * weights[neighbour.index];
                self.neighbours.push(NeighbourHits {
                    end: self.hits.len(),
                    touch: neighbour.touch,
                    factor,
                });
            }
        }
        self.stops.truncate(MAX_STOPS);
        self.stops.extend(segment.limits);
        self.stops
            .resize(self.stops.len().next_multiple_of(LANES), last);
    }

    #[inline(always)]
    fn cheapest_stop<S: Simd>(&self, simd: S, tolerance: f32) -> (f32, f32) {
        let (zero, endless) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, f32::MAX));
        let mut least = (f32::MAX, 0.0f32);
        for stops in self.stops.as_chunks::<LANES>().0 {
            let (distances, mut costs, mut start) = (f32x16::load_array_ref(simd, stops), zero, 0);
            for neighbour in &self.neighbours {
                let mut area = zero;
                for hit in &self.hits[start..neighbour.end] {
                    let mut depth = endless;
                    for side in 0..hit.sides.min(SIDES) {
                        let own = distances * hit.slopes[side] + hit.depths[side];
                        let other = distances * hit.slopes[side + SIDES] + hit.depths[side + SIDES];
                        depth = depth.min(own.min(other));
                    }
                    area += depth.simd_gt(tolerance).select(depth * hit.breadth, zero);
                }
                costs += area
                    .simd_gt(0.0)
                    .select((area + neighbour.touch).sqrt() * neighbour.factor, zero);
                start = neighbour.end;
            }
            let cost = costs.reduce_min();
            let lengths = costs.simd_eq(cost).select(distances.abs(), endless);
            let nearest = lengths.simd_eq(lengths.reduce_min()).to_bitmask();
            let lane = nearest.trailing_zeros() as usize % LANES;
            if (cost, stops[lane].abs()) < (least.0, least.1.abs()) {
                least = (cost, stops[lane]);
            }
        }
        least
    }
}
