//! A layer and the free space left in it.

mod carve;
mod edge;
mod necks;
mod probe;

use super::setting::Setting;
use super::shape::{Place, Shape, grown};
use super::tuning::{CUT_MARGIN, LEAST_EDGE};
use super::vector::{Triangle, Vector, vector};
use crate::Container;
use carve::Boundary;
pub(super) use edge::{Border, Edge, Pocket};

#[derive(Debug, Clone)]
pub(super) struct Layer {
    /// The floor inside the wall margin.
    pub(super) size: Vector,
    /// Poses are kept out of the round corners, which `edges` ignore.
    pub(super) corner_radius: f32,
    pub(super) fish: Vec<Triangle>,
    /// The overlap that the layer may still take.
    pub(super) allowance: f32,
    /// The boundary of the space that fish may yet use, which lies to the left of each edge.
    /// It guides the search; whether a pose is legal is measured against `fish`.
    pub(super) edges: Vec<Edge>,
    pub(super) pockets: Vec<Pocket>,
}

impl Layer {
    pub(super) fn empty(setting: &Setting, container: Container) -> Self {
        let (size, allowance) = setting.floor(container);
        let corners = [
            vector(0.0, 0.0),
            vector(size.x, 0.0),
            size,
            vector(0.0, size.y),
        ];
        let edges =
            (0..4).map(|wall| Edge::new(corners[wall], corners[(wall + 1) % 4], Border::Wall));
        Self {
            size,
            corner_radius: 0.0,
            fish: Vec::new(),
            allowance,
            edges: edges.collect(),
            pockets: vec![Pocket {
                edges: 0..4,
                area: size.x * size.y,
            }],
        }
    }

    /// This layer with one more fish.
    pub(super) fn with(&self, setting: &Setting, shape: &Shape, place: &Place) -> Self {
        let triangle = shape.outline(place);
        let mut boundary = Boundary::of(&self.edges, &self.pockets);
        boundary.carve(&self.edges, &grown(&triangle, CUT_MARGIN));
        boundary.close_necks(setting.neck);
        let (edges, pockets) = boundary.into_pockets(setting.least_pocket);
        Self {
            size: self.size,
            corner_radius: self.corner_radius,
            fish: [&self.fish[..], &[triangle]].concat(),
            allowance: (self.allowance - place.overlap).max(0.0),
            edges,
            pockets,
        }
    }

    pub(super) fn free_area(&self) -> f32 {
        self.pockets.iter().map(|pocket| pocket.area).sum()
    }

    /// The most overlap that `shape` may have here.
    pub(super) fn overlap_limit(&self, setting: &Setting, shape: &Shape) -> f32 {
        self.allowance.min(setting.fish_overlap * shape.area)
    }

    /// The edges of `pocket` that are long enough to matter.
    pub(super) fn long_edges(
        &self,
        pocket: &Pocket,
    ) -> impl DoubleEndedIterator<Item = &Edge> + Clone {
        self.edges[pocket.edges.clone()]
            .iter()
            .filter(|edge| edge.length > LEAST_EDGE)
    }

    /// Each long edge of `pocket`, after the one before it.
    pub(super) fn corners(&self, pocket: &Pocket) -> impl Iterator<Item = [&Edge; 2]> {
        let edges = self.long_edges(pocket);
        let before = edges.clone().next_back().into_iter().chain(edges.clone());
        before.zip(edges).map(|(before, after)| [before, after])
    }
}
