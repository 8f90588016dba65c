//! What a part would overlap near one point, as convex no-fit polygons of sixteen half-planes.
//!
//! Only exactly rounded operations are used, never fused, so every instruction set agrees.

use common::geometry::{Bounds, minus, plus};
use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd, dispatch, f32x8, f32x16};

use super::layout::{Item, Layout};
use super::shape::{Piece, SIDES, single};
use crate::tuning::TOUCH;
use crate::tuning::work;

pub(super) const LANES: usize = 2 * SIDES;
pub(super) type Vector = [f32; 2];

/// A piece of the moving part against a piece of another. At a shift, they overlap by the least of
/// `depths + normals · shift`.
#[repr(align(64))]
pub(super) struct Obstacle {
    pub(super) normals: [[f32; LANES]; 2],
    pub(super) depths: [f32; LANES],
    /// The lanes in use in each half.
    pub(super) sides: usize,
    /// Turns a depth into an area, as a share of the square on the largest part.
    pub(super) breadth: f32,
}

/// Another item, whose obstacles end at `end`.
pub(super) struct Neighbour {
    pub(super) index: usize,
    pub(super) end: usize,
    pub(super) importance: f32,
    /// What the slightest overlap counts for.
    pub(super) touch: f32,
}

#[derive(Default)]
pub(super) struct Obstacles {
    pub(super) list: Vec<Obstacle>,
    pub(super) neighbours: Vec<Neighbour>,
    near: Vec<usize>,
    pub(super) tolerance: f32,
    pub(super) work: usize,
}

impl Obstacles {
    /// Collects what `item`, standing in for item `index`, can meet at these `shifts`.
    pub(super) fn gather(&mut self, layout: &Layout, index: usize, item: &Item, shifts: &Bounds) {
        self.list.clear();
        self.neighbours.clear();
        let bounds = item.bounds();
        let swept = Bounds {
            low: plus(bounds.low, shifts.low),
            high: plus(bounds.high, shifts.high),
        };
        let parts = layout.parts;
        self.tolerance = parts.tolerance as f32;
        let level = Level::new();
        let reach = shifts.grown(parts.gap - parts.tolerance / 2.0);
        let per_area = (1.0 / (parts.model.largest * parts.model.largest)) as f32;
        self.work += layout.near(index, &swept, &mut self.near);
        for &other in &self.near {
            let fixed = &layout.items[other];
            let (start, apart) = (self.list.len(), minus(fixed.at, item.at));
            let [low, high] = [reach.low, reach.high].map(|corner| single(minus(corner, apart)));
            let (apart, gap) = (single(apart), parts.gap as f32);
            let (moving, fixed) = (&*item.shape, &*fixed.shape);
            dispatch!(level, simd => {
                for a in &moving.pieces {
                    let [left, right] = [a.low[0] + low[0], a.high[0] + high[0]];
                    let [bottom, top] = [a.low[1] + low[1], a.high[1] + high[1]];
                    for b in &fixed.pieces {
                        if (left < b.high[0]) & (b.low[0] < right) & (bottom < b.high[1]) & (b.low[1] < top) {
                            self.list.push(obstacle(simd, a, b, apart, gap, per_area));
                        }
                    }
                }
            });
            self.work += work::NEIGHBOUR + moving.pieces.len() * fixed.pieces.len();
            if self.list.len() > start {
                let importance = moving.importance * fixed.importance;
                let cell = parts.kinds[moving.kind]
                    .cell
                    .max(parts.kinds[fixed.kind].cell) as f32;
                self.neighbours.push(Neighbour {
                    index: other,
                    end: self.list.len(),
                    importance,
                    touch: TOUCH * cell * cell * per_area,
                });
            }
        }
        self.work += work::OBSTACLE * self.list.len();
    }

    /// Each neighbour with its obstacles.
    pub(super) fn groups(&self) -> impl Iterator<Item = (&Neighbour, &[Obstacle])> {
        let mut start = 0;
        self.neighbours.iter().map(move |neighbour| {
            let first = std::mem::replace(&mut start, neighbour.end);
            (neighbour, &self.list[first..neighbour.end])
        })
    }

    /// Lists the items overlapped at `shift`, and how badly. Also lists the directions that are
    /// worth a line search: along what is touched, and out of what is overlapped.
    pub(super) fn survey(
        &mut self,
        shift: Vector,
        overlaps: &mut Vec<(usize, f32)>,
        directions: &mut Vec<Vector>,
    ) {
        overlaps.clear();
        directions.clear();
        dispatch!(Level::new(), simd => {
            for (neighbour, obstacles) in self.groups() {
                let (mut area, mut deepest) = (0.0, (0.0, [0.0; 2]));
                for obstacle in obstacles {
                    let depths = obstacle.depths_at(simd, shift);
                    let depth = depths.reduce_min();
                    if depth < -self.tolerance {
                        continue;
                    }
                    let side = depths.simd_eq(depth).to_bitmask().trailing_zeros() as usize % LANES;
                    let [x, y] = [obstacle.normals[0][side], obstacle.normals[1][side]];
                    if depth <= self.tolerance {
                        directions.insert(0, [-y, x]);
                    } else {
                        area += depth * obstacle.breadth;
                        deepest = if depth > deepest.0 { (depth, [x, y]) } else { deepest };
                    }
                }
                if area > 0.0 {
                    overlaps.push((neighbour.index, (area + neighbour.touch).sqrt() * neighbour.importance));
                    directions.push(deepest.1);
                }
            }
        });
        self.work += work::MEASURE + work::MEASURED_OBSTACLE * self.list.len();
    }
}

impl Obstacle {
    #[inline(always)]
    pub(super) fn slopes<S: Simd>(&self, simd: S, [x, y]: Vector) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.normals[0]) * x
            + f32x16::load_array_ref(simd, &self.normals[1]) * y
    }

    #[inline(always)]
    pub(super) fn depths_at<S: Simd>(&self, simd: S, shift: Vector) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.depths) + self.slopes(simd, shift)
    }
}

/// The separating axis test between `moving` and `fixed`, whose part's centre is `apart` from its own.
#[inline(always)]
fn obstacle<S: Simd>(
    simd: S,
    moving: &Piece,
    fixed: &Piece,
    apart: Vector,
    gap: f32,
    per_area: f32,
) -> Obstacle {
    let depths = simd.combine_f32x8(overhang(simd, moving, fixed), overhang(simd, fixed, moving));
    let x = normals(simd, moving, fixed, 0);
    let y = normals(simd, moving, fixed, 1);
    Obstacle {
        normals: [x.to_array(), y.to_array()],
        depths: (depths - (x * apart[0] + y * apart[1]) + gap).to_array(),
        sides: moving.sides.max(fixed.sides),
        breadth: moving.size.min(fixed.size) * per_area,
    }
}

/// One coordinate of the outward normals of `moving`, and of the inward ones of `fixed`.
#[inline(always)]
fn normals<S: Simd>(simd: S, moving: &Piece, fixed: &Piece, axis: usize) -> f32x16<S> {
    let inward = -f32x8::load_array_ref(simd, &fixed.normals[axis]);
    simd.combine_f32x8(f32x8::load_array_ref(simd, &moving.normals[axis]), inward)
}

/// How far each side of `piece` reaches past the nearest corner of `other`, were their centres one.
#[inline(always)]
fn overhang<S: Simd>(simd: S, piece: &Piece, other: &Piece) -> f32x8<S> {
    let x = f32x8::load_array_ref(simd, &piece.normals[0]);
    let y = f32x8::load_array_ref(simd, &piece.normals[1]);
    let mut nearest = f32x8::splat(simd, f32::MAX);
    for corner in 0..SIDES {
        nearest = nearest.min(x * other.corners[0][corner] + y * other.corners[1][corner]);
    }
    f32x8::load_array_ref(simd, &piece.offsets) - nearest
}
