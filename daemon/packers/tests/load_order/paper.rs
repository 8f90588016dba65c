//! The paper's example, rebuilt from its matrix T.

use packers::Method;
use packers::load_order::{self, Adjacency};

use crate::{Body, packing, solve};

const EXAMPLE: [Body; 8] = [
    ([0, 0, 0], [1, 2, 2]),
    ([1, 1, 0], [1, 1, 1]),
    ([2, 1, 0], [1, 1, 2]),
    ([1, 1, 1], [1, 1, 1]),
    ([1, 0, 0], [2, 1, 2]),
    ([0, 0, 2], [3, 1, 1]),
    ([2, 1, 2], [1, 1, 1]),
    ([0, 1, 2], [2, 1, 1]),
];

/// As printed, but E does not point to itself, and H rests on D as well as on A.
const T: [[usize; 8]; 8] = [
    [0, 1, 0, 1, 1, 3, 0, 3],
    [0, 0, 1, 3, 0, 0, 0, 0],
    [0, 0, 0, 0, 0, 0, 3, 0],
    [0, 0, 0, 0, 0, 0, 0, 3],
    [0, 2, 2, 2, 0, 3, 0, 0],
    [0, 0, 0, 0, 0, 0, 2, 2],
    [0, 0, 0, 0, 0, 0, 0, 0],
    [0, 0, 0, 0, 0, 0, 1, 0],
];

#[test]
fn overdiag_gives_the_matrix_and_a_topological_order() {
    let solution = solve(&packing(&EXAMPLE, "top"), Method::Paper).unwrap();
    let mut matrix = [[0; 8]; 8];
    for [row, column, value] in solution.matrix.unwrap() {
        matrix[row][column] = value;
    }
    assert_eq!(matrix, T);
    assert_eq!(solution.order.concat(), "AEBDCFHG");
}

#[test]
fn the_graph_has_the_matrix_s_edges() {
    let graph = load_order::graph(&packing(&EXAMPLE, "top")).unwrap();
    assert_eq!(graph.nodes.concat(), "ABCDEFGH");
    assert_eq!(graph.edges.len(), 16);
    for edge in graph.edges {
        let relations = [Adjacency::X, Adjacency::Y, Adjacency::Z];
        assert_eq!(edge.adjacency, relations[T[edge.from][edge.to] - 1]);
    }
}
