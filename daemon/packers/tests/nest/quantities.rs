//! Lattices, repeated sheets and blocks, and exact fits.

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering};

use packers::nest::{Status, order};
use packers::{Budget, Method};
use serde_json::{Value, json};

use crate::orders::{order, solve};
use crate::{circle, darts, part, scaled};

#[test]
fn discs_and_triangles_lie_in_their_best_lattices() {
    let discs = [part("disc", circle(50.0, 48), 1000)];
    let request = json!({"width": 1000, "sheet_length": 2000, "spacing": 3, "parts": discs});
    assert_eq!(solve(request, 1).unwrap().sheets, Some(5));
    let wedges = [part("wedge", scaled(&[[0, 0], [10, 0], [3, 7]], 1.0), 2000)];
    let density = solve(json!({"width": 70, "parts": wedges}), 1)
        .unwrap()
        .density;
    assert!(density > 0.99, "{density}");
}

fn mixed(sets: u32) -> Vec<Value> {
    let wedge = part("wedge", scaled(&[[0, 0], [8, 0], [2, 5]], 1.0), 3 * sets);
    [darts(2 * sets), vec![wedge]].concat()
}

#[test]
fn a_large_order_repeats_few_sheets_and_beats_repeating_a_small_one() {
    let request = |sets| json!({"width": 13, "sheet_length": 17, "parts": mixed(sets)});
    let (small, large) = (
        solve(request(3), 40).unwrap(),
        solve(request(300), 150).unwrap(),
    );
    // Its full sheets a hundred times, and as many of its last one side by side as a sheet holds.
    let (full, rest) = ((small.length / 17.0).floor(), small.length % 17.0);
    let repeated = 100.0 * 17.0 * (full + 1.0 / (17.0 / rest).floor());
    assert!(large.length < repeated, "{} {repeated}", large.length);
    let sheets = large.placements.chunk_by(|a, b| a.sheet == b.sheet);
    let layout = |sheet: &[order::Placement]| {
        format!(
            "{:?}",
            sheet
                .iter()
                .map(|at| (&at.part, at.x, at.y))
                .collect::<Vec<_>>()
        )
    };
    let distinct: HashSet<_> = sheets.map(layout).collect();
    assert!(distinct.len() < 20, "{}", distinct.len());
}

#[test]
fn a_long_strip_beats_repeating_a_short_one() {
    let request = |sets| json!({"width": 20, "spacing": 0.2, "parts": mixed(sets)});
    let (small, large) = (
        solve(request(2), 40).unwrap(),
        solve(request(200), 80).unwrap(),
    );
    assert!(
        large.length <= 100.0 * (small.length + 0.2),
        "{} {}",
        large.length,
        small.length
    );
}

#[test]
fn pieces_cut_from_whole_sheets_are_put_together_again() {
    let pieces: [&[[i32; 2]]; 7] = [
        &[[0, 0], [70, 0], [40, 35]],
        &[[70, 0], [100, 0], [100, 60], [40, 35]],
        &[[0, 0], [40, 35], [25, 100], [0, 100]],
        &[[40, 35], [100, 60], [100, 100], [25, 100]],
        &[[0, 0], [100, 0], [100, 20], [55, 30], [0, 75]],
        &[[100, 20], [100, 100], [80, 100], [55, 30]],
        &[[0, 75], [55, 30], [80, 100], [0, 100]],
    ];
    let parts: Vec<_> = (0..7)
        .map(|n| part(&n.to_string(), scaled(pieces[n], 1.0), 2))
        .collect();
    let solution = solve(
        json!({"width": 100, "sheet_length": 100, "parts": parts}),
        20,
    )
    .unwrap();
    assert_eq!(
        (solution.status, solution.sheets),
        (Status::Optimal, Some(4))
    );
}

#[test]
fn effort_alone_decides_a_large_order() {
    let stock = json!([{"length": 17, "width": 13}, {"length": 12, "width": 12, "count": 3}]);
    for request in [
        json!({"width": 20, "parts": mixed(40)}),
        json!({"stock": stock, "parts": mixed(20)}),
    ] {
        for (threads, polls) in [(1, 0), (3, 400), (1, 1100), (5, 2000)] {
            let asked = AtomicU64::new(0);
            let interrupt = || asked.fetch_add(1, Ordering::Relaxed) >= polls;
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            let budget = Budget::new(u64::MAX).until(&interrupt);
            let cut_short = pool
                .install(|| order::solve(&order(request.clone()), Method::Best, 1, budget))
                .unwrap();
            assert_eq!(cut_short, solve(request.clone(), cut_short.effort).unwrap());
        }
    }
}
