//! Lattices: many copies of one part in equal rows, in which every other row may be shifted and turned.
//!
//! The rows run along one side of the material, and each is pushed up to those before it. That gives the
//! hexagonal packing of discs, and the double lattices of Kuperberg and Kuperberg for other shapes.

use std::sync::Arc;

use common::geometry::{Bounds, Point, Ring, minus};
use common::search::{Budget, Stop, parallel, poll, sort};

use super::planner::Planner;
use super::rows::Rows;
use super::sheets::{Plan, Sheet};
use super::{blocks, greedy, patterns};
use crate::first_fit;
use crate::hull::Hull;
use crate::model::{Model, Pose};
use crate::orientation::Orientation;
use crate::polygon::cover;
use crate::tuning::{ADDED_AREA, LATTICE_COPIES, LATTICE_KINDS};

const MAX_CORNERS: usize = 48;
const MAX_ORIENTATIONS: usize = 8;

/// A unit of work for each kind that has many copies. Offers the plan of their lattices, and returns those.
pub(super) fn offer(planner: &mut Planner) -> Result<Vec<Arc<Sheet>>, Stop> {
    let (model, budget) = (planner.model, planner.meter.budget);
    let mut kinds: Vec<_> = (0..model.kinds.len())
        .filter(|&kind| model.kinds[kind].count >= LATTICE_COPIES)
        .collect();
    let area = |&kind: &usize| model.kinds[kind].area * model.kinds[kind].count as f64;
    sort::falling(&mut kinds, area);
    kinds.truncate(LATTICE_KINDS);
    if kinds.iter().map(area).sum::<f64>() < 0.5 * model.area {
        return Ok(Vec::new());
    }
    let mut lattices = Vec::new();
    for (done, &kind) in (1..).zip(&kinds) {
        planner.allowed()?;
        for stock in 0..model.stock.len() {
            let poses = best(model, kind, stock, budget)?;
            lattices.extend((!poses.is_empty()).then(|| Sheet::new(model, stock, poses)));
        }
        if done == kinds.len() {
            planner.offer(plan(model, &lattices, budget)?);
        }
        planner.count(1);
    }
    Ok(lattices)
}

fn plan(model: &Model, lattices: &[Arc<Sheet>], budget: Budget) -> Result<Plan, Stop> {
    let (mut plan, mut lattices) = (Plan::default(), lattices.to_vec());
    sort::rising(&mut lattices, |sheet| {
        model.stock[sheet.stock].cost / sheet.area
    });
    for sheet in &lattices {
        let (kind, count) = sheet.counts[0];
        let left = model.kinds[kind].count - plan.counts(model)[kind];
        let times = if model.kinds.len() == 1 {
            left.div_ceil(count)
        } else {
            left / count
        };
        let free = model.stock[sheet.stock]
            .count
            .saturating_sub(plan.used(sheet.stock));
        patterns::repeat(&mut plan, sheet, times.min(free), model);
    }
    let plan = greedy::complete(plan, model, 0, &|rest| first_fit::pack(rest, budget))?;
    if model.sheet_length.is_some() {
        return Ok(plan.arranged(model));
    }
    let layouts: Vec<_> = plan
        .runs
        .iter()
        .map(|(sheet, times)| (&sheet.poses[..], *times))
        .collect();
    Ok(Plan::of([Sheet::new(
        model,
        0,
        blocks::join(model, &layouts),
    )]))
}

/// The lattice with the most copies on one sheet, up to all of them, and then the shortest.
fn best(model: &Model, kind: usize, stock: usize, budget: Budget) -> Result<Vec<Pose>, Stop> {
    let (own, material) = (&model.kinds[kind], model.stock[stock]);
    let covered = cover(
        vec![own.rings[0].clone()],
        MAX_CORNERS,
        ADDED_AREA / 4.0 * own.area,
    );
    let outline = match &covered[..] {
        [only] => only.clone(),
        _ => Hull::new(&covered.concat()).ring,
    };
    let mut orientations = own.orientations.clone();
    orientations.retain(|&lying| material.holds(&own.hull.bounds(lying)));
    sort::rising(&mut orientations, |&lying| {
        own.hull.bounds(lying).size().into_iter().product::<f64>() as f32 as f64
    });
    orientations.truncate(MAX_ORIENTATIONS);
    let mut trials = Vec::new();
    for (index, &first) in orientations.iter().enumerate() {
        let is_partner = |other: &&Orientation| {
            ((other.degrees - first.degrees).abs() % 180.0 + 1e-6) % 180.0 < 2e-6
        };
        for &second in orientations[index..].iter().filter(is_partner) {
            trials.extend([false, true].map(|is_swapped| ([first, second], is_swapped)));
        }
    }
    let layouts = parallel::try_map(trials, |(pair, is_swapped)| {
        poll(budget)?;
        let swap = |[x, y]: Point| if is_swapped { [y, x] } else { [x, y] };
        let shape = |lying: Orientation| {
            let Bounds { low, high } = own.hull.bounds(lying);
            let mut ring: Ring = outline
                .iter()
                .map(|&corner| swap(minus(lying.map()(corner), low)))
                .collect();
            if lying.mirrored != is_swapped {
                ring.reverse();
            }
            (ring, swap(minus(high, low)))
        };
        // On a strip, rows along its length are as long as the copies need.
        let lengths = match (material.sheet_length, is_swapped) {
            (Some(length), _) => length,
            (None, false) => f64::INFINITY,
            (None, true) => own.count as f64 * (own.hull.bounds(pair[0]).size()[0] + model.spacing),
        };
        let rows = Rows {
            shapes: pair.map(shape),
            room: swap([lengths, material.width]),
            spacing: model.spacing,
            wanted: own.count,
            is_strip: material.sheet_length.is_none(),
            is_swapped,
        };
        let pose = |(row, corner): (usize, Point)| model.pose(kind, pair[row], swap(corner), 0);
        Ok(rows.best().into_iter().map(pose).collect::<Vec<_>>())
    })?;
    let better = |a: &Vec<Pose>, b: &Vec<Pose>| {
        b.len()
            .cmp(&a.len())
            .then(model.length(a).total_cmp(&model.length(b)))
    };
    Ok(layouts.into_iter().min_by(better).unwrap_or_default())
}
