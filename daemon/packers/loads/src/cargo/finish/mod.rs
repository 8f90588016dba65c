//! Turns a plan into the result: single boxes in loading order, figures and reasons.

mod coordinates;
mod gaps;
mod reasons;
mod settle;

use common::physics::{X, centre_of_mass};
use common::request::{ContainerExt, Invalid};

use super::model::Model;
use super::shipment::{Shipment, Stowed};
use super::stowage::Stowage;
use super::vehicle::axle_loads;
use super::{Access, ContainerFigures, Placement, Problem, Solution};
use crate::load_order::Stuck;

pub(super) fn solution(
    problem: &Problem,
    shipment: &Shipment,
    mut plan: Vec<Stowed>,
    effort: u64,
) -> Result<Solution, Invalid> {
    let (mut placements, mut containers) = (Vec::new(), Vec::new());
    let (mut volume, mut room, mut cost) = (0.0, 0.0, 0.0);
    let has_fleet = !problem.fleet.is_empty();
    for (stowed, number) in plan.iter_mut().zip(1..) {
        let model = &shipment.models[stowed.model];
        settle::settle(model, &mut stowed.grids);
        let stowage = Stowage::new(model, &stowed.grids).map_err(refusal)?;
        let label = (problem.containers > 1 || has_fleet).then_some(number);
        placements.extend(in_order(problem, model, &stowage, label));
        let own_volume = model.volume(&model.loaded) + model.volume(&stowed.grids);
        containers.push(figures(problem, model, &stowage, number, own_volume));
        (volume, room, cost) = (volume + own_volume, room + model.room, cost + model.cost);
    }
    let split = split_groups(problem, shipment, &plan);
    Ok(Solution {
        utilisation: (volume / f64::max(room, 1.0)).min(1.0),
        placements,
        left: reasons::left(problem, shipment, &plan, &split),
        containers,
        cost: has_fleet.then_some(cost),
        split_groups: split,
        effort,
    })
}

fn refusal(stuck: Stuck) -> Invalid {
    let cause = match stuck {
        Stuck::Fault(fault) => fault.describe(|_| "a box".to_owned()).1,
        Stuck::Cycle(_) => "the load that was found has no loading order".to_owned(),
    };
    Invalid::new("boxes", cause)
}

fn in_order(
    problem: &Problem,
    model: &Model,
    stowage: &Stowage,
    container: Option<u32>,
) -> Vec<Placement> {
    let corners = coordinates::corners(&stowage.pile, model);
    let placement = |&body: &usize| {
        let row = &problem.boxes[stowage.kinds[body]];
        let [x, y, z] = corners[body];
        // The request's own numbers, even where they carry rounding noise.
        let [length, width, height] = stowage.pile.bodies[body].size().map(|steps| {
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
    stowage.order.iter().map(placement).collect()
}

fn figures(
    problem: &Problem,
    model: &Model,
    stowage: &Stowage,
    number: u32,
    volume: f64,
) -> ContainerFigures {
    let container = problem.vehicles()[model.vehicle].container();
    let (masses, inwards) = (stowage.masses(), [-model.overhang, -model.overhang, 0]);
    let bodies = stowage.pile.bodies.iter().map(|body| body.moved(inwards));
    let walls = container.size().map(|side| model.scale.steps(side));
    let centre = centre_of_mass(bodies.zip(masses.iter().copied()), walls);
    let mass = sum_of_masses(model, &stowage.kinds);
    ContainerFigures {
        container: number,
        vehicle: problem
            .fleet
            .get(model.vehicle)
            .map(|vehicle| vehicle.id.clone()),
        boxes: masses.len(),
        utilisation: (volume / model.room).min(1.0),
        mass,
        centre_of_mass: centre,
        axle_loads: axle_loads(
            &container.axles,
            mass,
            centre.map_or(0.0, |shares| shares[X]) * container.length,
        ),
        reach: (model.access == Access::Door).then(|| model.scale.length(stowage.reach())),
        slide: model.scale.length(stowage.slides().max().unwrap_or(0)),
    }
}

/// Multiplies where it can, since adding 0.1 ten times does not give 1.
fn sum_of_masses(model: &Model, kinds: &[usize]) -> f64 {
    let runs = kinds.chunk_by(|a, b| a == b);
    runs.map(|run| model.kinds[run[0]].mass * run.len() as f64)
        .sum()
}

/// The groups of which some, but not all, are in one container.
fn split_groups(problem: &Problem, shipment: &Shipment, plan: &[Stowed]) -> Vec<String> {
    if shipment.groups.is_empty() {
        return Vec::new();
    }
    let mut split = vec![false; shipment.groups.len()];
    for stowed in plan {
        let model = &shipment.models[stowed.model];
        let counts = model.counts(&stowed.grids);
        for (group, is_split) in shipment.groups.iter().zip(&mut split) {
            let is_here = group.is_begun && !model.loaded.is_empty()
                || group.kinds.iter().any(|&kind| counts[kind] > 0);
            *is_split |= is_here
                && group
                    .kinds
                    .iter()
                    .any(|&kind| counts[kind] < problem.boxes[kind].count);
        }
    }
    let groups = shipment.groups.iter().zip(split);
    groups
        .filter(|(_, is_split)| *is_split)
        .map(|(group, _)| group.name.clone())
        .collect()
}
