//! Judges one fish's poses on one layer, and eases those that break a limit.

use common::geometry::{
    Point, Ring, dot, edges, encloses, minus, mitred, outward, plus, signed_area, times,
};
use common::search::Random;

use super::placing::{Placing, rounded_angle, rounded_shift};
use super::shared_area::Edges;
use crate::outlines::outline::{clipped, distance_to_ring, largest, simplified};
use crate::outlines::tuning::*;
use crate::outlines::{Layer, Question};

/// The share of a fish that may fold against the walls.
const FOLDED_SHARE: f64 = 0.01;

/// Millimetres kept from a wall, which is more than rounding moves a fish.
const WALL_SPARE: f64 = 0.01;

/// The fish is judged this many millimetres larger, so that touching shows as area.
const SKIN: f64 = 0.004;

/// An area below this is the noise of its sum.
const NOISE: f64 = 1e-6;

/// The share of an allowance that is used.
const USABLE: f64 = 0.9995;

pub(in crate::outlines) struct Limits<'a> {
    floor: &'a [Point],
    /// The outward normal of each wall, and how far along it the wall stands.
    walls: Vec<(Point, f64)>,
    placed: Vec<Edges>,
    outline: Ring,
    area: f64,
    most_overlap: f64,
    angle_range: Option<[f64; 2]>,
    fold: f64,
}

/// A rounded pose.
#[derive(Clone, Copy)]
pub(in crate::outlines) struct Judged {
    pub placing: Placing,
    /// Summed over the earlier fish, which is no less than the overlap with their union.
    pub overlap: f64,
    /// An area that grows with how far the limits are broken.
    excess: f64,
}

impl Judged {
    pub(in crate::outlines) fn is_legal(&self) -> bool {
        self.excess <= 0.0
    }
}

impl<'a> Limits<'a> {
    /// For a tidied layer and fish. Outlines of more than `most_corners` are simplified.
    pub(in crate::outlines) fn new(
        question: &Question,
        layer: &'a Layer,
        fish: &[Point],
        most_corners: usize,
    ) -> Self {
        let fewer = |ring: &[Point]| {
            if ring.len() > most_corners {
                simplified(ring, most_corners, 0.1)
            } else {
                ring.to_vec()
            }
        };
        let area = signed_area(fish);
        let most_overlap = (question.max_fish_overlap * area).min(layer.overlap_left);
        let wall = |edge: [Point; 2]| (outward(edge), dot(outward(edge), edge[0]));
        Self {
            floor: &layer.floor,
            walls: edges(&layer.floor).map(wall).collect(),
            placed: layer
                .placed
                .iter()
                .map(|ring| Edges::new(&fewer(ring)))
                .collect(),
            outline: mitred(&fewer(fish), SKIN),
            area,
            most_overlap: (most_overlap * USABLE - 0.01).max(NOISE),
            angle_range: question.angle_range,
            fold: question.fold.max(0.0),
        }
    }

    /// Rounds a pose, after turning it into the range and pushing it off the walls.
    pub(in crate::outlines) fn judge(&self, placing: Placing) -> Judged {
        let angle = rounded_angle(placing.angle, self.angle_range);
        let anchor = self.outline[0];
        let mut placing = Placing::bringing(anchor, placing.point(anchor), angle);
        let ring = placing.ring(&self.outline);
        let beyond = |&(normal, offset): &(Point, f64)| {
            ring.iter()
                .map(|&point| dot(normal, point))
                .fold(f64::MIN, f64::max)
                - offset
        };
        let depths: Vec<f64> = self.walls.iter().map(beyond).collect();
        let deepest = |push: Point| {
            largest(
                self.walls
                    .iter()
                    .zip(&depths)
                    .map(|(wall, depth)| depth + dot(wall.0, push)),
            )
        };
        let mut push = [0.0; 2];
        for _ in 0..WALL_PUSHES {
            let (wall, depth) = deepest(push);
            if depth <= self.fold - WALL_SPARE {
                break;
            }
            push = minus(
                push,
                times(self.walls[wall].0, depth - self.fold + 1.1 * WALL_SPARE),
            );
        }
        let shift = rounded_shift(plus(placing.shift, push));
        let depth = deepest(minus(shift, placing.shift)).1;
        placing.shift = shift;

        let ring = placing.ring(&self.outline);
        let fish = Edges::new(&ring);
        let overlap: f64 = self
            .placed
            .iter()
            .map(|other| fish.shared_area(other))
            .sum();
        let outside = if depth > 0.0 {
            self.wall_excess(&ring, depth)
        } else {
            0.0
        };
        let is_finite = (overlap + depth + shift[0] + shift[1] + angle).is_finite();
        let excess = (overlap - self.most_overlap).max(0.0) + outside;
        Judged {
            placing,
            overlap,
            excess: if is_finite { excess } else { f64::INFINITY },
        }
    }

    /// For a fish that passes a wall's line by `depth`.
    fn wall_excess(&self, ring: &[Point], depth: f64) -> f64 {
        let size = self.area.sqrt();
        if depth > self.fold {
            return (depth - self.fold) * size + FOLDED_SHARE * self.area;
        }
        // Beyond a corner, a point is further from the floor than from either wall's line.
        let outside = ring.iter().filter(|&&point| !encloses(self.floor, point));
        let farthest = largest(outside.map(|&point| distance_to_ring(point, self.floor))).1;
        let inside = edges(self.floor).fold(ring.to_vec(), |rest, wall| clipped(&rest, wall));
        let folded = signed_area(ring) - signed_area(&inside);
        (farthest - self.fold).max(0.0) * size
            + (folded - FOLDED_SHARE * USABLE * self.area).max(0.0)
    }

    /// A pose about `step` times the fish's size from `from`.
    pub(in crate::outlines) fn vary(
        &self,
        from: &Judged,
        step: f64,
        random: &mut Random,
    ) -> Judged {
        let size = self.area.sqrt();
        self.judge(
            from.placing
                .varied(&self.outline, size, step * size, random),
        )
    }

    /// A legal pose near `placing`, by up to `tries` random steps that each break the limits less.
    pub(in crate::outlines) fn ease(
        &self,
        placing: Placing,
        tries: usize,
        random: &mut Random,
    ) -> Option<Judged> {
        let mut best = self.judge(placing);
        let mut step = (best.excess / self.area).clamp(EASING_STEPS[0], EASING_STEPS[1]);
        for _ in 0..tries {
            if best.is_legal() {
                break;
            }
            let next = self.vary(&best, step, random);
            if next.excess < best.excess {
                (best, step) = (next, step * STEP_GROWTH);
            } else {
                step *= STEP_DECAY;
            }
        }
        best.is_legal().then_some(best)
    }
}
