//! Parts of any shape.

use packers::Method;
use serde_json::json;

use crate::{best, circle, darts, part, problem, rectangle, scaled, solve};

#[test]
fn slanted_edges_touch() {
    let triangle = scaled(&[[0, 0], [7, 0], [0, 10]], 1.0);
    let solution = best(
        json!({"width": 10, "parts": [part("half", triangle, 4)]}),
        40,
    );
    assert!(solution.density > 0.995, "{}", solution.density);
}

#[test]
fn small_parts_lie_in_holes_at_their_spacing() {
    let mut ring = part("ring", circle(50.0, 2000), 1);
    ring["holes"] = json!([circle(42.0, 2000)]);
    let parts = [ring, part("disc", circle(17.0, 500), 3)];
    let solution = best(json!({"width": 100, "spacing": 2, "parts": parts}), 30);
    assert!(solution.length < 100.001, "{}", solution.length);
}

#[test]
fn a_part_that_turns_freely_fits_a_sheet_diagonally() {
    let mut rod = part("rod", rectangle(130.0, 2.0), 1);
    rod["rotations"] = json!("any");
    let solution = best(
        json!({"width": 100, "sheet_length": 100, "parts": [rod]}),
        6,
    );
    assert_eq!(solution.sheets, Some(1));
    assert!(solution.length < 88.0, "{}", solution.length);
}

#[test]
fn only_listed_rotations_are_used() {
    let mut parts = darts(4);
    parts[0]["rotations"] = json!([-30, 150.5]);
    let solution = best(json!({"width": 20, "parts": parts}), 7);
    let mut darts = solution.placements.iter().filter(|at| at.part == "dart");
    assert!(darts.all(|at| [-30.0, 150.5].contains(&at.rotation)));
}

#[test]
fn the_search_empties_sheets() {
    let problem = problem(json!({"width": 15, "sheet_length": 15, "parts": darts(9)}));
    let sheets = [0, 20].map(|effort| solve(&problem, Method::Best, effort).sheets);
    assert_eq!(sheets, [Some(5), Some(3)]);
}

#[test]
fn winding_repeated_points_and_distance_from_the_origin_do_not_matter() {
    let points = [
        [0, 0],
        [0, 5],
        [0, 5],
        [0, 10],
        [10, 10],
        [10, 0],
        [4, 0],
        [0, 0],
    ];
    let far = scaled(&points, 1.0)
        .iter()
        .map(|[x, y]| [x + 1e6, y - 1e6])
        .collect();
    assert_eq!(
        best(json!({"width": 20, "parts": [part("square", far, 4)]}), 5).length,
        20.0
    );
}

#[test]
fn thousands_of_copies_are_nested() {
    let problem = problem(json!({"width": 100, "parts": darts(1500)}));
    let [first, later] = [0, 3].map(|effort| solve(&problem, Method::Best, effort));
    assert_eq!(later.placements.len(), 3000);
    assert!(later.length < 0.85 * first.length);
}
