//! A layer and the free space left in it.

mod carve;
mod necks;
mod probe;

use std::ops::Range;

use super::setting::Setting;
use super::shape::{Place, Shape, grown};
use super::tuning::{HALO, LEAST_EDGE};
use super::vector::{Triangle, Vector, vector};
use carve::Outline;

#[derive(Debug, Clone)]
pub(super) struct Layer {
    /// The floor inside the wall margin.
    pub(super) size: Vector,
    pub(super) fish: Vec<Triangle>,
    /// The overlap that the layer may still take.
    pub(super) allowance: f32,
    /// The boundary of the space that fish may yet use, which lies to the left of each edge.
    /// It guides the search; whether a pose is legal is measured against `fish`.
    pub(super) edges: Vec<Edge>,
    pub(super) pockets: Vec<Pocket>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Edge {
    pub(super) from: Vector,
    pub(super) to: Vector,
    /// A unit vector.
    pub(super) along: Vector,
    pub(super) length: f32,
    pub(super) border: Border,
}

/// What lies behind an edge.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Border {
    Wall,
    Fish,
    /// A passage too narrow for more than the tip of a fish.
    Neck,
}

/// One closed ring of edges. A ring around an island of fish has negative area.
#[derive(Debug, Clone)]
pub(super) struct Pocket {
    pub(super) edges: Range<usize>,
    pub(super) area: f32,
}

impl Layer {
    pub(super) fn new(size: Vector, allowance: f32) -> Self {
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
        let mut outline = Outline::of(self);
        outline.carve(self, &grown(&triangle, HALO));
        outline.close_necks(setting.neck);
        let (edges, pockets) = outline.into_pockets(setting.least_pocket);
        Self {
            size: self.size,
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

impl Edge {
    fn new(from: Vector, to: Vector, border: Border) -> Self {
        Self {
            from,
            to,
            along: (to - from).unit(),
            length: (to - from).length(),
            border,
        }
    }
}
