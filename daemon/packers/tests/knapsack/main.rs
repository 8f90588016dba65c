//! The knapsack packer against brute force, and on packings whose best value is known.

#![allow(clippy::unwrap_used)]

mod brute_force;
mod planted;

use std::sync::atomic::{AtomicU32, Ordering};

use fastrand::Rng;
use packers::knapsack::{Problem, Solution, Status, check, linear_program, solve};
use packers::{Budget, Method};
use serde_json::{Value, json};

/// Far more than any proof here needs.
const AMPLE: u64 = 20_000;

fn problem(request: Value) -> Problem {
    serde_json::from_value(request).unwrap()
}

fn best(request: Value, effort: u64) -> Solution {
    solve(&problem(request), Method::Best, 0, Budget::new(effort)).unwrap()
}

/// Each bit of `features` turns one thing on: support, balance, load bearing, counts, rotation.
fn random_request(
    random: &mut Rng,
    features: u32,
    bin: [u32; 2],
    sides: std::ops::Range<u32>,
    kinds: usize,
) -> Value {
    let has = |bit: u32| features >> bit & 1 == 1;
    let item = |number: usize| {
        let (length, height) = (random.u32(sides.clone()), random.u32(sides.clone()));
        let length = if length * height < 3 { 3 } else { length };
        let area = length * height;
        let mut item = json!({ "id": format!("i{number}"), "length": length, "height": height, "rotate": has(4) && random.bool() });
        if random.bool() {
            (item["value"], item["mass"]) =
                (json!(random.u32(..2 * area)), json!(random.u32(..2 * area)));
        }
        if has(2) && random.u8(..4) > 0 {
            item["max_pressure"] = json!(random.u32(..bin[1]));
        }
        if has(3) {
            let least = u32::from(random.u8(..3) == 0) * random.u32(1..3);
            (item["min_count"], item["max_count"]) = (
                json!(least),
                json!(random.bool().then(|| least + random.u32(..3))),
            );
        }
        item
    };
    let mut request = json!({ "bin": { "length": bin[0], "height": bin[1] }, "items": (0..kinds).map(item).collect::<Vec<_>>() });
    if has(0) {
        request["support"] = json!([1.0, 1.0, 0.7, 0.5, 0.2][random.usize(..5)]);
    }
    if has(1) {
        let mut interval = || {
            [
                None,
                Some([0.5, 0.5]),
                Some([0.45, 0.55]),
                Some([0.1, 0.4]),
                Some([0.6, 0.8]),
            ][random.usize(..5)]
        };
        request["balance"] = json!({ "x": interval(), "y": interval() });
    }
    request
}

#[test]
fn both_methods_agree_with_brute_force_under_every_combination() {
    let (mut random, mut infeasible, mut lost_on_the_grid) = (Rng::with_seed(1), 0, 0);
    for case in 0..32 * 20 {
        let length = random.u32(4..8);
        let bin = [length, random.u32(3..=24 / length)];
        let request = random_request(
            &mut random,
            case % 32,
            bin,
            1..5,
            2 + case as usize / 32 % 2,
        );
        let problem = problem(request.clone());
        let optimum = brute_force::optimum(&problem);
        let [best, paper] = [Method::Best, Method::Paper]
            .map(|method| solve(&problem, method, 0, Budget::new(AMPLE)).unwrap());
        let expected = optimum.map_or((Status::Infeasible, 0.0), |value| (Status::Optimal, value));
        assert_eq!((best.status, best.value), expected, "{request}");

        assert!(
            paper.model_solved == Some(true) && paper.bound >= expected.1,
            "{request}"
        );
        if case & 3 == 0 || matches!(paper.status, Status::Optimal | Status::Infeasible) {
            assert_eq!((paper.status, paper.value), expected, "{request}");
        }
        infeasible += u32::from(optimum.is_none());
        lost_on_the_grid += u32::from(paper.value < expected.1);
    }
    assert!(
        infeasible > 20 && lost_on_the_grid > 20,
        "{infeasible} {lost_on_the_grid}"
    );
}

#[test]
fn the_two_exact_searches_agree_on_larger_bins() {
    let mut random = Rng::with_seed(2);
    for case in 0..24 {
        let problem = problem(random_request(
            &mut random,
            (case % 4) << 3,
            [61, 53],
            13..35,
            5,
        ));
        let [best, paper] = [Method::Best, Method::Paper]
            .map(|method| solve(&problem, method, 0, Budget::new(AMPLE)).unwrap());
        assert!(matches!(best.status, Status::Optimal | Status::Infeasible));
        assert_eq!(
            (best.status, best.value),
            (paper.status, paper.value),
            "{problem:?}"
        );
    }
}

/// Just short of 1, support asks the same of whole lengths but takes none of full support's short cuts.
#[test]
fn the_short_cuts_for_full_support_lose_nothing() {
    let mut random = Rng::with_seed(4);
    for case in 0..80 {
        let mut request = random_request(&mut random, (case % 8) << 2, [11, 8], 2..7, 4);
        let [full, nearly] = [1.0, 0.9999].map(|support| {
            request["support"] = json!(support);
            best(request.clone(), AMPLE)
        });
        assert_eq!(
            (full.status, full.value),
            (nearly.status, nearly.value),
            "{request}"
        );
    }
}

#[test]
fn an_interrupted_search_is_valid_and_repeats_at_its_effort() {
    let mut random = Rng::with_seed(3);
    for features in 0..32 {
        let problem = problem(random_request(&mut random, features, [200, 150], 17..70, 8));
        for method in [Method::Best, Method::Paper] {
            let (looks, allowed) = (AtomicU32::new(0), random.u32(..60));
            let interrupt = || looks.fetch_add(1, Ordering::Relaxed) >= allowed;
            let cut = solve(&problem, method, 7, Budget::new(u64::MAX).until(&interrupt)).unwrap();
            assert_eq!(
                solve(&problem, method, 7, Budget::new(cut.effort)).unwrap(),
                cut
            );
        }
    }
}

#[test]
fn a_pinwheel_beats_every_cut_from_edge_to_edge() {
    let request = json!({ "bin": { "length": 50, "height": 50 }, "items": [
        { "id": "blade", "length": 30, "height": 20, "rotate": true }, { "id": "hub", "length": 10, "height": 10, "max_count": 1 }] });
    let solution = best(request, AMPLE);
    assert_eq!(
        (solution.status, solution.value, solution.placements.len()),
        (Status::Optimal, 2500.0, 5)
    );
}

#[test]
fn balance_finds_a_position_that_no_grid_point_has() {
    let request = json!({ "bin": { "length": 10, "height": 4 }, "items": [{ "id": "a", "length": 6, "height": 4 }], "balance": { "x": [0.5, 0.5] } });
    let solution = best(request.clone(), AMPLE);
    assert_eq!(
        (
            solution.status,
            solution.placements[0].x,
            solution.centre_of_mass
        ),
        (Status::Optimal, 2.0, Some([0.5, 0.5]))
    );
    let paper = solve(&problem(request), Method::Paper, 0, Budget::new(AMPLE)).unwrap();
    assert_eq!(
        (paper.status, paper.value, paper.bound),
        (Status::Feasible, 0.0, 24.0)
    );
}

#[test]
fn an_envelope_of_one_point_still_gets_a_full_bin() {
    let mut request = random_request(&mut Rng::with_seed(5), 0, [3001, 2000], 150..700, 12);
    let unbalanced = best(request.clone(), 60).value;
    request["balance"] = json!({ "x": [0.5, 0.5], "y": [0.5, 0.5] });
    assert!(best(request, 60).value > 0.8 * unbalanced);
}

#[test]
fn decimal_lengths_and_values_are_exact() {
    let item = |value: f64| json!({ "bin": { "length": 0.3, "height": 1.2 }, "items": [{ "id": "a", "length": 0.1, "height": 0.4, "value": value }], "support": 1 });
    let solution = best(item(0.25), AMPLE);
    assert_eq!(
        (solution.status, solution.value, solution.placements[8].y),
        (Status::Optimal, 2.25, 0.8)
    );
    let rounded = best(item(1.0 / 3.0), AMPLE);
    assert!(
        rounded.status == Status::Feasible
            && rounded.placements.len() == 9
            && rounded.bound < 3.0001
    );
}

#[test]
fn a_bin_for_tens_of_thousands_gets_a_first_answer_under_every_constraint() {
    let items = json!([{ "id": "a", "length": 7001, "height": 5003, "max_pressure": 300_000 }, { "id": "b", "length": 9007, "height": 6011, "min_count": 500 }]);
    let request = json!({ "bin": { "length": 1e6, "height": 1e6 }, "items": items, "support": 1, "balance": { "x": [0.4, 0.6], "y": [0.1, 0.4] } });
    let solution = best(request, 30);
    assert!(
        solution.status == Status::Feasible && solution.value > 3e11,
        "{}",
        solution.value
    );
}

#[test]
fn an_impossible_request_is_refused_by_field() {
    let item = json!({ "id": "a", "length": 2, "height": 2 });
    for (path, value, field) in [
        ("/bin/length", json!(0), "bin.length"),
        ("/bin/height", json!(1e6), "items"),
        ("/items", json!([]), "items"),
        ("/items", json!([item, item]), "items[1].id"),
        ("/items/0/height", json!(-1), "items[0].height"),
        ("/items/0/value", json!(-1), "items[0].value"),
        ("/items/0/value", json!(8e15), "items"),
        ("/items/0/min_count", json!(u32::MAX), "items[0].min_count"),
        ("/support", json!(1.5), "support"),
        ("/balance/x", json!([0.7, 0.3]), "balance.x"),
    ] {
        let mut request = json!({ "bin": { "length": 9, "height": 9 }, "support": 0, "balance": { "x": [0, 1] },
                                  "items": [{ "id": "a", "length": 2, "height": 2, "value": 1, "min_count": 0, "max_count": 1_000_000_000 }] });
        *request.pointer_mut(path).unwrap() = value;
        assert_eq!(
            problem(request).validate().unwrap_err().field,
            field,
            "{path}"
        );
    }
}

#[test]
fn the_checker_refuses_each_broken_rule() {
    let request = json!({ "bin": { "length": 4, "height": 3 }, "items": [{ "id": "a", "length": 2, "height": 1, "max_count": 2 }] });
    let laid = |places: &[[u32; 2]]| -> Solution {
        let placements: Vec<_> = places
            .iter()
            .map(|[x, y]| json!({ "item": "a", "x": x, "y": y, "length": 2, "height": 1 }))
            .collect();
        serde_json::from_value(json!({ "status": "feasible", "value": 2 * places.len(), "bound": 12, "placements": placements, "effort": 0 })).unwrap()
    };
    let (stepped, plain) = (laid(&[[0, 0], [1, 1]]), problem(request));
    assert_eq!(check(&plain, &stepped), Ok(()));
    for broken in [
        laid(&[[3, 0]]),
        laid(&[[0, 0], [1, 0]]),
        laid(&[[0, 0], [2, 0], [0, 1]]),
    ] {
        assert!(check(&plain, &broken).is_err());
    }
    let changes: [fn(&mut Problem); 5] = [
        |strict| strict.support = 0.6,
        |strict| strict.items[0].max_pressure = Some(0.9),
        |strict| strict.balance.x = Some([0.4, 0.6]),
        |strict| strict.balance.y = Some([0.4, 0.6]),
        |strict| strict.items[0].value = Some(3.0),
    ];
    for change in changes {
        let mut strict = plain.clone();
        change(&mut strict);
        assert!(check(&strict, &stepped).is_err(), "{strict:?}");
    }
}

#[test]
fn the_linear_program_has_a_row_for_each_constraint() {
    let request = json!({ "bin": { "length": 2, "height": 2 }, "support": 0.5, "balance": { "y": [0.25, 0.5] },
                          "items": [{ "id": "End", "length": 2, "height": 1, "value": 7, "mass": 4, "max_pressure": 1, "max_count": 1 }] });
    let program = linear_program(&problem(request)).unwrap();
    for row in [
        " value: + 7 x1_0_0 + 7 x1_0_1 \n",
        " cover0_1: + x1_0_1 <= 1\n",
        " bear0_0: + 3 x1_0_0 + 2 x1_0_1 <= 4\n",
        " most1: + x1_0_0 + x1_0_1 <= 1\n",
        " balance_y_end: - x1_0_0 + x1_0_1 <= 0\n",
        " hold_x1_0_1: + 2 x1_0_0 - x1_0_1 >= 0\n",
    ] {
        assert!(program.contains(row), "{row}{program}");
    }
}
