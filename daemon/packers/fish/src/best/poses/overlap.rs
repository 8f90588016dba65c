//! The overlap of one fish with sixteen poses of another, and how it changes as those move.

use crate::best::lanes::{Lanes, Simd};
use crate::best::vector::{Triangle, Vectors, vector};

/// Less than any real overlap that matters, and more than none.
const TRACE: f32 = 1e-7;

pub(super) struct Overlap<S: Simd> {
    /// Zero exactly where the outlines are apart.
    pub(super) area: Lanes<S>,
    /// The gradient of the area with a shift.
    pub(super) push: Vectors<S>,
    /// Its derivative with a turn.
    pub(super) torque: Lanes<S>,
}

/// The overlap of `fixed` with the triangles that have `arms` from `centre`, if any lane has one.
///
/// By Green's theorem the area is a sum over the part of each outline inside the other.
#[inline(always)]
pub(super) fn overlap<S: Simd>(
    centre: Vectors<S>,
    arms: &[Vectors<S>; 3],
    fixed: &Triangle,
) -> Option<Overlap<S>> {
    let simd = centre.x.simd();
    let fixed = [
        fixed[0].splat(simd) - centre,
        fixed[1].splat(simd) - centre,
        fixed[2].splat(simd) - centre,
    ];
    let (in_fixed, in_moving) = (depths(&fixed, arms), depths(arms, &fixed));
    let touching = penetration(&in_fixed).min(penetration(&in_moving)).gt(0.0);
    if !touching.any() {
        return None;
    }
    let (mut twice_area, mut torque) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 0.0));
    let mut inside_sides = vector(Lanes::splat(simd, 0.0), Lanes::splat(simd, 0.0));
    for (start, end) in [(0, 1), (1, 2), (2, 0)] {
        let (enters, leaves) = clip(&in_fixed, start, end);
        let (share, side) = ((leaves - enters).max(0.0), arms[end] - arms[start]);
        twice_area = twice_area + arms[start].cross(arms[end]) * share;
        inside_sides = inside_sides + side * share;
        torque = torque - (arms[start] + side * ((enters + leaves) * 0.5)).dot(side) * share;
        let (enters, leaves) = clip(&in_moving, start, end);
        twice_area = twice_area + fixed[start].cross(fixed[end]) * (leaves - enters).max(0.0);
    }
    Some(Overlap {
        area: touching.select(Lanes::splat(simd, TRACE).max(twice_area * 0.5), 0.0),
        push: vector(
            touching.select(inside_sides.y, 0.0),
            touching.select(-inside_sides.x, 0.0),
        ),
        torque: touching.select(torque, 0.0),
    })
}

/// How far each of `points` lies inside each side of `outline`, times that side's length.
#[inline(always)]
fn depths<S: Simd>(outline: &[Vectors<S>; 3], points: &[Vectors<S>; 3]) -> [[Lanes<S>; 3]; 3] {
    [
        depths_inside(outline[0], outline[1], points),
        depths_inside(outline[1], outline[2], points),
        depths_inside(outline[2], outline[0], points),
    ]
}

#[inline(always)]
fn depths_inside<S: Simd>(
    from: Vectors<S>,
    to: Vectors<S>,
    &[a, b, c]: &[Vectors<S>; 3],
) -> [Lanes<S>; 3] {
    let side = to - from;
    [
        side.cross(a - from),
        side.cross(b - from),
        side.cross(c - from),
    ]
}

/// Positive unless one side has all the points outside it.
#[inline(always)]
fn penetration<S: Simd>(&[a, b, c]: &[[Lanes<S>; 3]; 3]) -> Lanes<S> {
    a[0].max(a[1])
        .max(a[2])
        .min(b[0].max(b[1]).max(b[2]))
        .min(c[0].max(c[1]).max(c[2]))
}

/// The shares of the way from point `start` to `end` at which it enters and leaves the outline.
#[inline(always)]
fn clip<S: Simd>(depths: &[[Lanes<S>; 3]; 3], start: usize, end: usize) -> (Lanes<S>, Lanes<S>) {
    let simd = depths[0][0].simd();
    let (mut enters, mut leaves) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 1.0));
    for side in depths {
        let share = side[start] / (side[start] - side[end]);
        let entering = side[start].lt(side[end]);
        enters = enters.max(entering.select(share, 0.0));
        leaves = leaves.min(entering.select(1.0, share));
    }
    (enters.min(1.0), leaves.max(0.0))
}
