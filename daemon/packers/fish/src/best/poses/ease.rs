//! Shifts and turns a fish to lessen its overlap, by damped Gauss-Newton steps.

use super::overlap::overlap;
use crate::best::lanes::{Lanes, Simd};
use crate::best::setting::Setting;
use crate::best::shape::{Places, Shape};
use crate::best::space::Layer;
use crate::best::tuning::{
    EASING_AIM, EASING_DAMPING, EASING_MEMORY, EASING_OVERSHOOT, EASING_REACH, TURNING_RADIUS,
    WALL_STIFFNESS,
};
use crate::best::vector::{Vectors, vector};

/// A corner this near a wall touches it.
const AT_WALL: f32 = 3e-3;

/// A fish that is pushed out of a round corner slides along a wall, and so needs several pushes.
const CORNER_PUSHES: usize = 4;
const CORNER_OVERSHOOT: f32 = 1.5;

/// Keeps the stiffness of a grazing contact finite.
const LEAST_AREA: f32 = 1e-4;

/// Along x, along y, and turning.
type Motion<S> = [Lanes<S>; 3];

/// How the contacts resist a motion: a symmetric matrix, as its upper rows.
struct Stiffness<S: Simd>([Lanes<S>; 6]);

/// The least overlapping poses met within `steps` of `start`. One that cannot be brought inside
/// the walls has infinite overlap.
#[inline(always)]
pub(super) fn ease<S: Simd>(
    setting: &Setting,
    layer: &Layer,
    shape: &Shape,
    start: Places<S>,
    steps: usize,
    enough: f32,
) -> Places<S> {
    let (mut centre, mut heading) = (start.centre, start.heading);
    let simd = centre.x.simd();
    let mut best = Places {
        overlap: Lanes::splat(simd, f32::INFINITY),
        ..start
    };
    let mut stiffness = Stiffness([Lanes::splat(simd, 0.0); 6]);
    for step in 0..=steps {
        let arms = shape.arms(heading);
        let [a, b, c] = arms;
        let low = vector(a.x.min(b.x).min(c.x), a.y.min(b.y).min(c.y));
        let high = vector(a.x.max(b.x).max(c.x), a.y.max(b.y).max(c.y));
        let most = layer.size.splat(simd) - high;
        centre = vector(
            centre.x.max(-low.x).min(most.x),
            centre.y.max(-low.y).min(most.y),
        );
        let mut area = Lanes::splat(simd, 0.0);
        if layer.corner_radius > 0.0 {
            for _ in 0..CORNER_PUSHES {
                centre = centre - past_corners(layer, centre, &arms) * CORNER_OVERSHOOT;
                centre = vector(
                    centre.x.max(-low.x).min(most.x),
                    centre.y.max(-low.y).min(most.y),
                );
            }
            let past = past_corners(layer, centre, &arms);
            area = past.dot(past).gt(1e-10).select(f32::INFINITY, 0.0);
        }
        // Also false for a pose that is not a number.
        let inside = (centre.x + low.x).gt(-1e-5) & (centre.y + low.y).gt(-1e-5);
        area = inside.select(area, f32::INFINITY);
        let (low, high) = (centre + low, centre + high);
        let mut gradient = [Lanes::splat(simd, 0.0); 3];
        for fish @ &[p, q, r] in &layer.fish {
            let near = low.x.lt(p.x.max(q.x).max(r.x))
                & high.x.gt(p.x.min(q.x).min(r.x))
                & low.y.lt(p.y.max(q.y).max(r.y))
                & high.y.gt(p.y.min(q.y).min(r.y));
            if near.any()
                && let Some(overlap) = overlap(centre, &arms, fish)
            {
                let torque = overlap.torque * (1.0 / TURNING_RADIUS);
                let push = [overlap.push.x, overlap.push.y, torque];
                area = area + overlap.area;
                for (sum, term) in gradient.iter_mut().zip(push) {
                    *sum = *sum + term;
                }
                stiffness.add(push, (overlap.area * EASING_OVERSHOOT + LEAST_AREA).recip());
            }
        }
        let better = area.lt(best.overlap);
        best = Places {
            centre: centre.select(better, best.centre),
            heading: heading.select(better, best.heading),
            overlap: best.overlap.min(area),
        };
        if step == steps || !best.overlap.gt(enough).any() {
            break;
        }
        stiffness.add_walls(layer, centre, &arms);
        let [x, y, turn] = stiffness.yield_to(gradient);
        let excess = area
            .gt(enough)
            .select(-area.recip() * (enough * EASING_AIM) + 1.0, 0.0);
        let scale = excess.min((x * x + y * y + turn * turn).sqrt().recip() * EASING_REACH);
        centre = centre - vector(x, y) * scale;
        heading = turned(setting, heading, -turn * scale * (1.0 / TURNING_RADIUS));
        for entry in &mut stiffness.0 {
            *entry = *entry * EASING_MEMORY;
        }
    }
    best
}

/// By how much the fish's corners lie outside the round corners of the floor, summed.
#[inline(always)]
fn past_corners<S: Simd>(layer: &Layer, centre: Vectors<S>, arms: &[Vectors<S>; 3]) -> Vectors<S> {
    let (radius, zero) = (layer.corner_radius, Lanes::splat(centre.x.simd(), 0.0));
    let mut sum = vector(zero, zero);
    for &arm in arms {
        let corner = centre + arm;
        let out = corner
            - vector(
                corner.x.max(radius).min(layer.size.x - radius),
                corner.y.max(radius).min(layer.size.y - radius),
            );
        sum = sum + out * (-out.dot(out).max(1e-12).sqrt().recip() * radius + 1.0).max(0.0);
    }
    sum
}

/// `heading` turned by a small `angle`, unless that leaves the gripper's range.
#[inline(always)]
fn turned<S: Simd>(setting: &Setting, heading: Vectors<S>, angle: Lanes<S>) -> Vectors<S> {
    let turned = (heading + heading.left() * angle).unit();
    let Some(gripper) = &setting.gripper else {
        return turned;
    };
    let reached = turned
        .dot(gripper.headings[1].splat(angle.simd()))
        .gt(gripper.least_cosine + 1e-6);
    turned.select(reached, heading)
}

impl<S: Simd> Stiffness<S> {
    #[inline(always)]
    fn add(&mut self, [x, y, turn]: Motion<S>, weight: Lanes<S>) {
        let [xx, xy, xt, yy, yt, tt] = self.0;
        let (wx, wy) = (x * weight, y * weight);
        self.0 = [
            xx + wx * x,
            xy + wx * y,
            xt + wx * turn,
            yy + wy * y,
            yt + wy * turn,
            tt + turn * turn * weight,
        ];
    }

    #[inline(always)]
    fn add_walls(&mut self, layer: &Layer, centre: Vectors<S>, arms: &[Vectors<S>; 3]) {
        let simd = centre.x.simd();
        let (zero, one) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 1.0));
        for &arm in arms {
            let (corner, swing) = (centre + arm, arm.left() * (1.0 / TURNING_RADIUS));
            let at_x = corner.x.lt(AT_WALL) | corner.x.gt(layer.size.x - AT_WALL);
            let at_y = corner.y.lt(AT_WALL) | corner.y.gt(layer.size.y - AT_WALL);
            self.add([one, zero, swing.x], at_x.select(WALL_STIFFNESS, 0.0));
            self.add([zero, one, swing.y], at_y.select(WALL_STIFFNESS, 0.0));
        }
    }

    /// The motion that `force` causes, by Cramer's rule.
    #[inline(always)]
    fn yield_to(&self, [x, y, turn]: Motion<S>) -> Motion<S> {
        let [xx, xy, xt, yy, yt, tt] = self.0;
        let xx = xx + EASING_DAMPING;
        let yy = yy + EASING_DAMPING;
        let tt = tt + EASING_DAMPING;
        let (a, b, c) = (yy * tt - yt * yt, xt * yt - xy * tt, xy * yt - xt * yy);
        let (d, e, f) = (xx * tt - xt * xt, xy * xt - xx * yt, xx * yy - xy * xy);
        let inverse = (xx * a + xy * b + xt * c).max(1e-3).recip();
        [
            (a * x + b * y + c * turn) * inverse,
            (b * x + d * y + e * turn) * inverse,
            (c * x + e * y + f * turn) * inverse,
        ]
    }
}
