//! Bad requests are refused by field, and by the id of the part.

use packers::nest::{Problem, Rotations};
use serde_json::{Value, json};

use crate::{circle, part, problem, rectangle};

fn request() -> Value {
    json!({"width": 20, "parts": [part("fine", rectangle(1.0, 1.0), 1), part("plate", rectangle(10.0, 10.0), 1)]})
}

fn refusal(request: Value) -> String {
    problem(request)
        .validate()
        .expect_err("it is invalid")
        .to_string()
}

#[test]
fn a_bad_part_is_named() {
    let (inner, outer) = (
        json!([[4, 4], [5, 4], [4, 5]]),
        json!([[1, 1], [9, 1], [9, 9], [1, 9]]),
    );
    let cases = [
        (
            "outline",
            json!([[0, 0], [4, 4], [4, 0], [0, 4]]),
            "outline: crosses itself",
        ),
        (
            "outline",
            json!([[0, 0], [2, 2], [5, 6], [5, 0], [2, 2], [0, 4]]),
            "outline: crosses itself",
        ),
        (
            "outline",
            json!([[0, 0], [1, 1], [2, 2]]),
            "outline: has no area",
        ),
        (
            "outline",
            json!([[0, 0], [10, 0], [5, 1e-7]]),
            "outline: has next to no area",
        ),
        (
            "outline",
            json!([]),
            "outline: the number of points must be from 3",
        ),
        (
            "outline",
            json!(circle(5.0, 20_001)),
            "outline: the number of points",
        ),
        (
            "outline",
            json!(rectangle(1e300, 1.0)),
            "outline: must be from",
        ),
        (
            "outline",
            json!(rectangle(30.0, 21.0)),
            "outline: is 30 by 21 and fits a strip of width 20 at no",
        ),
        (
            "holes",
            json!([[[11, 1], [12, 1], [11, 2]]]),
            "holes[0]: lies outside the outline",
        ),
        (
            "holes",
            json!([[[9, 1], [12, 1], [9, 2]]]),
            "holes[0]: crosses outline",
        ),
        (
            "holes",
            json!([outer, inner]),
            "holes[1]: lies inside holes[0]",
        ),
        ("holes", json!([[]]), "holes[0]: has no area"),
        ("count", json!(0), "count: must be from 1"),
        ("rotations", json!([]), "rotations: the number of angles"),
        (
            "rotations",
            json!([720]),
            "rotations: must be from -360 to 360",
        ),
    ];
    for (field, value, expected) in cases {
        let mut request = request();
        request["parts"][1][field] = value;
        let refusal = refusal(request);
        assert!(
            refusal.starts_with(&format!("parts[1].{expected}")) && refusal.contains("`plate`"),
            "{refusal}"
        );
    }
}

#[test]
fn a_bad_field_is_named() {
    let square = |id, count| part(id, rectangle(1.0, 1.0), count);
    let cases = [
        ("width", json!(0), "width: "),
        ("spacing", json!(-1), "spacing: "),
        ("spacing", json!(1e6), "spacing: "),
        ("sheet_length", json!(0), "sheet_length: "),
        (
            "sheet_length",
            json!(9),
            "parts[1].outline: is 10 by 10 and fits a sheet of 9 by 20 at no",
        ),
        ("paper", json!({"population": 1}), "paper.population: "),
        ("parts", json!([]), "parts: must list"),
        (
            "parts",
            json!([square("a", 1), square("a", 1)]),
            "parts[1].id: `a`",
        ),
        (
            "parts",
            json!([square("a", 20_000), square("b", 1)]),
            "parts: must have at most 20000 copies",
        ),
    ];
    for (field, value, expected) in cases {
        let mut request = request();
        request[field] = value;
        let refusal = refusal(request);
        assert!(refusal.starts_with(expected), "{refusal}");
    }
}

#[test]
fn a_coordinate_that_is_no_number_is_refused() {
    for bad in [f64::NAN, f64::INFINITY] {
        let mut problem = problem(request());
        problem.parts[1].outline[2][0] = bad;
        assert_eq!(problem.validate().unwrap_err().field, "parts[1].outline");
    }
}

#[test]
fn misspellings_are_refused() {
    assert_eq!(
        serde_json::from_value::<Rotations>(json!("any")).unwrap(),
        Rotations::Any
    );
    assert!(serde_json::from_value::<Rotations>(json!("all")).is_err());
    let mut request = request();
    request["parts"][0]["rotation"] = json!([0]);
    assert!(serde_json::from_value::<Problem>(request).is_err());
}
