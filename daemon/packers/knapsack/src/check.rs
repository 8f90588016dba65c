//! Checks a result from its placements alone, with the physics of cargo and nothing of the search.

use std::collections::HashMap;

use common::physics::{Cuboid, Fault, Pile, TOLERANCE, X, Z, centre_of_mass};
use common::request::{Invalid, require};

use super::{Item, Problem, Solution, Status};

/// Whether `solution` keeps every rule of `problem`. It cannot tell whether the bound is true.
pub fn check(problem: &Problem, solution: &Solution) -> Result<(), Invalid> {
    let items = placed_items(problem, solution)?;
    let value = items.iter().fold(0.0, |sum, item| sum + item.worth());
    require(value == solution.value, "value", || format!("is {value}"))?;
    let disagrees =
        solution.bound < value || (solution.status == Status::Optimal && solution.bound != value);
    require(
        !disagrees,
        "bound",
        || "does not agree with the value and the status",
    )?;
    check_physics(problem, solution, &items)
}

/// The item of each placement, if the sizes and counts are right.
fn placed_items<'a>(problem: &'a Problem, solution: &Solution) -> Result<Vec<&'a Item>, Invalid> {
    let unused = problem.items.iter().map(|item| (&*item.id, (item, 0)));
    let mut tally: HashMap<&str, (&Item, u64)> = unused.collect();
    let near = |a: f64, b: f64| (a - b).abs() <= b * 1e-12;
    let mut items = Vec::new();
    for (row, placed) in solution.placements.iter().enumerate() {
        let refuse = |cause| Invalid::new(format!("placements[{row}]"), cause);
        let (item, copies) = tally
            .get_mut(&*placed.item)
            .ok_or_else(|| refuse("is not an item of the request"))?;
        let is = |length, height| near(placed.length, length) && near(placed.height, height);
        if !(is(item.length, item.height) || item.rotate && is(item.height, item.length)) {
            return Err(refuse("has the wrong size"));
        }
        *copies += 1;
        items.push(*item);
    }
    let has_packing = matches!(solution.status, Status::Optimal | Status::Feasible);
    for item in &problem.items {
        let allowed = match has_packing {
            true => u64::from(item.min_count)..=item.max_count.unwrap_or(u64::MAX),
            false => 0..=0,
        };
        let copies = tally[&*item.id].1;
        require(allowed.contains(&copies), "placements", || {
            format!("use `{}` {copies} times", item.id)
        })?;
    }
    Ok(items)
}

fn check_physics(problem: &Problem, solution: &Solution, items: &[&Item]) -> Result<(), Invalid> {
    let mut scale = problem.scale()?;
    let placements = solution.placements.iter();
    for at in placements.clone().flat_map(|placed| [placed.x, placed.y]) {
        scale.admit_coordinate("placements", at)?;
    }
    // A flat packing is a load one step wide.
    let body = |[x, y, length, height]: [f64; 4]| {
        let [x, y, length, height] = [x, y, length, height].map(|length| scale.steps(length));
        Cuboid {
            low: [x, 0, y],
            high: [x + length, 1, y + height],
        }
    };
    let walls = body([0.0, 0.0, problem.bin.length, problem.bin.height]).high;
    let (mut bodies, mut pressures, mut limits) = (Vec::new(), Vec::new(), Vec::new());
    for (placed, item) in placements.zip(items) {
        bodies.push(body([placed.x, placed.y, placed.length, placed.height]));
        pressures.push(item.weight() / placed.length);
        limits.push(item.max_pressure.unwrap_or(f64::INFINITY));
    }
    let masses = items.iter().map(|item| item.weight());
    let centre = centre_of_mass(bodies.iter().copied().zip(masses), walls);
    for (field, axis, interval) in [
        ("balance.x", X, problem.balance.x),
        ("balance.y", Z, problem.balance.y),
    ] {
        if let (Some(centre), Some([start, end])) = (centre, interval)
            && !(start - TOLERANCE..=end + TOLERANCE).contains(&centre[axis])
        {
            return Err(Invalid::new(
                field,
                format!("does not hold the centre of mass, at {:.3}", centre[axis]),
            ));
        }
    }
    let stands = || -> Result<(), Fault> {
        let pile = Pile::new(bodies, walls)?;
        if problem.support > 0.0 {
            pile.check_support(problem.support, false, 0)?;
        }
        pile.check_bearing(&pressures, &limits)
    };
    stands().map_err(|fault| {
        let (body, cause) = fault.describe(|body| format!("`{}`", items[body].id));
        Invalid::new(format!("placements[{body}]"), cause)
    })
}
