//! Finds an order in which a given packing can be loaded.
//!
//! The problem is that of Marinescu, Iacob and Băicoianu, "A Plan of Lauding the Boxes for a Three
//! Dimensional Bin Packing Model". z points up, and the door is at x = length.
//!
//! ```
//! # use {common::{request::Method, search::Budget}, packers_loads::load_order};
//! let problem = serde_json::from_str(r#"{
//!     "container": {"length": 1, "width": 1, "height": 2},
//!     "placements": [
//!         {"box": "top", "x": 0, "y": 0, "z": 1, "length": 1, "width": 1, "height": 1},
//!         {"box": "base", "x": 0, "y": 0, "z": 0, "length": 1, "width": 1, "height": 1}]
//! }"#)?;
//! let solution = load_order::solve(&problem, Method::Best, 0, Budget::new(0))?;
//! assert_eq!(solution.order, ["base", "top"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod best;
mod check;
mod graph;
mod paper;
mod precedence;
mod problem;
mod reach;
mod solution;
mod validate;

pub use check::check;
pub(crate) use check::find_blocked;
pub use common::request::{Axle, Container, Door};
pub use graph::{Adjacency, Edge, Graph, graph};
pub(crate) use precedence::Stuck;
pub use problem::{Access, Placement, Problem};
pub(crate) use reach::longest_reach;
pub use solution::Solution;
pub(crate) use validate::MAX_BOXES;

use common::physics::{Pile, X, Y, Z};
use common::request::{Invalid, Method};
use common::search::Budget;

use precedence::Precedence;

/// Rises whenever the same problem may be given another order.
pub const VERSION: u32 = 1;

/// Orders the boxes. There is no search, so the seed and the budget change nothing.
pub fn solve(
    problem: &Problem,
    method: Method,
    _seed: u64,
    _budget: Budget,
) -> Result<Solution, Invalid> {
    let (pile, scale) = problem.pile()?;
    let stops = vec![0; pile.bodies.len()];
    let preference = match method {
        Method::Best => Preference::Travel,
        Method::Paper => Preference::Paper,
    };
    let order =
        sequence(&pile, problem.access, &stops, preference).map_err(|stuck| match stuck {
            Stuck::Fault(fault) => problem.refusal(fault),
            Stuck::Cycle(cycle) => problem.deadlock(&cycle),
        })?;
    let matrix = match method {
        Method::Best => None,
        Method::Paper => {
            let edges = graph::edges(&pile).map_err(|fault| problem.refusal(fault))?;
            Some(edges.iter().map(Edge::matrix_entry).collect())
        }
    };
    let name = |&body: &usize| problem.placements[body].name.clone();
    let solution = Solution {
        order: order.iter().map(name).collect(),
        travel: scale.length(travel(&pile, &order)),
        matrix,
        effort: 0,
    };
    check::check_on(&pile, problem, &solution)?;
    Ok(solution)
}

/// How one of the possible orders is chosen.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Preference {
    /// By OVERDIAG-3D.
    Paper,
    /// A short way from box to box.
    Travel,
    /// The least reach through the door that any order has, and then a short way.
    Reach,
}

/// The bodies in loading order, the highest of their `stops` first.
pub(crate) fn sequence(
    pile: &Pile,
    access: Access,
    stops: &[u32],
    preference: Preference,
) -> Result<Vec<usize>, Stuck> {
    let mut precedence = Precedence::new(pile, access, stops).map_err(Stuck::Fault)?;
    let order = match preference {
        Preference::Paper => paper::overdiag(stops, &mut precedence),
        Preference::Travel | Preference::Reach => {
            let lanes = (preference == Preference::Reach).then(|| reach::Lanes::new(pile));
            best::nearest_first(pile, access, stops, &mut precedence, lanes)
        }
    };
    if order.len() < stops.len() {
        return Err(Stuck::Cycle(precedence.cycle()));
    }
    debug_assert!(order.is_sorted_by(|&a, &b| stops[a] >= stops[b]));
    Ok(order)
}

/// The length of the path through the centres of the bodies.
fn travel(pile: &Pile, order: &[usize]) -> f64 {
    let leg = |pair: &[usize]| {
        let (from, to) = (pile.bodies[pair[0]], pile.bodies[pair[1]]);
        best::norm([X, Y, Z].map(|axis| to.centre(axis) - from.centre(axis)))
    };
    order.windows(2).map(leg).fold(0.0, |sum, leg| sum + leg)
}
