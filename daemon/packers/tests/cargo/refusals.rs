//! Bad requests are refused with the field and the cause.

use packers::cargo::Problem;
use serde_json::{Value, json};

use crate::{boxes, problem, request, with};

fn with_box(more: Value) -> Value {
    let kinds = [boxes("a", [1; 3], json!({})), boxes("b", [1; 3], more)];
    request([2000; 3], &kinds)
}

fn with_rules(more: Value) -> Value {
    with(with_box(json!({})), more)
}

#[test]
fn nonsense_names_its_field() {
    let cases = [
        (
            with_box(json!({"length": 0})),
            "boxes[1].length: must be above 0",
        ),
        (
            with_box(json!({"width": -2})),
            "boxes[1].width: must be above 0",
        ),
        (
            with_box(json!({"height": 1e300})),
            "boxes[1].height: must be at most",
        ),
        (
            with_box(json!({"height": 1e-300})),
            "boxes[1].height: 1e-300 has more than 6",
        ),
        (
            with_box(json!({"height": 0.000001})),
            "boxes[1].height: 2000 to 6 decimals",
        ),
        (with_box(json!({"id": "a"})), "boxes[1].id: `a` is already"),
        (with_box(json!({"id": ""})), "boxes[1].id: must be 1 to"),
        (with_box(json!({"upright": []})), "boxes[1].upright"),
        (with_box(json!({"mass": -1})), "boxes[1].mass"),
        (
            with_box(json!({"max_pressure": {"width": -1}})),
            "boxes[1].max_pressure",
        ),
        (
            with_box(json!({"max_pressure": "NaN"})),
            "boxes[1].max_pressure",
        ),
        (
            with_box(json!({"count": 1_000_000})),
            "boxes: more than 1000000",
        ),
        (with_rules(json!({"boxes": []})), "boxes: must list"),
        (
            with_rules(json!({"support": 70})),
            "support: must be from 0 to 1, not 70",
        ),
        (with_rules(json!({"containers": 0})), "containers"),
        (
            with_rules(json!({"balance": {"y": [0.6, 0.4]}})),
            "balance.y",
        ),
        (with_rules(json!({"balance": {"x": [0.5]}})), "balance.x"),
    ];
    for (request, start) in cases {
        let message = problem(&request).validate().unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }
}

#[test]
fn a_misspelt_field_is_never_dropped() {
    let mut container = with_box(json!({}));
    container["container"]["max_weight"] = json!(5);
    for request in [
        container,
        with_box(json!({"weight": 5})),
        with_box(json!({"max_pressure": {"heigth": 5}})),
        with_rules(json!({"suport": 0.5})),
        with_rules(json!({"balance": {"length": [0, 1]}})),
    ] {
        let error = serde_json::from_value::<Problem>(request).unwrap_err();
        assert!(error.to_string().contains("unknown field"), "{error}");
    }
}

#[test]
fn a_problem_reads_back_as_written() {
    for limit in [json!(2), json!(" 2.5 "), json!({"height": 2})] {
        let problem = problem(&with_box(
            json!({"max_pressure": limit, "length": 0.1 + 0.2}),
        ));
        assert_eq!(problem.validate(), Ok(()));
        assert!(problem.boxes[1].max_pressure.unwrap().height >= Some(2.0));
        assert_eq!(
            crate::problem(&serde_json::to_value(&problem).unwrap()),
            problem
        );
    }
}
