//! Random problems under random combinations of all the rules.

use std::collections::BTreeSet;

use packers::cargo::{self, Obstacle};
use packers::{Budget, Method};
use serde_json::{Value, json};

use crate::dice::Dice;
use crate::oracle::broken_rule;
use crate::{boxes, problem, request, solve};

pub(crate) fn random_request(seed: u64) -> Value {
    let dice = &mut Dice(seed);
    let (stops, fragile) = (dice.roll(0, 1) * 3, dice.roll(0, 1) == 1);
    let kinds: Vec<Value> = (0..dice.roll(1, 7))
        .map(|n| random_boxes(dice, &format!("t{n}"), stops, fragile))
        .collect();
    let mut request = request(
        [dice.roll(6, 16), dice.roll(5, 10), dice.roll(4, 10)],
        &kinds,
    );
    request["support"] = json!([0.0, 0.3, 0.75, 1.0, 1.0][dice.roll(0, 4) as usize]);
    request["access"] = json!(["top", "door"][dice.roll(0, 1) as usize]);
    request["containers"] = json!([1, 1, 2, 5][dice.roll(0, 3) as usize]);
    if dice.roll(0, 2) == 0 {
        request["container"]["max_mass"] = json!(dice.roll(0, 400));
    }
    for axis in ["x", "y", "z"] {
        if dice.roll(0, 3) == 0 {
            let start = f64::from(dice.roll(25, 55)) / 100.0;
            request["balance"][axis] = json!([start, start + f64::from(dice.roll(0, 25)) / 100.0]);
        }
    }
    request
}

fn random_boxes(dice: &mut Dice, id: &str, stops: u32, fragile: bool) -> Value {
    let upright = &["height", "width", "length"][..dice.roll(1, 3) as usize];
    let more = json!({
        "count": dice.roll(0, 14),
        "upright": upright,
        "mass": dice.roll(0, 3) * dice.roll(1, 12),
        "stop": dice.roll(0, stops),
    });
    let mut kind = boxes(
        id,
        [dice.roll(1, 7), dice.roll(2, 5), dice.roll(1, 5)],
        more,
    );
    match dice.roll(0, 2) * u32::from(fragile) {
        1 => kind["max_pressure"] = json!(dice.roll(0, 4)),
        2 => kind["max_pressure"] = json!({"height": dice.roll(0, 4), "width": 0.5}),
        _ => {}
    }
    kind
}

#[test]
fn every_load_keeps_every_rule() {
    let (mut loaded, mut codes) = (0, BTreeSet::new());
    for seed in 0..400 {
        let problem = problem(&random_request(seed));
        let [first, best] = [Method::Paper, Method::Best].map(|method| {
            let solved = cargo::solve(&problem, method, seed, Budget::new(150));
            let solution = solved.unwrap_or_else(|invalid| panic!("seed {seed}: {invalid}"));
            assert_eq!(broken_rule(&problem, &solution), None, "seed {seed}");
            loaded += solution.placements.len();
            codes.extend(solution.left.iter().map(|left| left.code));
            solution.utilisation * solution.containers.len() as f64
        });
        assert!(best >= first - 1e-9, "seed {seed}: search lost volume");
    }
    assert!(loaded > 8000, "only {loaded} boxes were loaded");
    use Obstacle::{Balance, NoRoom, Payload, Pressure, Stop, Support};
    assert!(codes.is_superset(&[Payload, NoRoom, Support, Pressure, Stop, Balance].into()));
}

/// Blocks with air in them form only where sizes are nearly, but not quite, equal.
#[test]
fn loads_of_nearly_equal_sizes_pass_the_checker() {
    for seed in 0..150 {
        let (mut problem, dice) = (problem(&random_request(seed)), &mut Dice(seed));
        let mut blur = |sides: [&mut f64; 3]| {
            for side in sides {
                *side += f64::from(dice.roll(0, 3)) / 100.0;
            }
        };
        for kind in &mut problem.boxes {
            blur([&mut kind.length, &mut kind.width, &mut kind.height]);
        }
        let solved = cargo::solve(&problem, Method::Best, seed, Budget::new(150));
        let checked = solved.and_then(|solution| cargo::check(&problem, &solution));
        assert_eq!(checked, Ok(()), "seed {seed}");
    }
}

#[test]
fn the_checker_agrees_with_the_oracle_on_disturbed_loads() {
    let mut rules = BTreeSet::new();
    for seed in 0..300 {
        let request = random_request(seed);
        let (problem, solution) = (problem(&request), solve(&request, 0));
        let (dice, count) = (&mut Dice(seed), solution.placements.len() as u32);
        for _ in 0..count.min(12) {
            let (mut problem, mut disturbed) = (problem.clone(), solution.clone());
            let [a, b] = [(); 2].map(|()| dice.roll(0, count - 1) as usize);
            let (load, by) = (&mut disturbed.placements, f64::from(dice.roll(0, 4)) - 2.0);
            match dice.roll(0, 4) {
                4 => (problem
                    .boxes
                    .iter_mut()
                    .filter_map(|kind| kind.max_pressure.as_mut()))
                .for_each(|limit| limit.height = Some(by + 2.0)),
                0 => load[a].x += by,
                1 => load[a].y += by,
                2 => load[a].z += by,
                _ if load[a].container == load[b].container => load.swap(a, b),
                _ => {}
            }
            let (rule, verdict) = (
                broken_rule(&problem, &disturbed),
                cargo::check(&problem, &disturbed),
            );
            assert_eq!(
                rule.is_none(),
                verdict.is_ok(),
                "seed {seed}: {rule:?}, {verdict:?}"
            );
            rules.extend(rule);
        }
    }
    assert_eq!(
        rules.len(),
        8,
        "every rule but the payload is broken: {rules:?}"
    );
}

#[test]
fn a_box_said_to_have_no_room_has_none() {
    let mut claims = 0;
    for seed in 0..150 {
        let mut request = random_request(seed);
        request["containers"] = json!(1);
        let (problem, solution) = (problem(&request), solve(&request, 20));
        for left in solution
            .left
            .iter()
            .filter(|left| left.code == Obstacle::NoRoom)
        {
            let kind = problem
                .boxes
                .iter()
                .find(|kind| kind.id == left.name)
                .unwrap();
            let hold = &problem.container;
            let starts = |wall: f64, side: f64| (0..=(wall - side) as i32).map(f64::from);
            for x in starts(hold.length, kind.length) {
                for y in starts(hold.width, kind.width) {
                    let is_free = |z: f64| {
                        solution.placements.iter().all(|p| {
                            (p.x >= x + kind.length || x >= p.x + p.length)
                                || (p.y >= y + kind.width || y >= p.y + p.width)
                                || (p.z >= z + kind.height || z >= p.z + p.height)
                        })
                    };
                    assert!(
                        !starts(hold.height, kind.height).any(is_free),
                        "seed {seed}"
                    );
                }
            }
            claims += 1;
        }
    }
    assert!(claims > 30);
}
