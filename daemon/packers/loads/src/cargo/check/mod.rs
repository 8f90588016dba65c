//! Checks a result from its placements alone, sharing nothing with the search.

mod load;

use std::collections::{HashMap, HashSet};

use common::physics::TOLERANCE;
use common::request::{Invalid, Scale, require};

use super::vehicle::MAX_CONTAINERS;
use super::{BoxType, Container, Placement, Problem, Solution};
use load::Load;

/// Whether `solution` accounts for every box and keeps every rule of `problem`.
pub fn check(problem: &Problem, solution: &Solution) -> Result<(), Invalid> {
    let mut scale = problem.scale()?;
    for (row, placement) in solution.placements.iter().enumerate() {
        let admitted = placement.admit(&mut scale);
        admitted.map_err(|invalid| invalid.within(&format!("placements[{row}]")))?;
    }
    let kinds = account(problem, solution)?;
    check_groups(problem, solution, &kinds)?;
    let boxes: Vec<(&Placement, &BoxType)> = solution.placements.iter().zip(kinds).collect();
    let volume = |size: [f64; 3]| size.iter().product::<f64>();
    let (mut first_row, mut room) = (0, 0.0);
    for (container, number) in containers(problem, solution)?.iter().zip(1..) {
        let rest = boxes[first_row..].iter();
        let own = rest.take_while(|(placed, _)| placed.container.unwrap_or(1) == number);
        let given = if number == 1 {
            loaded(problem)?
        } else {
            Vec::new()
        };
        let load = Load {
            problem,
            container,
            scale,
            given: given.len(),
            boxes: given.into_iter().chain(own.copied()).collect(),
            first_row,
        };
        if load.boxes.is_empty() {
            break;
        }
        load.check()?;
        first_row += load.boxes.len() - load.given;
        room += volume(problem.room(container));
    }
    require(
        first_row == boxes.len(),
        &format!("placements[{first_row}]"),
        || {
            format!(
                "`{}` is in a container out of turn, or in one too many",
                boxes[first_row].0.name
            )
        },
    )?;
    let all = problem.loaded.iter().chain(&solution.placements);
    let utilisation = all.map(|placed| volume(placed.size()) / room).sum::<f64>();
    require(
        (utilisation - solution.utilisation).abs() <= TOLERANCE,
        "utilisation",
        || format!("is {utilisation}"),
    )
}

/// Whether the boxes that are loaded already keep the rules that later ones cannot mend.
pub(super) fn check_loaded(problem: &Problem, scale: Scale) -> Result<(), Invalid> {
    let load = Load {
        problem,
        container: &problem.vehicles()[0].container(),
        scale,
        boxes: loaded(problem)?,
        given: problem.loaded.len(),
        first_row: 0,
    };
    load.standing_pile().map(drop)
}

fn loaded(problem: &Problem) -> Result<Vec<(&Placement, &BoxType)>, Invalid> {
    let typed = |(row, placed): (usize, &Placement)| {
        let kind = problem.boxes.iter().find(|kind| kind.id == placed.name);
        let cause = || {
            format!(
                "`{}` is not among `boxes`; list it there, with a `count` of 0 if none is left to load",
                placed.name
            )
        };
        kind.ok_or_else(|| Invalid::new(format!("loaded[{row}].box"), cause()))
    };
    let kinds = problem.loaded.iter().enumerate().map(typed);
    let kinds = kinds.collect::<Result<Vec<_>, Invalid>>()?;
    Ok(problem.loaded.iter().zip(kinds).collect())
}

/// The containers that the result may use, in turn.
fn containers(problem: &Problem, solution: &Solution) -> Result<Vec<Container>, Invalid> {
    if problem.fleet.is_empty() {
        return Ok(vec![problem.container.clone(); problem.containers as usize]);
    }
    let mut used = vec![0; problem.fleet.len()];
    let mut containers = Vec::new();
    for (row, figures) in solution.containers.iter().enumerate() {
        let field = format!("containers[{row}].type");
        let mut ids = problem.fleet.iter().map(|vehicle| Some(&vehicle.id));
        let known = ids.position(|id| id == figures.vehicle.as_ref());
        let vehicle = known.ok_or_else(|| Invalid::new(&field, "is not in the fleet"))?;
        used[vehicle] += 1;
        let is_at_hand = used[vehicle] <= problem.fleet[vehicle].available();
        require(is_at_hand && row < MAX_CONTAINERS as usize, &field, || {
            "is used too often".to_owned()
        })?;
        require(
            row > 0 || vehicle == 0 || problem.loaded.is_empty(),
            &field,
            || "is not that of the loaded boxes".to_owned(),
        )?;
        containers.push(problem.fleet[vehicle].container());
    }
    Ok(containers)
}

/// A group is whole in one container, or wholly left, unless the result says that it is split.
fn check_groups(problem: &Problem, solution: &Solution, kinds: &[&BoxType]) -> Result<(), Invalid> {
    let left: HashSet<&str> = solution.left.iter().map(|left| &*left.name).collect();
    let staying = problem.boxes.iter().filter(|kind| left.contains(&*kind.id));
    let loaded = solution
        .placements
        .iter()
        .map(|placed| placed.container.unwrap_or(1));
    let split: HashSet<&String> = solution.split_groups.iter().collect();
    let mut places = HashMap::new();
    for (kind, place) in staying
        .map(|kind| (kind, 0))
        .chain(kinds.iter().copied().zip(loaded))
    {
        if let Some(group) = kind.group.as_ref().filter(|group| !split.contains(group)) {
            require(
                *places.entry(group).or_insert(place) == place,
                "split_groups",
                || format!("lacks `{group}`, whose boxes are not together"),
            )?;
        }
    }
    Ok(())
}

/// The type of each placement, if loaded and left boxes add up.
fn account<'a>(problem: &'a Problem, solution: &Solution) -> Result<Vec<&'a BoxType>, Invalid> {
    let ids = problem.boxes.iter().map(|kind| &*kind.id);
    let rows: HashMap<&str, usize> = ids.zip(0..).collect();
    let mut counts = vec![0; problem.boxes.len()];
    let mut tally = |field: &str, name: &str, count: u32| {
        let unknown = || Invalid::new(field, format!("`{name}` is not in the request"));
        let row = *rows.get(name).ok_or_else(unknown)?;
        counts[row] += u64::from(count);
        Ok(&problem.boxes[row])
    };
    for left in &solution.left {
        tally("left", &left.name, left.count)?;
    }
    let placements = solution.placements.iter();
    let kinds = placements.map(|placement| tally("placements", &placement.name, 1));
    let kinds = kinds.collect::<Result<_, Invalid>>()?;
    for (kind, count) in problem.boxes.iter().zip(counts) {
        if count != u64::from(kind.count) {
            let cause = format!("loaded and left `{}` add up to {count}", kind.id);
            return Err(Invalid::new("left", cause));
        }
    }
    Ok(kinds)
}
