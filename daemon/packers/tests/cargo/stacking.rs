//! A box's own rules: `stackable`, `max_load`, `floor` and `turn`.

use std::collections::BTreeSet;

use packers::cargo::{self, Placement, Problem, Solution};
use serde_json::json;

use crate::dice::Dice;
use crate::properties::random_request;
use crate::{boxes, problem, request, solve};

fn broken_rule(problem: &Problem, solution: &Solution) -> Option<&'static str> {
    let kind = |p: &Placement| {
        problem
            .boxes
            .iter()
            .find(|kind| kind.id == p.name)
            .expect("it was requested")
    };
    solution.placements.iter().find_map(|own| {
        let share = |other: &Placement| {
            let along = (own.x + own.length).min(other.x + other.length) - own.x.max(other.x);
            let across = (own.y + own.width).min(other.y + other.width) - own.y.max(other.y);
            along.max(0.0) * across.max(0.0) / (other.length * other.width)
        };
        let is_above = |other: &&Placement| {
            other.container == own.container && other.z > own.z && share(other) > 0.0
        };
        let above = || solution.placements.iter().filter(is_above);
        let load: f64 = above()
            .map(|other| share(other) * kind(other).unit_mass())
            .sum();
        let rules = [
            ("turn", !kind(own).turn && own.length != kind(own).length),
            ("floor", kind(own).floor && own.z > 0.0),
            ("stackable", !kind(own).stackable && above().count() > 0),
            (
                "max_load",
                kind(own).max_load.is_some_and(|most| load > most + 1e-6),
            ),
        ];
        rules
            .into_iter()
            .find_map(|(rule, is_broken)| is_broken.then_some(rule))
    })
}

#[test]
fn loads_keep_them_beside_every_other_rule_and_the_checker_knows_when_one_does_not() {
    let (mut loaded, mut broken) = (0, BTreeSet::new());
    for seed in 0..300 {
        let (free, dice) = (random_request(seed), &mut Dice(seed + 1));
        let mut strict = free.clone();
        for kind in strict["boxes"].as_array_mut().unwrap() {
            match dice.roll(0, 5) {
                0 => kind["turn"] = json!(false),
                1 => kind["floor"] = json!(true),
                2 => kind["stackable"] = json!(false),
                3 => kind["max_load"] = json!(dice.roll(0, 40)),
                _ => {}
            }
        }
        let (rules, kept, careless) = (problem(&strict), solve(&strict, 100), solve(&free, 0));
        assert_eq!(broken_rule(&rules, &kept), None, "seed {seed}");
        loaded += kept.placements.len();
        let rule = broken_rule(&rules, &careless);
        assert_eq!(
            cargo::check(&rules, &careless).is_ok(),
            rule.is_none(),
            "seed {seed}"
        );
        broken.extend(rule);
    }
    assert!(loaded > 2500 && broken.len() == 4, "{loaded} {broken:?}");
}

#[test]
fn each_rule_leaves_behind_only_what_it_must() {
    for (rule, loaded, reason) in [
        (
            json!({"count": 20, "stackable": false, "mass": 0}),
            3,
            "`stackable`",
        ),
        (
            json!({"count": 20, "max_load": 24, "mass": 12}),
            9,
            "bear too much",
        ),
        (json!({"count": 20, "floor": true}), 3, "`floor`"),
        (json!({"count": 20, "turn": false}), 8, "no gap"),
    ] {
        let solution = solve(&request([6, 3, 4], &[boxes("b", [3, 2, 1], rule)]), 200);
        assert_eq!(solution.placements.len(), loaded, "{reason}");
        assert!(
            solution.left[0].reason.contains(reason),
            "{:?}",
            solution.left
        );
    }
}
