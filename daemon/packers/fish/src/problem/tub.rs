//! A container's corners and walls, and the floor that they leave a layer.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use common::geometry::{Bounds, Point, Ring, Turn, distance, plus};
use common::request::{Invalid, measures};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Container;

/// The straight pieces of a round corner, in a ring.
const CORNER_EDGES: u32 = 6;

/// What a [`Container`] has besides its size.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Tub {
    /// Of the four upright corners, in millimetres.
    pub corner_radius: f64,
    /// How many millimetres further out each wall stands at the rim than at the floor.
    pub taper: f64,
    /// The most kilograms of weighed fish in one container.
    pub max_mass: Option<f64>,
}

impl Tub {
    pub(super) fn validate(&self, container: Container) -> Result<(), Invalid> {
        let half = container.length.min(container.width) / 2.0;
        measures(
            "container.corner_radius",
            self.corner_radius,
            [0.0, half],
            " mm",
        )?;
        measures("container.taper", self.taper, [0.0, half / 2.0], " mm")?;
        measures(
            "container.max_mass",
            self.max_mass.unwrap_or(1.0),
            [0.001, 1e6],
            " kg",
        )
    }

    /// The floor at `level` above the container's own.
    pub(super) fn floor(&self, container: Container, level: f64) -> Floor {
        let bounds = Bounds {
            low: [0.0; 2],
            high: [container.length, container.width],
        };
        Floor {
            bounds: bounds.grown(self.taper * (level / container.height).min(1.0)),
            radius: self.corner_radius,
        }
    }
}

/// A rectangle with round corners.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Floor {
    pub(crate) bounds: Bounds,
    pub(crate) radius: f64,
}

impl Floor {
    pub(crate) fn area(&self) -> f64 {
        let [length, width] = self.bounds.size();
        length * width - (4.0 - PI) * self.radius * self.radius
    }

    /// What lies at least `margin` from the walls. A negative margin reaches past them.
    pub(crate) fn inset(&self, margin: f64) -> Self {
        let radius = if self.radius > 0.0 {
            (self.radius - margin).max(0.0)
        } else {
            0.0
        };
        Self {
            bounds: self.bounds.grown(-margin),
            radius,
        }
    }

    /// A rectangle that clears the corners.
    pub(crate) fn clear_of_corners(&self) -> Bounds {
        self.bounds.grown(-self.radius * (1.0 - FRAC_1_SQRT_2))
    }

    pub(crate) fn holds(&self, point: Point) -> bool {
        let centres = self.bounds.grown(-self.radius);
        self.bounds.nearest(point) == point
            && (self.radius == 0.0 || distance(centres.nearest(point), point) <= self.radius + 1e-9)
    }

    /// Counter-clockwise, and nowhere outside it.
    pub(crate) fn ring(&self) -> Ring {
        let Bounds { low, high } = self.bounds.grown(-self.radius);
        let steps = if self.radius > 0.0 { CORNER_EDGES } else { 0 };
        let corner = |(quarter, centre): (u32, Point)| {
            let angle =
                move |step| 90.0 * (f64::from(quarter) + f64::from(step) / f64::from(CORNER_EDGES));
            (0..=steps)
                .map(move |step| plus(centre, Turn::new(angle(step)).apply([-self.radius, 0.0])))
        };
        let mut ring: Ring = (0..)
            .zip([low, [high[0], low[1]], high, [low[0], high[1]]])
            .flat_map(corner)
            .collect();
        ring.dedup();
        ring.pop_if(|last| *last == plus(low, [-self.radius, 0.0]));
        ring
    }
}
