//! Cuts a fish out of the free space, after Weiler and Atherton's polygon clipping.

use super::edge::{Border, Edge, Pocket, is_free};
use crate::best::vector::{Triangle, Vector};

/// The boundary as linked rings, which are cheap to cut and join.
pub(super) struct Boundary {
    pub(super) nodes: Vec<Node>,
    /// Nodes before this one are those of the layer as it was.
    pub(super) first_new: usize,
}

/// A corner and the edge that leaves it.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) at: Vector,
    pub(super) next: usize,
    pub(super) border: Border,
    pub(super) alive: bool,
}

/// Where the boundary meets the fish's outline.
struct Crossing {
    node: usize,
    side: usize,
    /// Grows along the side.
    progress: f32,
}

impl Boundary {
    pub(super) fn of(edges: &[Edge], pockets: &[Pocket]) -> Self {
        let mut nodes = Vec::with_capacity(edges.len() + 24);
        for pocket in pockets {
            nodes.extend(pocket.edges.clone().map(|index| Node {
                at: edges[index].from,
                next: if index + 1 == pocket.edges.end {
                    pocket.edges.start
                } else {
                    index + 1
                },
                border: edges[index].border,
                alive: true,
            }));
        }
        Self {
            first_new: nodes.len(),
            nodes,
        }
    }

    pub(super) fn add(&mut self, at: Vector, next: usize, border: Border) -> usize {
        self.nodes.push(Node {
            at,
            next,
            border,
            alive: true,
        });
        self.nodes.len() - 1
    }

    /// Weiler and Atherton's clipping: removes `fish` from the `edges` that this was made of.
    pub(super) fn carve(&mut self, edges: &[Edge], fish: &Triangle) {
        let (entries, mut exits) = self.cut_edges(edges, fish);
        if entries.is_empty() && is_free(edges, fish[0]) {
            let first = self.nodes.len();
            for (corner, next) in [(0, 2), (1, 0), (2, 1)] {
                self.add(fish[corner], first + next, Border::Fish);
            }
        }
        // The boundary goes clockwise round the fish, from each entry to the nearest exit.
        for entry in entries {
            let corners_to = |exit: &Crossing| match (entry.side + 3 - exit.side) % 3 {
                0 if exit.progress > entry.progress => 3,
                corners => corners,
            };
            let nearest = (0..exits.len()).min_by(|&a, &b| {
                let (a, b) = (&exits[a], &exits[b]);
                corners_to(a)
                    .cmp(&corners_to(b))
                    .then(b.progress.total_cmp(&a.progress))
            });
            let Some(nearest) = nearest else { break };
            let exit = exits.swap_remove(nearest);
            self.nodes[entry.node].next = (1..=corners_to(&exit)).fold(exit.node, |next, step| {
                self.add(fish[(exit.side + step) % 3], next, Border::Fish)
            });
        }
    }

    /// Drops what lies inside `fish`, and returns where the boundary enters and leaves it.
    fn cut_edges(&mut self, edges: &[Edge], fish: &Triangle) -> (Vec<Crossing>, Vec<Crossing>) {
        let sides = [fish[1] - fish[0], fish[2] - fish[1], fish[0] - fish[2]];
        let depths = |point: Vector| [0, 1, 2].map(|side| sides[side].cross(point - fish[side]));
        let (mut entries, mut exits) = (Vec::new(), Vec::new());
        for (index, edge) in edges.iter().enumerate() {
            let (start, end) = (depths(edge.from), depths(edge.to));
            if (0..3).fold(false, |apart, side| {
                apart | (start[side] <= 0.0) & (end[side] <= 0.0)
            }) {
                continue;
            }
            let (mut enters, mut leaves) = (None::<(f32, usize)>, None::<(f32, usize)>);
            for side in 0..3 {
                let share = start[side] / (start[side] - end[side]);
                if start[side] <= 0.0 && enters.is_none_or(|(latest, _)| share > latest) {
                    enters = Some((share, side));
                } else if end[side] <= 0.0 && leaves.is_none_or(|(earliest, _)| share < earliest) {
                    leaves = Some((share, side));
                }
            }
            if matches!((enters, leaves), (Some(enters), Some(leaves)) if enters.0 >= leaves.0) {
                continue;
            }
            let next = self.nodes[index].next;
            let mut cross = |(share, side): (f32, usize), border| {
                let at = edge.from + (edge.to - edge.from) * share;
                Crossing {
                    node: self.add(at, next, border),
                    side,
                    progress: sides[side].dot(at - fish[side]),
                }
            };
            exits.extend(leaves.map(|leaves| cross(leaves, edge.border)));
            match enters.map(|enters| cross(enters, Border::Fish)) {
                Some(entry) => {
                    self.nodes[index].next = entry.node;
                    entries.push(entry);
                }
                None => self.nodes[index].alive = false,
            }
        }
        (entries, exits)
    }

    /// The rings, without those too small for a fish.
    pub(super) fn into_pockets(mut self, least_area: f32) -> (Vec<Edge>, Vec<Pocket>) {
        let (mut edges, mut pockets) = (Vec::with_capacity(self.nodes.len()), Vec::new());
        for first in 0..self.nodes.len() {
            let (start, origin) = (edges.len(), self.nodes[first].at);
            let (mut index, mut area) = (first, 0.0);
            while std::mem::take(&mut self.nodes[index].alive) {
                let Node {
                    at, next, border, ..
                } = self.nodes[index];
                edges.push(Edge::new(at, self.nodes[next].at, border));
                area += (at - origin).cross(self.nodes[next].at - origin) / 2.0;
                index = next;
            }
            if index == first && (area >= least_area || area <= -least_area) {
                pockets.push(Pocket {
                    edges: start..edges.len(),
                    area,
                });
            } else {
                edges.truncate(start);
            }
        }
        (edges, pockets)
    }
}
