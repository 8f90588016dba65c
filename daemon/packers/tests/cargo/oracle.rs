//! The rules once more, cell by cell, for small loads in whole numbers.

use std::collections::BTreeMap;

use packers::cargo::{Access, BoxType, Placement, Problem, Side, Solution};

/// The step at which each occupied cell is filled.
type Cells = BTreeMap<[i32; 3], usize>;

/// The first rule that the load breaks.
pub(crate) fn broken_rule(problem: &Problem, solution: &Solution) -> Option<&'static str> {
    let mut loads = solution
        .placements
        .chunk_by(|a, b| a.container == b.container);
    loads.find_map(|load| check_container(problem, load).err())
}

fn require(holds: bool, rule: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(rule) }
}

fn check_container(problem: &Problem, load: &[Placement]) -> Result<(), &'static str> {
    let kind = |p: &Placement| problem.boxes.iter().find(|kind| kind.id == p.name);
    let kinds: Vec<&BoxType> = load.iter().filter_map(kind).collect();
    let hold = &problem.container;
    let walls = [hold.length, hold.width, hold.height];
    let mut cells = Cells::new();
    for (step, p) in load.iter().enumerate() {
        for [x, y] in base(p) {
            for z in p.z as i32..(p.z + p.height) as i32 {
                let inside = |(c, wall): (i32, f64)| (0..wall as i32).contains(&c);
                require([x, y, z].into_iter().zip(walls).all(inside), "walls")?;
                require(cells.insert([x, y, z], step).is_none(), "overlap")?;
            }
        }
    }
    for (&[x, y, z], &step) in &cells {
        let is_later = |cell: [i32; 3]| cells.get(&cell).is_some_and(|&other| other > step);
        require(!(0..z).any(|z| is_later([x, y, z])), "under")?;
        let behind = problem.access == Access::Door && (0..x).any(|x| is_later([x, y, z]));
        require(!behind, "behind")?;
    }
    for (p, kind) in load.iter().zip(&kinds) {
        require(stands(p, &cells, problem.support), "support")?;
        for [x, y] in base(p) {
            let column = (p.z + p.height) as i32..hold.height as i32;
            let over = column.filter_map(|z| cells.get(&[x, y, z]));
            let mass_of_cell = |&n: &usize| {
                kinds[n].unit_mass() / (load[n].length * load[n].width * load[n].height)
            };
            let pressure: f64 = over.map(mass_of_cell).sum();
            require(pressure <= strength(kind, p.height) + 1e-6, "pressure")?;
        }
    }
    require(kinds.is_sorted_by(|a, b| a.stop >= b.stop), "stops")?;
    check_mass(problem, load, &kinds, walls)
}

fn check_mass(
    problem: &Problem,
    load: &[Placement],
    kinds: &[&BoxType],
    walls: [f64; 3],
) -> Result<(), &'static str> {
    let mass: f64 = kinds.iter().map(|kind| kind.unit_mass()).sum();
    require(
        problem.container.max_mass.is_none_or(|most| mass <= most),
        "payload",
    )?;
    let intervals = problem.balance.iter().flat_map(|b| [&b.x, &b.y, &b.z]);
    for (axis, interval) in intervals.enumerate().filter(|_| mass > 0.0) {
        let moment = |(p, kind): (&Placement, &&BoxType)| {
            let centre = [
                p.x + p.length / 2.0,
                p.y + p.width / 2.0,
                p.z + p.height / 2.0,
            ];
            kind.unit_mass() * centre[axis]
        };
        let share = load.iter().zip(kinds).map(moment).sum::<f64>() / mass / walls[axis];
        let within = |i: &Vec<f64>| i[0] - 1e-7 <= share && share <= i[1] + 1e-7;
        require(interval.as_ref().is_none_or(within), "balance")?;
    }
    Ok(())
}

fn base(p: &Placement) -> impl Iterator<Item = [i32; 2]> {
    let across = p.y as i32..(p.y + p.width) as i32;
    (p.x as i32..(p.x + p.length) as i32).flat_map(move |x| across.clone().map(move |y| [x, y]))
}

fn stands(p: &Placement, cells: &Cells, share: f64) -> bool {
    let is_held = |[x, y]: [i32; 2]| cells.contains_key(&[x, y, p.z as i32 - 1]);
    let held = base(p).filter(|&cell| is_held(cell)).count() as f64;
    let around_centre = [[-0.25, -0.25], [-0.25, 0.25], [0.25, -0.25], [0.25, 0.25]]
        .map(|[dx, dy]| [p.x + p.length / 2.0 + dx, p.y + p.width / 2.0 + dy].map(|c| c as i32));
    let enough = held >= share * p.length * p.width - 1e-9;
    p.z == 0.0 || share == 0.0 || enough && around_centre.into_iter().all(is_held)
}

/// Negative if the box may not stand with that height.
fn strength(kind: &BoxType, height: f64) -> f64 {
    let limit = |side: &Side| {
        let (size, limit) = match side {
            Side::Length => (kind.length, kind.max_pressure.and_then(|m| m.length)),
            Side::Width => (kind.width, kind.max_pressure.and_then(|m| m.width)),
            Side::Height => (kind.height, kind.max_pressure.and_then(|m| m.height)),
        };
        (size == height).then_some(limit.unwrap_or(f64::INFINITY))
    };
    kind.upright.iter().filter_map(limit).fold(-1.0, f64::max)
}
