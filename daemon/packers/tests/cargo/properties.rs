//! Random problems under random combinations of all the rules.

use std::collections::BTreeSet;

use packers::cargo::{self, Obstacle};
use packers::{Budget, Method};
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use serde_json::{Value, json};

use crate::cases::{for_all, runner};
use crate::dice::Dice;
use crate::oracle::broken_rule;
use crate::{boxes, problem, request, solve};

prop_compose! {
    fn box_types()(
        size in [1..=7u32, 2..=5, 1..=5],
        count in 0..=14,
        sides_up in 1..=3usize,
        [heavy, mass] in [0..=3, 1..=12],
        stop in 0..=3,
        [form, limit] in [0..=2usize, 0..=4],
    ) -> ([u32; 3], Value) {
        let upright = &["height", "width", "length"][..sides_up];
        let limits = [Value::Null, json!(limit), json!({"height": limit, "width": 0.5})];
        (size, json!({"count": count, "upright": upright, "mass": heavy * mass, "stop": stop,
            "max_pressure": limits[form]}))
    }
}

prop_compose! {
    fn requests()(
        kinds in vec(box_types(), 1..=7),
        [has_stops, is_fragile] in any::<[bool; 2]>(),
        size in [6..=16u32, 5..=10, 4..=10],
        support in select(&[0.0, 0.3, 0.75, 1.0, 1.0]),
        access in select(&["top", "door"]),
        containers in select(&[1, 1, 2, 5]),
        max_mass in option::weighted(1.0 / 3.0, 0..=400),
        balance in vec(option::weighted(0.25, [25..=55, 0..=25]), 3),
    ) -> Value {
        let kind = |(n, (size, mut more)): (usize, ([u32; 3], Value))| {
            if !has_stops {
                more["stop"] = json!(0);
            }
            if !is_fragile {
                more["max_pressure"] = Value::Null;
            }
            boxes(&format!("t{n}"), size, more)
        };
        let kinds: Vec<Value> = kinds.into_iter().enumerate().map(kind).collect();
        let mut request = request(size, &kinds);
        (request["support"], request["access"]) = (json!(support), json!(access));
        request["containers"] = json!(containers);
        request["container"]["max_mass"] = json!(max_mass);
        for (axis, interval) in ["x", "y", "z"].into_iter().zip(balance) {
            if let Some([start, span]) = interval {
                request["balance"][axis] = json!([start, start + span].map(|at| f64::from(at) / 100.0));
            }
        }
        request
    }
}

/// One of [`requests`], for tests that go on to change it.
pub(crate) fn random_request(seed: u64) -> Value {
    let drawn = requests().new_tree(&mut runner(1, seed));
    drawn.expect("no request is rejected").current()
}

#[test]
fn every_load_keeps_every_rule() {
    let (mut loaded, mut codes) = (0, BTreeSet::new());
    for_all(400, (requests(), 0..400u64), |(request, seed)| {
        let problem = problem(&request);
        let [first, best] = [Method::Paper, Method::Best].map(|method| {
            let solved = cargo::solve(&problem, method, seed, Budget::new(150));
            let solution = solved.unwrap();
            assert_eq!(broken_rule(&problem, &solution), None);
            loaded += solution.placements.len();
            codes.extend(solution.left.iter().map(|left| left.code));
            solution.utilisation * solution.containers.len() as f64
        });
        assert!(best >= first - 1e-9, "search lost volume");
    });
    assert!(loaded > 8000, "only {loaded} boxes were loaded");
    use Obstacle::{Balance, NoRoom, Payload, Pressure, Stop, Support};
    assert!(codes.is_superset(&[Payload, NoRoom, Support, Pressure, Stop, Balance].into()));
}

/// Blocks with air in them form only where sizes are nearly, but not quite, equal.
#[test]
fn loads_of_nearly_equal_sizes_pass_the_checker() {
    for_all(150, (requests(), 0..150u64), |(request, seed)| {
        let (mut problem, dice) = (problem(&request), &mut Dice(seed));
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
        assert_eq!(checked, Ok(()));
    });
}

#[test]
fn the_checker_agrees_with_the_oracle_on_disturbed_loads() {
    let mut rules = BTreeSet::new();
    for_all(300, (requests(), 0..300u64), |(request, seed)| {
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
            assert_eq!(rule.is_none(), verdict.is_ok(), "{rule:?}, {verdict:?}");
            rules.extend(rule);
        }
    });
    assert_eq!(
        rules.len(),
        8,
        "every rule but the payload is broken: {rules:?}"
    );
}

#[test]
fn a_box_said_to_have_no_room_has_none() {
    let mut claims = 0;
    for_all(150, requests(), |mut request| {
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
                    assert!(!starts(hold.height, kind.height).any(is_free));
                }
            }
            claims += 1;
        }
    });
    assert!(claims > 30);
}
