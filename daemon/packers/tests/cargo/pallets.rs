//! One type of case on a pallet: full layers, overhang and interlock.

use packers::{Budget, Method, cargo};
use serde_json::json;

use crate::{boxes, problem, request, solve, with};

#[test]
fn each_layer_holds_as_many_as_a_pinwheel_can() {
    for (floor, case, each) in [
        ([1140, 880], [240, 100], 41),
        ([22, 16], [5, 3], 23),
        ([87, 47], [7, 6], 97),
    ] {
        let cases = boxes("case", [case[0], case[1], 5], json!({"count": 9 * each}));
        let request = with(
            request([floor[0], floor[1], 15], &[cases]),
            json!({"containers": 9}),
        );
        assert_eq!(solve(&request, 300).containers.len(), 3, "{floor:?}");
    }
}

#[test]
fn an_overhang_lets_more_in_and_is_shared_between_the_edges() {
    let request = request(
        [1200, 800, 200],
        &[boxes("case", [410, 405, 200], json!({"count": 9}))],
    );
    assert_eq!(solve(&request, 100).placements.len(), 2);
    let load = solve(&with(request.clone(), json!({"overhang": 20})), 100).placements;
    let (start, end) = load.iter().fold((0.0, 0.0), |(start, end), p| {
        (p.y.min(start), (p.y + p.width).max(end))
    });
    assert_eq!((load.len(), start), (6, 800.0 - end));
    assert_eq!(
        problem(&with(request, json!({"overhang": 150})))
            .validate()
            .unwrap_err()
            .field,
        "overhang"
    );
}

#[test]
fn interlocked_layers_lie_across_the_seams_below() {
    let request = request(
        [1200, 1000, 1000],
        &[boxes("case", [400, 300, 250], json!({"count": 45}))],
    );
    let load = solve(
        &with(request, json!({"interlock": true, "containers": 2})),
        0,
    )
    .placements;
    let on = |upper: &cargo::Placement| {
        let under = load
            .iter()
            .filter(|p| p.container == upper.container && p.z + p.height == upper.z);
        under
            .filter(|p| {
                p.x < upper.x + upper.length
                    && upper.x < p.x + p.length
                    && p.y < upper.y + upper.width
                    && upper.y < p.y + p.width
            })
            .count()
    };
    assert_eq!(load.iter().filter(|p| p.container == Some(1)).count(), 40);
    assert!(load.len() == 45 && load.iter().filter(|p| p.z > 0.0).all(|p| on(p) > 1));
}

#[test]
fn cases_that_cannot_interlock_are_refused_and_not_stacked_in_columns() {
    let cubes = with(
        request([4; 3], &[boxes("cube", [2; 3], json!({"count": 8}))]),
        json!({"interlock": true}),
    );
    let refusal = cargo::solve(&problem(&cubes), Method::Best, 0, Budget::new(9)).unwrap_err();
    assert_eq!(refusal.field, "interlock");
}
