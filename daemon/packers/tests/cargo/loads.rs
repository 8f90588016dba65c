//! Loads whose best answer is known.

use packers::cargo::Solution;
use packers::{Budget, Method, load_order};
use serde_json::{Value, json};

use crate::properties::random_request;
use crate::{boxes, problem, request, solve, with};

fn names(solution: &Solution) -> Vec<&str> {
    solution.placements.iter().map(|p| &*p.name).collect()
}

#[test]
fn twenty_seven_cubes_fill_their_box() {
    let solution = solve(
        &request([3; 3], &[boxes("c", [1; 3], json!({"count": 27}))]),
        0,
    );
    assert_eq!((solution.placements.len(), solution.utilisation), (27, 1.0));
    let result = serde_json::to_value(&solution).unwrap();
    let first = json!({"box": "c", "x": 0, "y": 0, "z": 0, "length": 1, "width": 1, "height": 1});
    assert_eq!(
        (&result["placements"][0], &result["left"]),
        (&first, &json!([]))
    );
}

#[test]
fn four_boxes_form_a_pinwheel() {
    let solution = solve(
        &request([5, 5, 1], &[boxes("b", [3, 2, 1], json!({"count": 4}))]),
        5000,
    );
    assert_eq!(solution.placements.len(), 4);
}

#[test]
fn decimals_fit_exactly_and_survive_floating_point_sums() {
    let kind = boxes("b", [0.1, 0.4, 0.1], json!({"count": 72}));
    let solution = solve(&request([1.2, 0.4, 0.6], &[kind]), 500);
    assert_eq!(solution.placements.len(), 72);
    for p in &solution.placements {
        let mut others = solution.placements.iter();
        assert!(p.x + p.length <= 1.2);
        assert!(p.z == 0.0 || others.clone().any(|o| o.z + o.height == p.z));
        assert!(!others.any(|o| o.x < p.x && p.x < o.x + o.length));
    }
}

#[test]
fn noise_does_not_add_up_in_a_long_line_of_decimals() {
    let kind = boxes("sheet", [0.1; 3], json!({"count": 60_000}));
    for container in [[6000.0, 0.1, 0.1], [0.1, 0.1, 6000.0]] {
        let solution = solve(&request(container, std::slice::from_ref(&kind)), 0);
        assert_eq!(solution.placements.len(), 60_000);
    }
}

#[test]
fn the_fragile_box_goes_on_top() {
    let eggs = boxes("eggs", [2, 2, 2], json!({"mass": 1, "max_pressure": 0}));
    let bricks = boxes("bricks", [2, 2, 1], json!({"mass": 50}));
    assert_eq!(
        names(&solve(&request([2, 2, 3], &[eggs, bricks]), 100)),
        ["bricks", "eggs"]
    );
}

#[test]
fn partial_support_allows_an_overhang() {
    let lid = boxes("lid", [4, 1, 1], json!({"max_pressure": 0}));
    let request = request([4, 1, 2], &[lid, boxes("base", [3, 1, 1], json!({}))]);
    let loaded = |support: f64| {
        let request = with(request.clone(), json!({"support": support}));
        solve(&request, 500).placements.len()
    };
    assert_eq!((loaded(0.75), loaded(0.8)), (2, 1));
}

#[test]
fn the_first_stop_is_at_the_door() {
    let kinds = [1, 3, 2].map(|stop| boxes(&format!("s{stop}"), [2; 3], json!({"stop": stop})));
    let solution = solve(
        &with(request([6, 2, 2], &kinds), json!({"access": "door"})),
        100,
    );
    assert_eq!(names(&solution), ["s3", "s2", "s1"]);
    assert!(solution.placements.is_sorted_by(|a, b| a.x < b.x));
}

#[test]
fn a_part_load_slides_into_its_envelope() {
    let request = request([20, 10, 2], &[boxes("b", [2; 3], json!({"count": 4}))]);
    let balance = json!({"balance": {"x": [0.7, 0.8], "y": [0.5, 0.5]}});
    let solution = solve(&with(request, balance), 500);
    let [x, y, _] = solution.containers[0].centre_of_mass.unwrap();
    assert!(solution.left.is_empty() && (0.7..=0.8).contains(&x) && y == 0.5);
}

#[test]
fn light_boxes_are_chosen_when_the_payload_binds() {
    let lead = boxes("lead", [3; 3], json!({"count": 50, "mass": 100}));
    let foam = boxes("foam", [2; 3], json!({"count": 216, "mass": 1}));
    let mut request = request([12; 3], &[lead, foam]);
    request["container"]["max_mass"] = json!(220);
    assert_eq!(solve(&request, 2000).utilisation, 1.0);
}

#[test]
fn as_few_containers_are_used_as_will_do() {
    let kinds = [7, 6, 5, 4, 3].map(|n| boxes(&format!("b{n}"), [n, 1, 1], json!({"count": 2})));
    let solution = solve(
        &with(request([10, 1, 1], &kinds), json!({"containers": 9})),
        5000,
    );
    let numbers: Vec<u32> = solution.containers.iter().map(|c| c.container).collect();
    assert_eq!((numbers, solution.utilisation), (vec![1, 2, 3, 4, 5], 1.0));
    assert_eq!(solution.placements[9].container, Some(5));
}

#[test]
fn small_boxes_are_not_used_up_on_the_first_container() {
    // Filling the first with five small boxes would leave each large one a container of its own.
    let large = boxes("large", [7, 1, 1], json!({"count": 5}));
    let small = boxes("small", [2, 1, 1], json!({"count": 5}));
    for containers in [5, 9] {
        let request = request([10, 1, 1], &[large.clone(), small.clone()]);
        let solution = solve(&with(request, json!({"containers": containers})), 20_000);
        assert_eq!((solution.containers.len(), solution.left.len()), (5, 0));
    }
}

#[test]
fn a_hundred_thousand_tiny_boxes_are_loaded_at_once() {
    let kind = boxes(
        "die",
        [1; 3],
        json!({"count": 4_000_000_000u32, "max_pressure": 100}),
    );
    let solution = solve(&request([100, 40, 25], &[kind]), 0);
    assert_eq!(
        (solution.placements.len(), solution.utilisation),
        (100_000, 1.0)
    );
    assert_eq!(solution.left[0].count, 3_999_900_000);
}

#[test]
fn without_required_support_boxes_still_do_not_float() {
    for seed in 0..60 {
        let free = json!({"support": 0, "access": "top", "balance": null, "containers": 1});
        let request = with(random_request(seed), free);
        let mut solution = solve(&request, 100);
        for (step, placement) in solution.placements.iter_mut().enumerate() {
            placement.name = step.to_string();
        }
        let packing: Value =
            json!({"container": problem(&request).container, "placements": solution.placements});
        let packing = serde_json::from_value(packing).unwrap();
        let ordered = load_order::solve(&packing, Method::Best, 0, Budget::new(0));
        assert_eq!(ordered.err(), None, "seed {seed}");
    }
}

#[test]
fn a_part_load_lies_flat_in_each_container() {
    for (count, containers, payload, top) in
        [(8, 1, 900, 250.0), (20, 1, 900, 750.0), (50, 3, 96, 250.0)]
    {
        let cases = boxes("case", [400, 300, 250], json!({"count": count, "mass": 12}));
        let mut request = request([1200, 800, 1800], &[cases]);
        (request["containers"], request["container"]["max_mass"]) =
            (json!(containers), json!(payload));
        let placements = solve(&request, 50).placements;
        assert_eq!(
            placements
                .iter()
                .map(|p| p.z + p.height)
                .fold(0.0, f64::max),
            top,
            "{count}"
        );
    }
}
