//! A fish as the search sees it: scaled, and grown by the clearance it needs.

use super::lanes::{Lanes, Simd};
use super::tuning::MEAN_AREA;
use super::vector::{Triangle, Vector, Vectors, vector};

#[derive(Debug, Clone, Copy)]
pub(super) struct Shape {
    /// Of the grown outline about its centroid, with the tail along +x.
    pub(super) corners: Triangle,
    /// Side `k` runs from corner `k` to the next.
    pub(super) sides: [Side; 3],
    /// Of the real fish.
    pub(super) area: f32,
    /// How far the real centroid lies behind the grown one.
    pub(super) lag: f32,
}

/// The outline seen from the start of one side, with that side along +x.
#[derive(Debug, Clone, Copy)]
pub(super) struct Side {
    pub(super) length: f32,
    /// The opposite corner.
    pub(super) apex: Vector,
    pub(super) centroid: Vector,
    /// Where the tail points.
    pub(super) heading: Vector,
}

/// A pose of a [`Shape`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Place {
    pub(super) centre: Vector,
    /// A unit vector towards the tail.
    pub(super) heading: Vector,
    /// The area that lies on other fish, summed fish by fish.
    pub(super) overlap: f32,
}

impl Shape {
    pub(super) fn new(length: f32, width: f32, clearance: f32) -> Self {
        let (half, area) = (width / 2.0, length * width / 2.0);
        let growth = 1.0 + clearance * (half + vector(length, half).length()) / area;
        let (third, half) = (growth * length / 3.0, growth * half);
        let corners = [
            vector(-third, -half),
            vector(2.0 * third, 0.0),
            vector(-third, half),
        ];
        let sides = [0, 1, 2].map(|side| {
            let (start, edge) = (corners[side], corners[(side + 1) % 3] - corners[side]);
            let along = edge.unit();
            Side {
                length: edge.length(),
                apex: (corners[(side + 2) % 3] - start).seen_along(along),
                centroid: (-start).seen_along(along),
                heading: vector(1.0, 0.0).seen_along(along),
            }
        });
        Self {
            corners,
            sides,
            area,
            lag: third - length / 3.0 - clearance,
        }
    }

    /// The area in mean fish.
    pub(super) fn worth(&self) -> f32 {
        self.area / MEAN_AREA
    }

    pub(super) fn outline(&self, place: &Place) -> Triangle {
        self.corners
            .map(|corner| place.centre + corner.turned(place.heading))
    }

    /// The corners about the centroid, for sixteen headings.
    #[inline(always)]
    pub(super) fn arms<S: Simd>(&self, heading: Vectors<S>) -> [Vectors<S>; 3] {
        let ([a, b, c], simd) = (self.corners, heading.x.simd());
        [
            a.splat(simd).turned(heading),
            b.splat(simd).turned(heading),
            c.splat(simd).turned(heading),
        ]
    }
}

/// Sixteen [`Place`]s.
#[derive(Clone, Copy)]
pub(super) struct Places<S: Simd> {
    pub(super) centre: Vectors<S>,
    pub(super) heading: Vectors<S>,
    pub(super) overlap: Lanes<S>,
}

impl<S: Simd> Places<S> {
    #[inline(always)]
    pub(super) fn gather(simd: S, places: &[Place]) -> Self {
        Self {
            centre: Vectors::gather(simd, places, |place| place.centre),
            heading: Vectors::gather(simd, places, |place| place.heading),
            overlap: Lanes::gather(simd, places, |place| place.overlap),
        }
    }

    #[inline(always)]
    pub(super) fn scatter(&self, places: &mut [Place]) {
        for (lane, place) in places.iter_mut().enumerate() {
            *place = Place {
                centre: self.centre.lane(lane),
                heading: self.heading.lane(lane),
                overlap: self.overlap.numbers()[lane],
            };
        }
    }
}

/// `triangle` with each side moved out by `margin`.
pub(super) fn grown(triangle: &Triangle, margin: f32) -> Triangle {
    let [a, b, c] = *triangle;
    let opposite = [(c - b).length(), (a - c).length(), (b - a).length()];
    let perimeter = opposite[0] + opposite[1] + opposite[2];
    let incentre = (a * opposite[0] + b * opposite[1] + c * opposite[2]) * (1.0 / perimeter);
    let growth = margin * perimeter / (b - a).cross(c - a);
    triangle.map(|corner| corner + (corner - incentre) * growth)
}
