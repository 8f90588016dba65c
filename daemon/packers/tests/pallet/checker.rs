//! The checker passes a place at the very limit of each rule, and names the rule just past it.

use packers::pallet::{Carton, Decision, Place, check};
use serde_json::{Value, json};

use crate::{at, carton, on_the_first, plain, rules, situation};

const CUBE: [f64; 3] = [10.0; 3];

/// What the checker says of the last box, on a pallet of 100 each way.
fn verdict(more: &Value, boxes: &[(Carton, Place)]) -> String {
    let ((carton, place), earlier) = boxes.split_last().unwrap();
    let situation = situation(&rules([100.0; 3], more.clone()), earlier, carton);
    check(&situation, &on_the_first(*place)).map_or_else(|why| why.to_string(), |()| "ok".into())
}

#[track_caller]
fn limit(
    more: Value,
    boxes: impl Fn(f64) -> Vec<(Carton, Place)>,
    [good, bad]: [f64; 2],
    cause: &str,
) {
    assert_eq!(verdict(&more, &boxes(good)), "ok");
    let refusal = verdict(&more, &boxes(bad));
    assert!(refusal.contains(cause), "{refusal}");
}

fn cube(corner: [f64; 3]) -> (Carton, Place) {
    at(plain(CUBE), corner)
}

fn weighing(mass: f64, corner: [f64; 3]) -> (Carton, Place) {
    at(carton(CUBE, json!({ "mass": mass })), corner)
}

#[test]
fn a_box_keeps_inside_and_clear_of_the_others() {
    let beside = |x| vec![cube([0.0; 3]), cube([x, 0.0, 0.0])];
    limit(
        json!({}),
        beside,
        [90.0, 90.01],
        "protrudes from the container along x",
    );
    limit(json!({}), beside, [10.0, 9.99], "overlaps box 1");
    limit(
        json!({ "gap": 2.5 }),
        beside,
        [12.5, 12.49],
        "no gap to box 1",
    );
    limit(
        json!({}),
        |y| vec![cube([0.0, y, 0.0])],
        [0.0, -1.0],
        "along y",
    );
    limit(
        json!({}),
        |x| vec![cube([x, 0.0, 0.0])],
        [1.0, f64::NAN],
        "in steps of",
    );
    let tall = |height| {
        vec![
            cube([0.0; 3]),
            at(plain([10.0, 10.0, height]), [0.0, 0.0, 10.0]),
        ]
    };
    limit(json!({}), tall, [90.0, 91.0], "along z");
    let roofed = |x| vec![cube([0.0; 3]), cube([2.0, 0.0, 10.0]), cube([x, 0.0, 0.0])];
    limit(json!({}), roofed, [12.0, 11.0], "under box 2");
}

#[test]
fn a_box_rests_on_enough() {
    let shifted = |x| vec![cube([0.0; 3]), cube([x, 0.0, 10.0])];
    limit(json!({}), shifted, [2.5, 2.6], "only 0.740 of its base");
    limit(json!({ "support": 0 }), shifted, [4.6, 4.8], "tip");
    let raised = |z| vec![cube([0.0; 3]), cube([0.0, 0.0, z])];
    limit(
        json!({ "level_tolerance": 2 }),
        raised,
        [10.0, 11.0],
        "floats",
    );
    let step = |height| {
        let lower = at(plain([10.0, 10.0, height]), [10.0, 0.0, 0.0]);
        vec![cube([0.0; 3]), lower, cube([5.0, 0.0, 10.0])]
    };
    limit(
        json!({ "level_tolerance": 2 }),
        step,
        [8.0, 7.9],
        "only 0.500",
    );
    let bridge = |x| vec![cube([0.0; 3]), cube([12.0, 0.0, 0.0]), cube([x, 0.0, 10.0])];
    limit(json!({}), bridge, [4.0, 6.0], "centre over nothing");
    assert_eq!(verdict(&json!({ "support": 0 }), &bridge(6.0)), "ok");
}

#[test]
fn the_whole_load_stands() {
    // Each box is well on the one below, but the upper two together may be past the lowest.
    let stairs = |mass| {
        vec![
            cube([0.0; 3]),
            weighing(1.0, [3.0, 0.0, 10.0]),
            weighing(mass, [6.0, 0.0, 20.0]),
        ]
    };
    limit(json!({ "support": 0.6 }), stairs, [1.0, 1.3], "tip");
    // A plank takes a box on its free end only while another weighs down the end that is held.
    let plank = at(
        carton([30.0, 10.0, 2.0], json!({ "mass": 1 })),
        [0.0, 0.0, 10.0],
    );
    let lever = |mass| {
        let base = at(plain([20.0, 10.0, 10.0]), [0.0; 3]);
        vec![
            base,
            plank.clone(),
            weighing(mass, [0.0, 0.0, 12.0]),
            weighing(10.0, [20.0, 0.0, 12.0]),
        ]
    };
    limit(json!({ "support": 0.6 }), lever, [4.5, 3.5], "tip");
    let massless = |x| vec![weighing(5.0, [0.0; 3]), weighing(0.0, [x, 0.0, 10.0])];
    limit(json!({ "support": 0 }), massless, [4.0, 6.0], "tip");
}

#[test]
fn no_box_bears_more_than_it_may() {
    let tower = |more: Value| {
        let base = at(carton(CUBE, more), [0.0; 3]);
        move |mass| {
            vec![
                base.clone(),
                weighing(2.0, [0.0, 0.0, 10.0]),
                weighing(mass, [2.0, 0.0, 20.0]),
            ]
        }
    };
    limit(
        json!({}),
        tower(json!({ "max_load": 6 })),
        [5.0, 5.1],
        "box 1 of the pallet would carry",
    );
    limit(
        json!({}),
        tower(json!({ "max_pressure": { "height": 0.05 } })),
        [3.0, 3.1],
        "crushed",
    );
    let payload = json!({ "container": { "max_mass": 9 } });
    limit(
        payload,
        tower(json!({ "mass": 1 })),
        [6.0, 6.1],
        "max_mass of 9",
    );
    let eggs = at(
        carton([5.0; 3], json!({ "stackable": false })),
        [10.0, 0.0, 0.0],
    );
    let over = |x| vec![cube([0.0; 3]), eggs.clone(), cube([x, 0.0, 10.0])];
    limit(
        json!({}),
        over,
        [0.0, 1.0],
        "box 2 of the pallet is not stackable",
    );
}

#[test]
fn a_box_stands_only_as_it_may() {
    let laid = |more, size| {
        let place = at(plain(size), [0.0; 3]).1;
        verdict(&json!({}), &[(carton([3.0, 2.0, 1.0], more), place)]) == "ok"
    };
    assert!(laid(json!({}), [2.0, 3.0, 1.0]) && !laid(json!({}), [3.0, 2.0, 1.5]));
    assert!(!laid(json!({ "turn": false }), [2.0, 3.0, 1.0]));
    assert!(
        laid(json!({ "upright": ["width"] }), [3.0, 1.0, 2.0]) && !laid(json!({}), [3.0, 1.0, 2.0])
    );
    let drum = carton(CUBE, json!({ "floor": true }));
    let stacked = |z| vec![cube([0.0; 3]), at(drum.clone(), [10.0 - z, 0.0, z])];
    limit(json!({}), stacked, [0.0, 10.0], "not on the floor");
}

#[test]
fn earlier_boxes_are_not_judged_again() {
    let (toppling, floating) = (cube([7.0, 0.0, 10.0]), cube([50.0, 50.0, 30.0]));
    let small = at(plain([2.0; 3]), [7.5, 4.0, 20.0]);
    let boxes = [cube([0.0; 3]), cube([1.0; 3]), floating, toppling, small];
    assert_eq!(verdict(&json!({ "gap": 5 }), &boxes), "ok");
}

#[test]
fn a_decision_names_an_open_pallet_and_a_change_empties_it() {
    let (carton, place) = cube([0.0; 3]);
    let situation = situation(&rules(CUBE, json!({})), &[cube([0.0; 3])], &carton);
    let verdict = |stack, change| {
        check(
            &situation,
            &Decision {
                stack,
                change,
                ..on_the_first(place)
            },
        )
    };
    assert!(verdict(0, true).is_ok() && verdict(0, false).is_err());
    assert_eq!(verdict(1, true).unwrap_err().field, "stack");
}
