//! Checks an order against the rules themselves, not against the arcs that produced it.

use std::collections::HashMap;

use common::physics::{Pile, X, Y, Z};
use common::request::Invalid;

use super::{Access, Problem, Solution};

/// Whether `solution` loads every box once, and none where an earlier one is in the way.
pub fn check(problem: &Problem, solution: &Solution) -> Result<(), Invalid> {
    check_on(&problem.pile()?.0, problem, solution)
}

pub(super) fn check_on(pile: &Pile, problem: &Problem, solution: &Solution) -> Result<(), Invalid> {
    let steps = steps(problem, solution)?;
    let refuse = |late: usize, relation: &str, early: usize| {
        let cause = [&problem.quoted(late), relation, &problem.quoted(early)].join(" ");
        Err(Invalid::new(format!("order[{}]", steps[late]), cause))
    };
    if let Some((late, relation, early)) = find_blocked(pile, problem.access, &steps) {
        return refuse(late, relation, early);
    }
    if problem.access == Access::Top {
        for (body, axis) in (0..steps.len()).flat_map(|body| [(body, X), (body, Y)]) {
            let neighbour = pile.corner_neighbour(body, axis);
            if let Some(late) = neighbour.filter(|&other| steps[other] > steps[body]) {
                return refuse(late, "is a corner neighbour, yet is loaded after", body);
            }
        }
    }
    Ok(())
}

/// The step at which each placement is loaded.
fn steps(problem: &Problem, solution: &Solution) -> Result<Vec<usize>, Invalid> {
    let names = solution.order.iter().map(String::as_str);
    let by_name: HashMap<&str, usize> = names.zip(0..).collect();
    let step = |(body, placement): (usize, &super::Placement)| {
        let missing = || Invalid::new("order", format!("lacks {}", problem.quoted(body)));
        by_name.get(&*placement.name).copied().ok_or_else(missing)
    };
    if solution.order.len() > problem.placements.len() {
        return Err(Invalid::new("order", "has more names than there are boxes"));
    }
    problem.placements.iter().enumerate().map(step).collect()
}

/// A box that cannot get to its place, the words for why, and the earlier box in its way.
pub(crate) fn find_blocked(
    pile: &Pile,
    access: Access,
    steps: &[usize],
) -> Option<(usize, &'static str, usize)> {
    let nodes = pile.index.nodes();
    let mut last_steps = vec![0; nodes.len()];
    for (number, node) in nodes.iter().enumerate().rev() {
        last_steps[number] = match node.item() {
            Some(body) => steps[body],
            None => {
                let [left, right] = pile.index.children(number);
                last_steps[left].max(last_steps[right])
            }
        };
    }
    let rules: &[(usize, &str)] = match access {
        Access::Top => &[(Z, "is loaded under")],
        Access::Door => &[(Z, "is loaded under"), (X, "is loaded behind")],
    };
    rules.iter().find_map(|&(axis, relation)| {
        pile.bodies.iter().enumerate().find_map(|(early, cuboid)| {
            let shadow = cuboid.shadow(axis);
            let mut later = pile
                .index
                .search(|node, bounds| last_steps[node] > steps[early] && bounds.overlaps(&shadow));
            later.next().map(|late| (late, relation, early))
        })
    })
}
