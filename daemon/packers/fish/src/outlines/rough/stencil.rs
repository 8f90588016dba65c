//! A fish as the grid sees it: a few corners and sample points about its centroid.

use std::f32::consts::TAU;

use common::geometry::{
    Point, Ring, along, centroid, distance, edges, encloses, minus, norm, perimeter, signed_area,
    times,
};

use crate::outlines::outline::{distance_to_ring, largest, simplified};
use crate::outlines::tuning::*;

/// Where a shape's centroid lies, and how it is turned.
#[derive(Debug, Clone, Copy)]
pub(in crate::outlines) struct Pose {
    pub x: f32,
    pub y: f32,
    pub angle: f32,
}

impl Pose {
    /// Whether a shape of this `radius` moves by less than about `apart` between the two.
    pub(in crate::outlines) fn is_near(&self, other: &Self, radius: f32, apart: f32) -> bool {
        let (x, y) = (self.x - other.x, self.y - other.y);
        let left = apart * apart - x * x - y * y;
        left > 0.0 && {
            let turn = (self.angle - other.angle).abs() % TAU;
            let arc = turn.min(TAU - turn) * radius;
            arc * arc < left
        }
    }
}

pub(in crate::outlines) struct Stencil {
    pub area: f32,
    /// The typical distance of the edge from the centroid.
    pub radius: f32,
    pub(super) corners: Vec<[f32; 2]>,
    /// The corners and points between them, each with the length of edge that it stands for.
    pub(super) rim: Vec<([f32; 2], f32)>,
    /// [`EDGE_PROBES`] evenly spaced along the edge, then some spread over the part well inside.
    pub(super) probes: Vec<[f32; 2]>,
}

impl Stencil {
    /// From a tidied outline, and the side of a cell in the same unit.
    pub(in crate::outlines) fn new(outline: &[Point], cell: f64) -> Self {
        let centre = centroid(outline);
        let mut ring = simplified(outline, SHAPE_CORNERS, SHAPE_TOLERANCE * cell);
        for point in &mut ring {
            *point = times(minus(*point, centre), 1.0 / cell);
        }
        let probes = evenly_spaced(&ring);
        let radius = probes.iter().map(|&probe| norm(probe)).sum::<f64>() / EDGE_PROBES as f64;
        Self {
            area: (signed_area(outline) / (cell * cell)) as f32,
            radius: (radius as f32).max(1.0),
            corners: ring.iter().copied().map(narrow).collect(),
            rim: rim(&ring),
            probes: probes
                .into_iter()
                .chain(inner_probes(&ring, &probes))
                .map(narrow)
                .collect(),
        }
    }

    /// False too if it is not finite.
    pub(super) fn is_smaller_than(&self, cells: usize) -> bool {
        self.corners
            .as_flattened()
            .iter()
            .all(|part| part.abs() < cells as f32)
    }

    pub(super) fn corners_at(&self, pose: Pose) -> Vec<[f32; 2]> {
        let (sin, cos) = libm::sincosf(pose.angle);
        let placed = |&[x, y]: &[f32; 2]| [pose.x + x * cos - y * sin, pose.y + x * sin + y * cos];
        self.corners.iter().map(placed).collect()
    }
}

pub(super) fn narrow(point: Point) -> [f32; 2] {
    point.map(|coordinate| coordinate as f32)
}

fn rim(ring: &[Point]) -> Vec<([f32; 2], f32)> {
    let mut sides: Vec<_> = edges(ring)
        .map(|[a, b]| (a, b, distance(a, b), 1))
        .collect();
    for _ in ring.len()..RIM_POINTS {
        let longest = largest(sides.iter().map(|side| side.2 / f64::from(side.3))).0;
        sides[longest].3 += 1;
    }
    let points = sides.iter().flat_map(|&(a, b, _, parts)| {
        (0..parts).map(move |part| along([a, b], f64::from(part) / f64::from(parts)))
    });
    let points: Ring = points.collect();
    let at = |index: usize| points[index % RIM_POINTS];
    let weighted = |index: usize| {
        let length = distance(at(index), at(index + 1)) + distance(at(index + 1), at(index + 2));
        (narrow(at(index + 1)), length as f32 / 2.0)
    };
    (0..RIM_POINTS).map(weighted).collect()
}

fn evenly_spaced(ring: &[Point]) -> [Point; EDGE_PROBES] {
    let spacing = perimeter(ring) / EDGE_PROBES as f64;
    let (mut probes, mut count, mut walked) = ([ring[0]; EDGE_PROBES], 0, 0.0);
    for [a, b] in edges(ring) {
        let length = distance(a, b);
        while count < EDGE_PROBES && count as f64 * spacing < walked + length {
            probes[count] = along([a, b], (count as f64 * spacing - walked) / length);
            count += 1;
        }
        walked += length;
    }
    probes
}

/// Each as far as can be from those before it, from among the middles of chords.
fn inner_probes(ring: &[Point], edge: &[Point; EDGE_PROBES]) -> Ring {
    let chords = (0..EDGE_PROBES)
        .flat_map(|from| [5, 8, 11].map(|skip| [edge[from], edge[(from + skip) % EDGE_PROBES]]));
    let mut middles: Vec<(Point, f64)> = chords
        .map(|chord| along(chord, 0.5))
        .filter(|&middle| encloses(ring, middle))
        .map(|middle| (middle, distance_to_ring(middle, ring)))
        .filter(|&(_, depth)| depth >= INNER_DEPTH)
        .collect();
    let mut probes = Ring::new();
    while probes.len() < INNER_PROBES.min(middles.len()) {
        let chosen = middles[largest(middles.iter().map(|middle| middle.1)).0].0;
        for (middle, apart) in &mut middles {
            let to_chosen = distance(*middle, chosen);
            *apart = if probes.is_empty() {
                to_chosen
            } else {
                apart.min(to_chosen)
            };
        }
        probes.push(chosen);
    }
    probes
}
