//! Turns the points of a part into clean rings, or says why they are no shape.

use common::geometry::{
    Bounds, Edge, Point, Ring, Turn, encloses, minus, mitred, norm, plus, signed_area,
    without_idle_corners,
};
use common::request::{Invalid, require, within};

use super::edge_tree::{EdgeTree, Pairing};
use super::problem::Part;

pub(super) const MIN_LENGTH: f64 = 1e-6;
pub(super) const MAX_LENGTH: f64 = 1e9;
/// Further from the origin than this many times its size, a part's corners lose their digits.
pub(super) const MAX_DISTANCE: f64 = 1e7;
/// The share of a part's size below which a corner is taken for rounding noise.
const NOISE: f64 = 1e-12;
const HAIR: f64 = 1e-8;

/// A part about the centre of its box.
pub(super) struct Outline {
    /// The outer ring, counter-clockwise, and then the holes, clockwise.
    pub(super) rings: Vec<Ring>,
    /// Where the centre is in the request's coordinates.
    pub(super) centre: Point,
    /// The diagonal of the box.
    pub(super) size: f64,
    pub(super) area: f64,
}

impl Outline {
    pub(super) fn new(part: &Part) -> Result<Self, Invalid> {
        let bounds = Bounds::of(&part.outline);
        let (centre, size) = (bounds.centre(), norm(bounds.size()));
        let mut rings = Vec::new();
        for (index, points) in [&part.outline].into_iter().chain(&part.holes).enumerate() {
            let field = field(index);
            for &coordinate in points.iter().flatten() {
                within(&field, coordinate, -MAX_LENGTH, MAX_LENGTH)?;
            }
            let centred = points.iter().map(|&point| minus(point, centre));
            let mut ring = without_idle_corners(centred, size * NOISE);
            require(
                ring.len() >= 3,
                &field,
                || "has no area; it needs 3 corners that are not on one line",
            )?;
            if (signed_area(&ring) > 0.0) != (index == 0) {
                ring.reverse();
            }
            rings.push(ring);
        }
        require(size >= MIN_LENGTH, "outline", || {
            format!("must be at least {MIN_LENGTH} in size")
        })?;
        require(
            norm(centre) <= size * MAX_DISTANCE,
            "outline",
            || "is too far from (0, 0) for its size",
        )?;
        let area = rings.iter().map(|ring| signed_area(ring)).sum();
        Ok(Self {
            rings,
            centre,
            size,
            area,
        })
    }

    /// Refuses rings that cross, and holes that are not in the material. Rings that only touch
    /// come apart if the part is made a hair fatter or thinner.
    pub(super) fn check_simple(&self) -> Result<(), Invalid> {
        let comes_apart = |margin: f64| {
            let moved = |ring: &Ring| mitred(ring, margin * self.size);
            let rings = self.rings.iter().map(moved).collect();
            Self { rings, ..*self }.check_apart().is_ok()
        };
        match self.check_apart() {
            Err(_) if comes_apart(HAIR) || comes_apart(-HAIR) => Ok(()),
            verdict => verdict,
        }
    }

    fn check_apart(&self) -> Result<(), Invalid> {
        self.check_crossings()?;
        let boxes: Vec<Bounds> = self.rings.iter().map(|ring| Bounds::of(ring)).collect();
        for (index, hole) in self.rings.iter().enumerate().skip(1) {
            let is_in = |other: usize| {
                other != index
                    && boxes[other].is_near(&boxes[index], 0.0)
                    && encloses(&self.rings[other], hole[0])
            };
            require(is_in(0), &field(index), || "lies outside the outline")?;
            if let Some(other) = (1..self.rings.len()).find(|&other| is_in(other)) {
                let cause = format!("lies inside {}", field(other));
                return Err(Invalid::new(field(index), cause));
            }
        }
        Ok(())
    }

    fn check_crossings(&self) -> Result<(), Invalid> {
        let tree = EdgeTree::new(&self.rings);
        let pairing = Pairing {
            trees: [&tree; 2],
            turn: Turn::new(0.0),
            shift: [0.0; 2],
            gap: 0.0,
        };
        // Where two corners coincide, the two edges that leave them are not excused.
        let adjacent = |a: Edge, b: Edge| a == b || (a[1] == b[0]) != (a[0] == b[1]);
        let Some(pair) = pairing.close_edges(&adjacent) else {
            return Ok(());
        };
        let mut owners = pair.map(|[start, end]| {
            let owns = |ring: &Ring| ring.contains(&start) && ring.contains(&end);
            self.rings.iter().position(owns).unwrap_or_default()
        });
        owners.sort_unstable();
        let other = if owners[0] == owners[1] {
            "itself".into()
        } else {
            field(owners[0])
        };
        let [from, to] = pair[0].map(|end| plus(end, self.centre).map(|value| value as f32));
        let cause = format!("crosses {other}, on the edge from {from:?} to {to:?}");
        Err(Invalid::new(field(owners[1]), cause))
    }
}

fn field(ring: usize) -> String {
    ring.checked_sub(1)
        .map_or("outline".into(), |hole| format!("holes[{hole}]"))
}
