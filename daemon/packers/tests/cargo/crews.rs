//! Loads that a crew can build: steady, within reach, braced by the wall, and around what is there.

use packers::cargo::{self, Obstacle, Placement, Solution};
use serde_json::{Value, json};

use crate::dice::Dice;
use crate::properties::random_request;
use crate::{boxes, problem, request, solve, with};

fn reach(load: &[Placement]) -> f64 {
    let pairs =
        (0..load.len()).flat_map(|late| load[..late].iter().map(move |early| (early, &load[late])));
    let in_lane = pairs.filter(|(a, b)| a.y < b.y + b.width && b.y < a.y + a.width);
    in_lane
        .map(|(early, late)| early.x + early.length - late.x - late.length)
        .fold(0.0, f64::max)
}

fn placed(name: &str, [x, y, z]: [i32; 3], [length, width, height]: [i32; 3]) -> Value {
    json!({"box": name, "x": x, "y": y, "z": z, "length": length, "width": width, "height": height})
}

/// What the checker says of these placements, which are all of the request's boxes.
fn verdict(request: &Value, placements: &[Value]) -> String {
    let problem = problem(request);
    let mut solution: Solution = serde_json::from_value(
        json!({"utilisation": 0, "placements": placements, "left": [], "containers": [], "effort": 0}),
    )
    .expect("the result is well formed");
    let all = solution.placements.iter().chain(&problem.loaded);
    let hold = &problem.container;
    solution.utilisation = all.map(|p| p.length * p.width * p.height).sum::<f64>()
        / (hold.length * hold.width * hold.height);
    cargo::check(&problem, &solution).map_or_else(|why| why.to_string(), |()| "valid".into())
}

#[test]
fn the_checker_refuses_what_breaks_each_rule_of_a_crew() {
    let planks = |more: Value| {
        with(
            request(
                [30, 10, 9],
                &[boxes("p", [10, 4, 2], json!({"count": 3, "mass": 10}))],
            ),
            more,
        )
    };
    let at = |corners: [[i32; 3]; 3]| corners.map(|corner| placed("p", corner, [10, 4, 2]));
    let (stairs, stack) = (
        at([[0, 0, 0], [4, 0, 2], [8, 0, 4]]),
        at([[0, 0, 0], [0, 0, 2], [0, 0, 4]]),
    );
    let over_a_row = at([[0, 0, 0], [10, 0, 0], [0, 0, 2]]);
    let container = |more: Value| json!({"access": "door", "container": with(json!({"length": 30, "width": 10, "height": 9}), more)});
    let axles = json!({"axles": [{"x": 0, "max_mass": 24}, {"x": 30, "max_mass": 24}]});
    for (rules, load, says) in [
        (json!({"support": 0.6}), &stairs, "would make the load tip"),
        (
            json!({"support": 0.6}),
            &at([[0, 0, 0], [2, 0, 2], [4, 0, 4]]),
            "valid",
        ),
        (json!({"gap": 1}), &over_a_row, "leaves no gap"),
        (json!({"gap": 1}), &stack, "valid"),
        (
            json!({"access": "door", "reach": 9}),
            &over_a_row,
            "takes a reach of 10",
        ),
        (json!({"access": "door", "reach": 10}), &over_a_row, "valid"),
        (
            json!({"level_tolerance": 1}),
            &at([[0, 0, 0], [0, 0, 2], [0, 0, 5]]),
            "floats",
        ),
        (
            container(axles.clone()),
            &stack,
            "puts 25.0 on the axle at 0",
        ),
        (container(axles), &over_a_row, "valid"),
        (
            container(json!({"door": {"width": 3, "height": 9}})),
            &stack,
            "does not pass the door",
        ),
        (json!({"interlock": true}), &stack, "rests on one box alone"),
    ] {
        let verdict = verdict(&planks(rules.clone()), load);
        assert!(verdict.contains(says), "{rules}: {verdict}");
    }
}

#[test]
fn random_loads_keep_gap_and_reach_and_report_their_reach() {
    let mut reaching = 0;
    for seed in 0..200 {
        let (dice, mut request) = (&mut Dice(seed + 1000), random_request(seed));
        let (gap, most) = (f64::from(dice.roll(0, 1)), f64::from(dice.roll(0, 3)));
        (request["access"], request["gap"], request["reach"]) =
            (json!("door"), json!(gap), json!(most));
        let solution = solve(&request, 60);
        let loads = solution
            .placements
            .chunk_by(|a, b| a.container == b.container);
        for (load, figures) in loads.zip(&solution.containers) {
            assert!(
                figures.reach == Some(reach(load)) && reach(load) <= most,
                "seed {seed}"
            );
            reaching += u32::from(reach(load) > 0.0);
            for (a, b) in (0..load.len()).flat_map(|n| load[..n].iter().map(move |a| (a, &load[n])))
            {
                let apart = [
                    a.x - b.x - b.length,
                    b.x - a.x - a.length,
                    a.y - b.y - b.width,
                    b.y - a.y - a.width,
                ];
                let is_beside = a.z < b.z + b.height && b.z < a.z + a.height;
                assert!(
                    !is_beside || apart.iter().any(|&by| by >= gap),
                    "seed {seed}"
                );
            }
        }
    }
    assert!(reaching > 5, "{reaching}");
}

#[test]
fn cartons_for_the_first_stop_stand_at_the_door_and_not_over_the_crates() {
    let crates = boxes(
        "crate",
        [120, 115, 150],
        json!({"count": 14, "mass": 300, "stop": 2}),
    );
    let cartons = boxes(
        "carton",
        [60, 55, 60],
        json!({"count": 40, "mass": 15, "stop": 1}),
    );
    let solution = solve(
        &with(
            request([1203, 235, 239], &[crates, cartons]),
            json!({"access": "door"}),
        ),
        500,
    );
    let end_of_crates = solution.placements[..14]
        .iter()
        .map(|p| p.x + p.length)
        .fold(0.0, f64::max);
    assert!(
        solution.left.is_empty()
            && solution.placements[14..]
                .iter()
                .all(|p| p.x >= end_of_crates)
    );
    assert_eq!(solution.containers[0].reach, Some(0.0));
}

#[test]
fn a_trailer_keeps_its_axle_loads_with_the_load_against_the_front_wall() {
    for (count, mass) in [(20, 1000), (10, 2000), (14, 1400)] {
        let pallets = boxes(
            "pallet",
            [1219, 1016, 1200],
            json!({"count": count, "mass": mass}),
        );
        let mut request = with(
            request([16015, 2489, 2591], &[pallets]),
            json!({"access": "door"}),
        );
        request["container"]["axles"] =
            json!([{"x": 914, "max_mass": 10400}, {"x": 11176, "max_mass": 10400}]);
        let solution = solve(&request, 500);
        let levers = solution
            .placements
            .iter()
            .map(|p| (p.x + p.length / 2.0 - 914.0) / (11176.0 - 914.0));
        let rear = levers.sum::<f64>() * f64::from(mass);
        let (figures, front) = (&solution.containers[0], f64::from(count * mass) - rear);
        assert!(
            solution.left.is_empty() && front.max(rear) <= 10400.0,
            "{count}"
        );
        assert!((figures.axle_loads[1] - rear).abs() < 1e-6);
        assert_eq!(figures.slide, 0.0, "{count}");
    }
}

#[test]
fn a_top_that_is_a_little_lower_holds_a_box_only_with_a_tolerance() {
    let legs = [
        boxes("high", [2, 2, 5], json!({})),
        boxes("low", [2, 2, 4], json!({})),
    ];
    let lid = boxes("lid", [4, 2, 2], json!({"stackable": false}));
    let request = request([4, 2, 7], &[&legs[..], &[lid]].concat());
    assert_eq!(solve(&request, 200).placements.len(), 2);
    assert_eq!(
        solve(&with(request, json!({"level_tolerance": 1})), 200)
            .placements
            .len(),
        3
    );
}

#[test]
fn a_box_that_fits_inside_but_not_through_the_door_stays_behind() {
    let kinds = [
        boxes("tall", [2, 2, 9], json!({})),
        boxes("long", [9, 2, 2], json!({})),
    ];
    let mut request = with(request([4, 10, 10], &kinds), json!({"access": "door"}));
    request["container"]["door"] = json!({"width": 3, "height": 8});
    let solution = solve(&request, 50);
    assert_eq!(
        (&*solution.left[0].name, solution.left[0].code),
        ("tall", Obstacle::Door)
    );
    assert_eq!(solution.placements[0].width, 9.0);
}

#[test]
fn the_rest_of_a_load_goes_in_around_the_boxes_that_are_there() {
    let mut continued = 0;
    for seed in 0..200 {
        let mut request = random_request(seed);
        request.as_object_mut().unwrap().remove("balance");
        let mut begun = solve(&request, 0).placements;
        begun.truncate(
            begun
                .iter()
                .filter(|p| p.container.unwrap_or(1) == 1)
                .count()
                / 2,
        );
        request["loaded"] = json!(begun);
        let solution = solve(&request, 60);
        let added = solution
            .placements
            .iter()
            .filter(|p| p.container.unwrap_or(1) == 1)
            .count();
        if !begun.is_empty() {
            assert_eq!(
                solution.containers[0].boxes,
                begun.len() + added,
                "seed {seed}"
            );
            continued += u32::from(added > 0);
        }
    }
    assert!(continued > 100, "{continued}");
}

#[test]
fn loaded_boxes_count_for_payload_and_strength_and_must_be_possible() {
    let glass = boxes(
        "glass",
        [2; 3],
        json!({"count": 0, "mass": 5, "stackable": false}),
    );
    let mut request = request(
        [4, 2, 4],
        &[glass, boxes("b", [2; 3], json!({"count": 4, "mass": 1}))],
    );
    request["loaded"] = json!([placed("glass", [0; 3], [2; 3])]);
    let solution = solve(&request, 50);
    assert!(solution.placements.iter().all(|p| p.x == 2.0));
    assert_eq!(
        (solution.containers[0].mass, solution.utilisation),
        (7.0, 0.75)
    );
    request["container"]["max_mass"] = json!(6);
    assert_eq!(solve(&request, 50).placements.len(), 1);
    request["loaded"][0]["z"] = json!(1);
    assert_eq!(problem(&request).validate().unwrap_err().field, "loaded[0]");
}
