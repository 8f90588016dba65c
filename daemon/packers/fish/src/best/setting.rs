//! The rules and the catch in the search's units, fixed for one decision.

use common::search::{Random, sort};

use super::shape::{Place, Shape};
use super::tuning::{LEAST_POCKET, MEAN_AREA, NECK, PRIOR_SPREAD, PRIOR_WEIGHT};
use super::vector::{Vector, vector};
use crate::{Container, Fish, Pose, Rules};

/// Overlap limits are scaled by this, to stay clear of single-precision error.
const SAFETY: f64 = 0.998;

pub(super) struct Setting {
    rules: Rules,
    /// Millimetres in the search's unit of length.
    unit: f64,
    /// Covers the placing tolerance and the rounding of poses.
    clearance: f32,
    /// Length and width of the fish seen lately, smallest first.
    sizes: Vec<[f32; 2]>,
    /// The share of a fish that may lie on others.
    pub(super) fish_overlap: f32,
    pub(super) gripper: Option<Gripper>,
    pub(super) neck: f32,
    pub(super) least_pocket: f32,
    /// A fish of mean area and shape.
    pub(super) typical: Shape,
    /// The deviation of the fish's linear size, over its mean.
    pub(super) spread: f32,
    /// Whether another container takes the fish that do not fit.
    pub(super) has_spare: bool,
}

/// The headings within reach.
#[derive(Clone, Copy)]
pub(super) struct Gripper {
    /// The first, the middle and the last.
    pub(super) headings: [Vector; 3],
    /// The cosine of the widest turn from the middle.
    pub(super) least_cosine: f32,
}

impl Setting {
    /// `seen` holds at least one fish.
    pub(super) fn new(rules: &Rules, seen: &[Fish], stacks: usize) -> Self {
        debug_assert!(!seen.is_empty());
        let count = seen.len() as f64;
        let mean = |measure: &dyn Fn(&Fish) -> f64| seen.iter().map(measure).sum::<f64>() / count;
        let area = mean(&Fish::area);
        let unit = (area / f64::from(MEAN_AREA)).sqrt();
        let size = mean(&|fish| fish.area().sqrt());
        let variance = (area / (size * size) - 1.0).max(0.0);
        let variance = (variance * count + PRIOR_SPREAD * PRIOR_SPREAD * PRIOR_WEIGHT)
            / (count + PRIOR_WEIGHT);
        let breadth = mean(&|fish| fish.width / fish.length) as f32;
        let length = (2.0 * MEAN_AREA / breadth).sqrt();
        let scaled = |fish: &Fish| [fish.length, fish.width].map(|mm| (mm / unit) as f32);
        let mut sizes: Vec<_> = seen.iter().map(scaled).collect();
        sort::rising(&mut sizes, |size| size[0] * size[1]);
        let smallest = sizes[0][0] * sizes[0][1] / 2.0;
        let clearance = ((rules.placing_tolerance + Pose::STEP) / unit) as f32 + 3e-5;
        let fish_overlap = (rules.max_fish_overlap * SAFETY) as f32;
        let overlaps = rules.max_overlap > 0.0;
        Self {
            rules: rules.clone(),
            unit,
            clearance,
            fish_overlap: if overlaps { fish_overlap } else { 0.0 },
            gripper: rules.angle_range.and_then(Gripper::new),
            neck: NECK * (smallest / LEAST_POCKET).sqrt().min(1.0),
            least_pocket: LEAST_POCKET.min(0.9 * smallest),
            typical: Shape::new(length, length * breadth, clearance),
            spread: variance.sqrt() as f32,
            has_spare: stacks > 1,
            sizes,
        }
    }

    pub(super) fn shape(&self, fish: &Fish) -> Shape {
        let (length, width) = (self.scaled(fish.length), self.scaled(fish.width));
        Shape::new(length, width, self.clearance)
    }

    /// A fish yet to come, at `quantile` of the sizes seen, blurred more the fewer those are.
    pub(super) fn imagine(&self, quantile: f64, random: &mut Random) -> Shape {
        let count = self.sizes.len();
        let [length, width] = self.sizes[((quantile * count as f64) as usize).min(count - 1)];
        let blur = PRIOR_SPREAD * PRIOR_WEIGHT / (count as f64 + PRIOR_WEIGHT);
        let scale = (1.0 + blur * random.normal().clamp(-3.0, 3.0)) as f32;
        Shape::new(length * scale, width * scale, self.clearance)
    }

    /// The floor inside the wall margin, and the overlap that a layer on it may take.
    pub(super) fn floor(&self, container: Container) -> (Vector, f32) {
        let inner = |wall: f64| self.scaled((wall - 2.0 * self.rules.wall_margin).max(1.0));
        let allowance =
            self.rules.max_overlap * SAFETY * container.floor_area() / (self.unit * self.unit);
        let allowance = allowance as f32 * f32::from(self.fish_overlap > 0.0);
        let size = vector(inner(container.length), inner(container.width));
        (size, allowance)
    }

    /// A corner's radius inside the wall margin.
    pub(super) fn corner_radius(&self, millimetres: f64) -> f32 {
        self.scaled((millimetres - self.rules.wall_margin).max(0.0))
    }

    /// The place of a fish that lies at `pose`, its overlap not yet measured.
    pub(super) fn place(&self, shape: &Shape, pose: Pose) -> Place {
        let heading = heading(pose.angle);
        let [x, y] = [pose.x, pose.y].map(|mm| self.scaled(mm - self.rules.wall_margin));
        Place {
            centre: vector(x, y) + heading * shape.lag,
            heading,
            overlap: 0.0,
        }
    }

    /// The pose to send for `place`, on the floor.
    pub(super) fn pose(&self, shape: &Shape, place: &Place) -> Option<Pose> {
        let centre = place.centre - place.heading * shape.lag;
        let [x, y] =
            [centre.x, centre.y].map(|units| f64::from(units) * self.unit + self.rules.wall_margin);
        let angle = libm::atan2(place.heading.y.into(), place.heading.x.into()).to_degrees();
        Some(Pose::rounded(x, y, self.rules.reachable(angle)?))
    }

    /// The middle of the gripper's range, or zero when it turns freely.
    pub(super) fn gripper_axis(&self) -> Vector {
        self.gripper
            .map_or(vector(0.0, 0.0), |gripper| gripper.headings[1])
    }

    fn scaled(&self, millimetres: f64) -> f32 {
        (millimetres / self.unit) as f32
    }
}

impl Gripper {
    fn new([low, high]: [f64; 2]) -> Option<Self> {
        (high - low < 360.0).then(|| Self {
            headings: [low, f64::midpoint(low, high), high].map(heading),
            least_cosine: heading((high - low) / 2.0).x,
        })
    }

    /// Forgives rounding, since flush poses often lie exactly at an end of the range.
    pub(super) fn reaches(&self, heading: Vector) -> bool {
        heading.dot(self.headings[1]) >= self.least_cosine - 5e-6
    }
}

fn heading(degrees: f64) -> Vector {
    let (sin, cos) = libm::sincos(degrees.to_radians());
    vector(cos as f32, sin as f32)
}
