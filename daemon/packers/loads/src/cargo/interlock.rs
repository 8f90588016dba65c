//! Stacks one type of box in layers that mirror each other, so that boxes lie across the seams below.

use common::geometry::layer::{self, Spot};
use common::physics::{Cuboid, X, Y, Z};
use common::request::Invalid;
use common::search::sort;

use super::model::{Grid, Model, Pose};
use super::shipment::{Shipment, Stowed};
use super::{Problem, Solution, check, finish};

/// No deadline can cut this work short, so these bound it.
const MOST_PATTERNS: usize = 300;
const MOST_BOXES_CHECKED: usize = 300_000;
const MIRRORS: [[bool; 2]; 3] = [[true, true], [true, false], [false, true]];

struct Pattern {
    /// As it lies, and turned.
    poses: [Pose; 2],
    spots: Vec<Spot>,
    /// For one container.
    boxes: usize,
}

/// Tries the fullest patterns first, and gives the first that keeps every rule.
pub(super) fn solve(problem: &Problem, shipment: &Shipment) -> Result<Solution, Invalid> {
    let (model, mut checked) = (shipment.common(), 0);
    let patterns = patterns(model);
    let mirrored = patterns
        .iter()
        .take(MOST_PATTERNS)
        .flat_map(|pattern| MIRRORS.map(|mirror| (pattern, mirror)));
    for (pattern, mirror) in mirrored {
        if checked > MOST_BOXES_CHECKED {
            break;
        }
        let (mut plan, mut left) = (Vec::new(), shipment.stock[0] as usize);
        while left > 0 && plan.len() < model.containers {
            let grids = pattern.stack(model, mirror, left.min(pattern.boxes));
            (left, checked) = (left - grids.len(), checked + grids.len());
            plan.push(Stowed { model: 0, grids });
        }
        let solution = finish::solution(problem, shipment, plan, 0)?;
        if check(problem, &solution).is_ok() {
            return Ok(solution);
        }
    }
    let advice = match problem.support > 0.7 {
        true => "a box across a seam seldom has its whole base held, so try a `support` of 0.7",
        false => "the box must be able to turn, and be longer than it is wide",
    };
    let cause = format!("no pattern was found that interlocks and keeps the other rules; {advice}");
    Err(Invalid::new("interlock", cause))
}

fn patterns(model: &Model) -> Vec<Pattern> {
    let (kind, floor) = (&model.kinds[0], [X, Y].map(|axis| model.hold.high[axis]));
    let most = f64::from(kind.count).min(model.payload / kind.mass) as usize;
    let mut patterns = Vec::new();
    for &pose in kind.poses.iter().filter(|pose| pose.size[X] > pose.size[Y]) {
        let [length, width, height] = pose.size;
        let Some(&turned) = kind
            .poses
            .iter()
            .find(|other| other.size == [width, length, height])
        else {
            continue;
        };
        let borne = if kind.floor {
            1.0
        } else {
            pose.strength / pose.pressure + 1.0
        };
        let layers = f64::from(model.hold.high[Z] / height).min(borne) as usize;
        let fullest = layer::fullest(floor, [length, width], &mut |_| Ok(()))
            .ok()
            .flatten();
        for spots in fullest
            .into_iter()
            .chain(layer::simple(floor, [length, width]))
        {
            let boxes = most.min(layers * spots.len());
            patterns.push(Pattern {
                poses: [pose, turned],
                spots,
                boxes,
            });
        }
    }
    patterns.retain(|pattern| pattern.boxes > 0);
    sort::falling(&mut patterns, |pattern| pattern.spots.len());
    sort::falling(&mut patterns, |pattern| pattern.boxes);
    patterns
}

impl Pattern {
    /// So many `boxes` in the middle of the floor, with every other layer mirrored.
    fn stack(&self, model: &Model, mirror: [bool; 2], boxes: usize) -> Vec<Grid> {
        let pose = |spot: &Spot| self.poses[usize::from(spot.is_turned)];
        let end = |axis: usize| {
            self.spots
                .iter()
                .map(|spot| spot.low[axis] + pose(spot).size[axis])
                .max()
        };
        let ends = [X, Y].map(|axis| end(axis).unwrap_or(0));
        let grid = |(level, spot): (i32, &Spot)| {
            let pose = pose(spot);
            let low = |axis: usize| {
                let margin = (model.hold.high[axis] - ends[axis]) / 2;
                match mirror[axis] && level % 2 == 1 {
                    true => margin + ends[axis] - spot.low[axis] - pose.size[axis],
                    false => margin + spot.low[axis],
                }
            };
            let bounds = Cuboid::at([low(X), low(Y), level * pose.size[Z]], pose.size);
            Grid {
                kind: 0,
                pose,
                bounds,
            }
        };
        let places = (0..).flat_map(|level| self.spots.iter().map(move |spot| (level, spot)));
        places.take(boxes).map(grid).collect()
    }
}
