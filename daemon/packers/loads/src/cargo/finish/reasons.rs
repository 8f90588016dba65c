//! Says why each box that stays behind does so.

use common::physics::{X, Y, Z};
use common::request::ContainerExt;

use super::gaps::{Allowance, Gaps};
use crate::cargo::model::{Grid, Model, poses};
use crate::cargo::shipment::{Shipment, Stowed};
use crate::cargo::{BoxType, Left, Obstacle, Problem};

pub(super) fn left(
    problem: &Problem,
    shipment: &Shipment,
    plan: &[Stowed],
    split_groups: &[String],
) -> Vec<Left> {
    let mut counts: Vec<u32> = problem.boxes.iter().map(|row| row.count).collect();
    for grid in plan.iter().flat_map(|stowed| &stowed.grids) {
        counts[grid.kind] -= grid.count();
    }
    let rows: Vec<usize> = (0..counts.len()).filter(|&row| counts[row] > 0).collect();
    if rows.is_empty() {
        return Vec::new();
    }
    let poses_of = |row: usize| {
        shipment
            .models
            .iter()
            .flat_map(move |model| &model.kinds[row].poses)
    };
    let poses = rows.iter().flat_map(|&row| poses_of(row));
    let least = [X, Y, Z].map(|axis| poses.clone().map(|pose| pose.size[axis]).min());
    let least = least.map(|side| side.unwrap_or(i32::MAX));

    let mut loads: Vec<(&Model, Vec<Grid>)> = Vec::new();
    for (number, model) in shipment.models.iter().enumerate() {
        let used = plan.iter().filter(|stowed| stowed.model == number);
        loads.extend(
            used.clone()
                .map(|stowed| (model, [&model.loaded[..], &stowed.grids].concat())),
        );
        if used.count() < model.containers && plan.len() < shipment.containers {
            loads.push((model, Vec::new()));
        }
    }
    let mut allowance = Allowance::new();
    let holds: Vec<Hold> = (loads.iter())
        .map(|(model, grids)| Hold {
            model,
            spare_mass: model.payload - model.mass(grids),
            spare_volume: model.room - model.volume(grids),
            gaps: Gaps::new(model, grids, least, &mut allowance),
        })
        .collect();

    let explain = |row: usize| {
        let given = &problem.boxes[row];
        let code = if poses_of(row).next().is_none() {
            misfit(problem, shipment.common(), given)
        } else if given
            .group
            .as_ref()
            .is_some_and(|group| shipment.keeps_whole(group) && !split_groups.contains(group))
        {
            Obstacle::Group
        } else {
            furthest(&holds, row, &mut allowance)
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
    model: &'a Model,
    spare_mass: f64,
    spare_volume: f64,
    gaps: Option<Gaps<'a>>,
}

/// The last rule at which a box of this `row` fails in any container.
fn furthest(holds: &[Hold], row: usize, allowance: &mut Allowance) -> Obstacle {
    let mut furthest = None;
    for hold in holds {
        let kind = &hold.model.kinds[row];
        let obstacle = if kind.mass > hold.spare_mass {
            Some(Obstacle::Payload)
        } else if hold.spare_volume < kind.volume {
            Some(Obstacle::NoRoom)
        } else {
            (hold.gaps.as_ref()).and_then(|gaps| gaps.obstacle(kind, allowance))
        };
        match obstacle {
            Some(_) => furthest = furthest.max(obstacle),
            None => return Obstacle::Search,
        }
    }
    furthest.unwrap_or(Obstacle::NoRoom)
}

/// Why a box goes into no empty container.
fn misfit(problem: &Problem, model: &Model, given: &BoxType) -> Obstacle {
    let vehicles = problem
        .vehicles()
        .into_iter()
        .filter(|vehicle| vehicle.available() > 0);
    let rooms: Vec<[i32; 3]> = vehicles
        .map(|vehicle| {
            problem
                .room(&vehicle.container())
                .map(|side| model.scale.steps(side))
        })
        .collect();
    let fits =
        |size: [i32; 3], room: [i32; 3]| size.iter().zip(room).all(|(&side, wall)| side <= wall);
    let sorted = |mut size: [i32; 3]| {
        size.sort_unstable();
        size
    };
    let own = sorted(given.size().map(|side| model.scale.steps(side)));
    let poses = poses(given, model.scale, 0.0);
    if rooms
        .iter()
        .any(|&room| poses.iter().any(|pose| fits(pose.size, room)))
    {
        Obstacle::Door
    } else if rooms.iter().any(|&room| fits(own, sorted(room))) {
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
        Obstacle::TooLarge if !problem.fleet.is_empty() => {
            format!("at {size} it fits no container of the fleet that is at hand, on any side")
        }
        Obstacle::TooLarge => {
            let walls = by(problem.container.size());
            format!("at {size} it does not fit the container of {walls} on any side")
        }
        Obstacle::Door => format!("at {size} it fits inside, but does not pass the `door`"),
        Obstacle::Group => "no container had room for all the boxes of its `group`".to_owned(),
        Obstacle::Reach => "where it could otherwise go, it would be out of `reach`".to_owned(),
        Obstacle::Axles => "where it could otherwise go, it would overload one of the `axles`".to_owned(),
        Obstacle::Payload if !problem.fleet.is_empty() || !problem.container.axles.is_empty() => {
            format!("its mass of {mass} would take the load over what the payload or the axles allow")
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
