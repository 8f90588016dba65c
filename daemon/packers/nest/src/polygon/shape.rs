//! A part at one rotation, in the single precision that the vector code works in.

use common::geometry::{Bounds, Point, Ring, dot, edges, outward, signed_area};

use crate::orientation::Orientation;

/// Two pieces' sides fill sixteen lanes.
pub(super) const SIDES: usize = 8;

/// A convex piece. Spare lanes repeat its sides and corners.
#[derive(Clone)]
pub(super) struct Piece {
    /// The outward unit normals, x and then y.
    pub(super) normals: [[f32; SIDES]; 2],
    /// How far each side is from the part's centre along its normal.
    pub(super) offsets: [f32; SIDES],
    pub(super) corners: [[f32; SIDES]; 2],
    pub(super) sides: usize,
    pub(super) low: [f32; 2],
    pub(super) high: [f32; 2],
    /// The root of its area.
    pub(super) size: f32,
}

#[derive(Clone)]
pub(super) struct Shape {
    pub(super) kind: usize,
    pub(super) orientation: Orientation,
    /// Of the true outline, which alone has to stay on the material.
    pub(super) bounds: Bounds,
    pub(super) pieces: Vec<Piece>,
    /// A rough outline with half the spacing around it.
    pub(super) silhouette: Vec<[[f32; 2]; 2]>,
    /// What an overlap with it counts for.
    pub(super) importance: f32,
}

impl Piece {
    pub(super) fn new(ring: &Ring) -> Self {
        debug_assert!((3..=SIDES).contains(&ring.len()));
        let normals: Vec<Point> = edges(ring).map(outward).collect();
        let offset = |side: usize| {
            ring.iter()
                .map(|&corner| dot(corner, normals[side]))
                .fold(f64::MIN, f64::max)
        };
        let lanes = |value: &dyn Fn(usize) -> f64| {
            std::array::from_fn(|lane| value(lane % ring.len()) as f32)
        };
        let unturned = Self {
            normals: [0, 1].map(|axis| lanes(&|side| normals[side][axis])),
            offsets: lanes(&offset),
            corners: [0, 1].map(|axis| lanes(&|corner| ring[corner][axis])),
            sides: ring.len(),
            low: [0.0; 2],
            high: [0.0; 2],
            size: signed_area(ring).abs().sqrt() as f32,
        };
        unturned.turned([[1.0, 0.0], [0.0, 1.0]])
    }

    /// `rows` give the new x and the new y of a point.
    fn turned(&self, rows: [[f32; 2]; 2]) -> Self {
        let apply = |[x, y]: &[[f32; SIDES]; 2]| {
            rows.map(|[of_x, of_y]| std::array::from_fn(|lane| x[lane] * of_x + y[lane] * of_y))
        };
        let corners: [[f32; SIDES]; 2] = apply(&self.corners);
        Self {
            normals: apply(&self.normals),
            corners,
            low: corners.map(|lanes| lanes.into_iter().fold(f32::MAX, f32::min)),
            high: corners.map(|lanes| lanes.into_iter().fold(f32::MIN, f32::max)),
            ..*self
        }
    }
}

impl Shape {
    /// This shape, which must be unturned, at another rotation.
    pub(super) fn turned(&self, orientation: Orientation, bounds: Bounds) -> Self {
        let map = orientation.map();
        let apply = |point: [f32; 2]| single(map(point.map(f64::from)));
        let [x, y] = [[1.0, 0.0], [0.0, 1.0]].map(apply);
        let rows = [[x[0], y[0]], [x[1], y[1]]];
        // The part stays on the left of each edge.
        let edge = |&[from, to]: &[[f32; 2]; 2]| match orientation.mirrored {
            true => [to, from].map(apply),
            false => [from, to].map(apply),
        };
        Self {
            orientation,
            bounds,
            pieces: self.pieces.iter().map(|piece| piece.turned(rows)).collect(),
            silhouette: self.silhouette.iter().map(edge).collect(),
            ..*self
        }
    }
}

pub(super) fn single(point: Point) -> [f32; 2] {
    [point[0] as f32, point[1] as f32]
}
