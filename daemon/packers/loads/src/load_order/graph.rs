//! The paper's three adjacency relations and their compound graph.

use common::physics::{Fault, Pile, X, Y};
use common::request::Invalid;
use serde::{Deserialize, Serialize};

use super::Problem;

/// The compound graph of Definition 12.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Graph {
    /// The boxes' names, in the request's order.
    pub nodes: Vec<String>,
    /// Sorted by `from`, then `to`.
    pub edges: Vec<Edge>,
}

/// Node `from` goes in before node `to`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Edge {
    /// An index into the nodes.
    pub from: usize,
    /// An index into the nodes.
    pub to: usize,
    /// How the two touch.
    pub adjacency: Adjacency,
}

/// How two boxes touch. The number is the entry in matrix T.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Adjacency {
    /// The later box has its origin corner on the earlier one's face towards +x (Definition 1).
    X = 1,
    /// The same towards +y (Definition 3).
    Y = 2,
    /// The later box rests on the earlier one (Definition 5).
    Z = 3,
}

impl Edge {
    pub(super) fn matrix_entry(&self) -> [usize; 3] {
        [self.from, self.to, self.adjacency as usize]
    }
}

/// The compound graph of a packing in which no box protrudes, overlaps or floats.
pub fn graph(problem: &Problem) -> Result<Graph, Invalid> {
    let (pile, _) = problem.pile()?;
    Ok(Graph {
        nodes: problem.placements.iter().map(|p| p.name.clone()).collect(),
        edges: edges(&pile).map_err(|fault| problem.refusal(fault))?,
    })
}

pub(super) fn edges(pile: &Pile) -> Result<Vec<Edge>, Fault> {
    let mut edges = Vec::new();
    for to in 0..pile.bodies.len() {
        let edge = |adjacency| {
            move |from| Edge {
                from,
                to,
                adjacency,
            }
        };
        edges.extend(pile.corner_neighbour(to, X).map(edge(Adjacency::X)));
        edges.extend(pile.corner_neighbour(to, Y).map(edge(Adjacency::Y)));
        edges.extend(pile.holding(to).map(edge(Adjacency::Z)));
        pile.limit_contacts(to, edges.len())?;
    }
    edges.sort_unstable_by_key(|edge| (edge.from, edge.to));
    Ok(edges)
}
