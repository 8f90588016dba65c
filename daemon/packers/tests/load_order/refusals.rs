//! A packing that cannot be loaded gets an error that names the boxes.

use packers::{Method, load_order};

use crate::{Body, packing, solve};

const CUBE: Body = ([0; 3], [2; 3]);

fn refusal(bodies: &[Body], access: &str) -> String {
    let refused = solve(&packing(bodies, access), Method::Best);
    refused.expect_err("the packing is faulty").to_string()
}

#[test]
fn faulty_packings() {
    let cases = [
        (([1, 1, 0], [2; 3]), "placements[0]: `A` overlaps `B`"),
        (([0, 0, 3], [2; 3]), "placements[1]: `B` floats"),
        (([2, 2, 2], [2; 3]), "placements[1]: `B` floats"),
        (
            ([0, 99, 0], [2; 3]),
            "placements[1]: `B` protrudes from the container along y",
        ),
        (
            ([5, 5, 0], [2, 0, 2]),
            "placements[1].width: must be above 0",
        ),
    ];
    for (body, start) in cases {
        let message = refusal(&[CUBE, body], "top");
        assert!(message.starts_with(start), "{message}");
    }
}

#[test]
fn boxes_that_lock_each_other_out_of_the_door() {
    let locked = [
        ([2, 0, 0], [1, 2, 1]),
        ([0, 0, 1], [3, 1, 1]),
        ([0, 0, 2], [1, 2, 1]),
        ([1, 1, 0], [1, 1, 3]),
    ];
    let message = refusal(&locked, "door");
    assert!(
        message.ends_with("`B` before `C` before `D` before `A` before `B`"),
        "{message}"
    );
    assert!(solve(&packing(&locked, "top"), Method::Best).is_ok());
}

#[test]
fn planks_that_touch_in_millions_of_places_are_refused() {
    let planks = (0..1500).flat_map(|n| [([0, n, 0], [1500, 1, 1]), ([n, 0, 1], [1, 1500, 1])]);
    let mut problem = packing(&planks.collect::<Vec<Body>>(), "top");
    (problem.container.length, problem.container.width) = (1500.0, 1500.0);
    assert!(
        load_order::graph(&problem)
            .unwrap_err()
            .cause
            .contains("facing pairs")
    );
}

#[test]
fn names_are_used_once() {
    let mut problem = packing(&[CUBE, ([2, 0, 0], [2; 3])], "top");
    let mut solution = solve(&problem, Method::Best).unwrap();
    solution.order[1] = "A".into();
    assert_eq!(
        load_order::check(&problem, &solution).unwrap_err().cause,
        "lacks `B`"
    );
    problem.placements[1].name = "A".into();
    assert_eq!(problem.validate().unwrap_err().field, "placements[1].box");
}

#[test]
fn nothing_to_load_is_no_fault() {
    assert!(
        solve(&packing(&[], "door"), Method::Best)
            .unwrap()
            .order
            .is_empty()
    );
}
