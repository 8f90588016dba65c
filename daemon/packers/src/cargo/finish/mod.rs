//! Turns a plan into the result: single boxes in loading order, figures and reasons.

mod coordinates;
mod gaps;
mod reasons;
mod settle;

pub(super) use settle::settle;

use super::model::{Grid, Model, Plan};
use super::{ContainerFigures, Placement, Problem, Solution};
use crate::load_order::{Stuck, sequence};
use crate::physics::{Cuboid, Fault, Pile, centre_of_mass};
use crate::{Invalid, Method};

pub(super) fn solution(
    problem: &Problem,
    model: &Model,
    plan: &Plan,
    method: Method,
    effort: u64,
) -> Result<Solution, Invalid> {
    let mut placements = Vec::new();
    let mut containers = Vec::new();
    for (grids, number) in plan.iter().zip(1..) {
        let label = (problem.containers > 1).then_some(number);
        placements.extend(in_order(problem, model, grids, method, label)?);
        containers.push(figures(model, grids, number));
    }
    let filled = containers.iter().fold(0.0, |sum, c| sum + c.utilisation);
    Ok(Solution {
        utilisation: filled / containers.len().max(1) as f64,
        placements,
        left: reasons::left(problem, model, plan, &containers),
        containers,
        effort,
    })
}

fn in_order(
    problem: &Problem,
    model: &Model,
    grids: &[Grid],
    method: Method,
    container: Option<u32>,
) -> Result<Vec<Placement>, Invalid> {
    let (kinds, bodies): (Vec<usize>, Vec<Cuboid>) = (grids.iter())
        .flat_map(|grid| grid.boxes().map(|cuboid| (grid.kind, cuboid)))
        .unzip();
    let refusal = |fault: Fault| {
        let (_, cause) = fault.describe(|body| format!("`{}`", problem.boxes[kinds[body]].id));
        Invalid::new("boxes", cause)
    };
    let pile = Pile::new(bodies, model.hold.high).map_err(refusal)?;
    let stops: Vec<u32> = kinds.iter().map(|&kind| model.kinds[kind].stop).collect();
    let order = sequence(&pile, model.access, &stops, method).map_err(|stuck| match stuck {
        Stuck::Fault(fault) => refusal(fault),
        Stuck::Cycle(_) => Invalid::new("boxes", "the load that was found has no loading order"),
    })?;
    let corners = coordinates::corners(&pile, model);
    let placement = |body: usize| {
        let row = &problem.boxes[kinds[body]];
        let [x, y, z] = corners[body];
        // The request's own numbers, even where they carry rounding noise.
        let [length, width, height] = pile.bodies[body].size().map(|steps| {
            let own = (row.size().into_iter()).find(|&side| model.scale.steps(side) == steps);
            own.unwrap_or_default()
        });
        Placement {
            name: row.id.clone(),
            container,
            x,
            y,
            z,
            length,
            width,
            height,
        }
    };
    Ok(order.into_iter().map(placement).collect())
}

fn figures(model: &Model, grids: &[Grid], container: u32) -> ContainerFigures {
    let mass = |grid: &Grid| model.kinds[grid.kind].mass * f64::from(grid.count());
    let volume: f64 = grids.iter().map(|grid| grid.bounds.volume()).sum();
    let bodies = grids.iter().map(|grid| (grid.bounds, mass(grid)));
    ContainerFigures {
        container,
        boxes: grids.iter().map(|grid| grid.count() as usize).sum(),
        utilisation: (volume / model.hold.volume()).min(1.0),
        mass: grids.iter().map(mass).sum(),
        centre_of_mass: centre_of_mass(bodies, model.hold.high),
    }
}
