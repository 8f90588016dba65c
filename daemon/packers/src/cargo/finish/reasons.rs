//! Says why each box that stays behind does so.

use super::gaps::{Allowance, Gaps};
use crate::cargo::model::{Kind, Model, Plan};
use crate::cargo::{BoxType, ContainerFigures, Left, Obstacle, Problem};
use crate::physics::{X, Y, Z};

pub(super) fn left(
    problem: &Problem,
    model: &Model,
    plan: &Plan,
    figures: &[ContainerFigures],
) -> Vec<Left> {
    let mut counts: Vec<u32> = problem.boxes.iter().map(|row| row.count).collect();
    for grid in plan.iter().flatten() {
        counts[grid.kind] -= grid.count();
    }
    let rows: Vec<usize> = (0..counts.len()).filter(|&row| counts[row] > 0).collect();
    let poses = rows.iter().flat_map(|&row| &model.kinds[row].poses);
    let least = [X, Y, Z].map(|axis| poses.clone().map(|pose| pose.size[axis]).min());
    let least = least.map(|side| side.unwrap_or(i32::MAX));

    let mut allowance = Allowance::new();
    let loads = plan.iter().zip(figures);
    let unused = (plan.len() < model.containers).then_some((&[][..], 0.0));
    let holds: Vec<Hold> = (loads.map(|(grids, figures)| (&grids[..], figures.mass)))
        .chain(unused)
        .map(|(grids, mass)| Hold {
            spare_mass: model.payload - mass,
            spare_volume: (grids.iter()).fold(model.hold.volume(), |v, g| v - g.bounds.volume()),
            gaps: Gaps::new(model, grids, least, &mut allowance),
        })
        .collect();

    let explain = |row: usize| {
        let (given, kind) = (&problem.boxes[row], &model.kinds[row]);
        let code = if kind.poses.is_empty() {
            misfit(problem, given)
        } else {
            furthest(&holds, kind, &mut allowance)
        };
        Left {
            name: given.id.clone(),
            count: counts[row],
            code,
            reason: sentence(code, problem, given),
        }
    };
    rows.into_iter().map(explain).collect()
}

/// One container as the search left it.
struct Hold<'a> {
    spare_mass: f64,
    spare_volume: f64,
    gaps: Option<Gaps<'a>>,
}

/// The last rule at which the box fails in any container.
fn furthest(holds: &[Hold], kind: &Kind, allowance: &mut Allowance) -> Obstacle {
    let mut furthest = Obstacle::Payload;
    for hold in holds.iter().filter(|hold| kind.mass <= hold.spare_mass) {
        let obstacle = if hold.spare_volume < kind.volume {
            Some(Obstacle::NoRoom)
        } else {
            (hold.gaps.as_ref()).and_then(|gaps| gaps.obstacle(kind, allowance))
        };
        match obstacle {
            Some(obstacle) => furthest = furthest.max(obstacle),
            None => return Obstacle::Search,
        }
    }
    furthest
}

fn misfit(problem: &Problem, given: &BoxType) -> Obstacle {
    let (mut own, mut walls) = (given.size(), problem.container.size());
    own.sort_by(f64::total_cmp);
    walls.sort_by(f64::total_cmp);
    if own.iter().zip(walls).all(|(&side, wall)| side <= wall) {
        Obstacle::Upright
    } else {
        Obstacle::TooLarge
    }
}

fn sentence(code: Obstacle, problem: &Problem, given: &BoxType) -> String {
    let by = |[length, width, height]: [f64; 3]| format!("{length} x {width} x {height}");
    let (size, mass) = (by(given.size()), given.unit_mass());
    let payload = problem.container.max_mass.unwrap_or(f64::INFINITY);
    match code {
        Obstacle::TooLarge => {
            let walls = by(problem.container.size());
            format!("at {size} it does not fit the container of {walls} on any side")
        }
        Obstacle::Upright if !given.turn => {
            format!("at {size} it fits the container only in a way that `upright` or `turn` forbids")
        }
        Obstacle::Upright => {
            format!("at {size} it fits the container only on a side that `upright` forbids")
        }
        Obstacle::Payload if mass > payload => {
            format!("its mass of {mass} is more than the whole payload of {payload}")
        }
        Obstacle::Payload => {
            format!("its mass of {mass} would take the load over the payload of {payload}")
        }
        Obstacle::NoRoom => format!("no gap that remains takes {size} on an allowed side"),
        Obstacle::Support if given.floor => {
            "it must stand on the `floor`, where no gap is large enough".to_owned()
        }
        Obstacle::Pressure if problem.boxes.iter().any(|row| !row.stackable || row.max_load.is_some()) => {
            "where it found room and support, it would lie over a box that is not `stackable`, or a box would bear too much".to_owned()
        }
        Obstacle::Support => format!(
            "in the gaps large enough for it, no place was found with `support` of {}",
            problem.support
        ),
        Obstacle::Pressure => "where it found room and support, it or a box under it would bear more than `max_pressure`".to_owned(),
        Obstacle::Stop => {
            format!("where it could otherwise go, it would break the order of unloading at stop {}", given.stop)
        }
        Obstacle::Balance => {
            "where it could otherwise go, the centre of mass would lie outside `balance`".to_owned()
        }
        Obstacle::Search => {
            "the search ended without a place for it, though no rule was shown to forbid one"
                .to_owned()
        }
    }
}
