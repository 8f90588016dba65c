//! The checker accepts touching and refuses every broken rule.

use packers::nest::{self, Problem, Solution};
use serde_json::{Value, json};

use crate::{part, problem, rectangle};

/// A 10 by 10 frame with a 4 by 4 hole, and a 2 by 2 tile that may not turn.
fn frame_and_tile() -> Problem {
    let (mut frame, mut tile) = (
        part("frame", rectangle(10.0, 10.0), 1),
        part("tile", rectangle(2.0, 2.0), 1),
    );
    frame["holes"] = json!([[[1, 1], [5, 1], [5, 5], [1, 5]]]);
    tile["rotations"] = json!([0]);
    problem(json!({"width": 20, "parts": [frame, tile]}))
}

fn with_tile_at(x: f64, y: f64) -> Value {
    let placements = json!([
        {"part": "frame", "rotation": 0, "x": 0, "y": 0},
        {"part": "tile", "rotation": 0, "x": x, "y": y},
    ]);
    json!({"status": "feasible", "length": 10, "bound": 0, "density": 0.44, "effort": 0, "placements": placements})
}

fn verdict(problem: &Problem, result: Value) -> String {
    let solution: Solution = serde_json::from_value(result).expect("the result is well-formed");
    nest::check(problem, &solution).map_or_else(|why| why.to_string(), |()| "valid".into())
}

#[test]
fn it_tells_touching_from_overlapping() {
    let cases = [
        (0.0, 10.0, "valid"),
        (1.0, 3.0, "valid"),
        (0.0, 9.999, "overlaps"),
        (0.999, 3.0, "overlaps"),
        (7.0, 7.0, "overlaps"),
        (8.0, 8.0, "overlaps"),
        (-0.001, 10.0, "leaves"),
        (0.0, 18.001, "leaves"),
        (8.5, 10.0, "length"),
    ];
    for (x, y, expected) in cases {
        let verdict = verdict(&frame_and_tile(), with_tile_at(x, y));
        assert!(verdict.contains(expected), "{x}, {y}: {verdict}");
    }
}

#[test]
fn it_measures_the_spacing() {
    let problem = Problem {
        spacing: 1.0,
        ..frame_and_tile()
    };
    assert_eq!(verdict(&problem, with_tile_at(2.0, 2.0)), "valid");
    assert!(verdict(&problem, with_tile_at(2.001, 2.0)).contains("crowds"));
}

#[test]
fn it_refuses_false_statements() {
    let cases = [
        ("/placements/1/rotation", json!(90), "forbidden rotation"),
        ("/placements/1/part", json!("frame"), "has 2 of `frame`"),
        ("/placements/1/part", json!("other"), "unknown part"),
        ("/density", json!(0.5), "density"),
        ("/bound", json!(11), "bound"),
    ];
    for (field, value, expected) in cases {
        let mut result = with_tile_at(2.0, 2.0);
        *result.pointer_mut(field).unwrap() = value;
        assert!(
            verdict(&frame_and_tile(), result).contains(expected),
            "{expected}"
        );
    }
}

#[test]
fn copies_may_share_a_place_only_on_different_sheets() {
    let parts = [part("square", rectangle(10.0, 10.0), 2)];
    let problem = problem(json!({"width": 10, "sheet_length": 10, "parts": parts}));
    for (sheets, expected) in [(2, "valid"), (1, "overlaps")] {
        let placements = [1, sheets]
            .map(|sheet| json!({"part": "square", "rotation": 0, "x": 0, "y": 0, "sheet": sheet}));
        let result = json!({
            "status": "feasible", "length": 10 * sheets, "bound": 0, "density": 2 / sheets,
            "sheets": sheets, "effort": 0, "placements": placements,
        });
        assert!(verdict(&problem, result).contains(expected));
    }
}
