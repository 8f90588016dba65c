//! Figures on a grid are packed exactly.

use packers::nest::Status;
use serde_json::json;

use crate::{best, letters, part, rectangle, scaled};

#[test]
fn four_squares_fill_two_columns() {
    let solution = best(
        json!({"width": 20, "parts": [part("square", rectangle(10.0, 10.0), 4)]}),
        100,
    );
    assert_eq!(
        (solution.length, solution.density, solution.status),
        (20.0, 1.0, Status::Optimal)
    );
}

#[test]
fn letters_tile_the_strip_in_any_unit_and_the_search_stops_there() {
    for step in [1.0, 0.1, 0.5, 10.0, 25.4] {
        // The spare half step of width is of no use, and the bound knows it.
        let solution = best(json!({"width": 8.5 * step, "parts": letters(step, 8)}), 100);
        assert!(
            (solution.length / step - 13.0).abs() < 1e-9,
            "{step}: {}",
            solution.length
        );
        assert_eq!(solution.status, Status::Optimal);
        assert!(solution.effort < 100);
    }
}

#[test]
fn large_rectangles_form_a_pinwheel() {
    let parts = [
        part("vane", rectangle(7001.0, 3002.0), 4),
        part("hub", rectangle(3999.0, 3999.0), 1),
    ];
    let solution = best(json!({"width": 10_003, "parts": parts}), 100);
    assert_eq!(
        (solution.length, solution.status),
        (10_003.0, Status::Optimal)
    );
}

#[test]
fn figures_too_fine_for_a_bitboard_still_land_on_whole_steps() {
    let hook = scaled(
        &[
            [0, 0],
            [301, 0],
            [301, 100],
            [100, 100],
            [100, 200],
            [0, 200],
        ],
        1.0,
    );
    let solution = best(json!({"width": 200, "parts": [part("hook", hook, 2)]}), 100);
    assert_eq!((solution.length, solution.status), (401.0, Status::Optimal));
    assert!(
        solution
            .placements
            .iter()
            .all(|at| at.x.fract() == 0.0 && at.y.fract() == 0.0)
    );
}

#[test]
fn a_figure_fills_a_hole_exactly() {
    let mut frame = part("frame", rectangle(5.0, 5.0), 2);
    frame["holes"] = json!([[[1, 1], [4, 1], [4, 4], [1, 4]]]);
    let solution = best(
        json!({"width": 5, "parts": [frame, part("tile", rectangle(3.0, 3.0), 2)]}),
        10,
    );
    assert_eq!(solution.length, 10.0);
}

#[test]
fn spacing_is_between_parts_and_not_at_the_edge() {
    let solution = best(
        json!({"width": 22, "spacing": 2, "parts": [part("square", rectangle(10.0, 10.0), 4)]}),
        4,
    );
    assert_eq!(solution.length, 22.0);
}

#[test]
fn sheets_are_as_few_as_possible_and_the_last_is_short() {
    let bars = [5.0, 4.0, 3.0, 2.0].map(|length| {
        part(
            &format!("{length}"),
            rectangle(length, 10.0),
            2 - u32::from(length == 5.0),
        )
    });
    let solution = best(json!({"width": 10, "sheet_length": 9.5, "parts": bars}), 50);
    assert_eq!((solution.sheets, solution.length), (Some(3), 24.0));

    let solution = best(
        json!({"width": 8, "sheet_length": 5, "parts": letters(1.0, 8)}),
        100,
    );
    assert_eq!((solution.sheets, solution.length), (Some(3), 13.0));
    assert_eq!(solution.placements[0].sheet, Some(1));
}

#[test]
fn edges_of_a_figure_may_meet_at_a_corner() {
    let pinched = [
        [0, 0],
        [3, 0],
        [3, 2],
        [2, 2],
        [2, 1],
        [1, 1],
        [1, 2],
        [2, 2],
        [2, 3],
        [0, 3],
    ];
    let mut holed = part(
        "holed",
        scaled(&[[0, 0], [3, 0], [3, 2], [2, 2], [2, 3], [0, 3]], 1.0),
        1,
    );
    holed["holes"] = json!([[[1, 1], [2, 1], [2, 2], [1, 2]]]);
    let parts = [
        holed,
        part("pinched", scaled(&pinched, 1.0), 1),
        part("cell", rectangle(1.0, 1.0), 4),
    ];
    assert_eq!(best(json!({"width": 3, "parts": parts}), 10).density, 1.0);
}

#[test]
fn letters_tile_a_strip_of_several_machine_words() {
    for (width, count) in [(64, 64), (130, 130)] {
        let solution = best(json!({"width": width, "parts": letters(1.0, count)}), 60);
        assert_eq!(
            solution.status,
            Status::Optimal,
            "{width}: {}",
            solution.length
        );
    }
}
