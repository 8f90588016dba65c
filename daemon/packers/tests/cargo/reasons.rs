//! Each box left behind has its true reason.

use packers::cargo::Obstacle;
use serde_json::{Value, json};

use crate::{boxes, request, solve, with};

#[track_caller]
fn assert_left(request: &Value, code: Obstacle, words: &str) {
    let left = solve(request, 300).left;
    assert_eq!(left.len(), 1, "{left:?}");
    assert_eq!(left[0].code, code);
    assert!(left[0].reason.contains(words), "{}", left[0].reason);
}

#[test]
fn size() {
    let alone = |size: [u32; 3]| request([10, 4, 4], &[boxes("b", size, json!({}))]);
    assert_left(
        &alone([1_000_000_000, 1, 1]),
        Obstacle::TooLarge,
        "10 x 4 x 4",
    );
    assert_left(&alone([1, 1, 9]), Obstacle::Upright, "`upright`");
    let two = request([5; 3], &[boxes("b", [3; 3], json!({"count": 2}))]);
    assert_left(&two, Obstacle::NoRoom, "3 x 3 x 3");
}

#[test]
fn payload() {
    let mut request = request(
        [9; 3],
        &[boxes("b", [1; 3], json!({"count": 3, "mass": 40}))],
    );
    request["container"]["max_mass"] = json!(100);
    assert_left(&request, Obstacle::Payload, "over the payload of 100");
    request["container"]["max_mass"] = json!(0);
    assert_left(&request, Obstacle::Payload, "the whole payload");
}

#[test]
fn support() {
    let kinds = [
        boxes("long", [5, 3, 1], json!({})),
        boxes("square", [4, 4, 1], json!({})),
    ];
    assert_left(&request([5, 4, 2], &kinds), Obstacle::Support, "`support`");
}

#[test]
fn pressure() {
    let eggs = boxes("eggs", [2; 3], json!({"count": 2, "max_pressure": 1.9}));
    assert_left(
        &request([2, 2, 4], &[eggs]),
        Obstacle::Pressure,
        "`max_pressure`",
    );
}

#[test]
fn stop() {
    let early = boxes("early", [3, 3, 1], json!({"stop": 1}));
    let late = boxes("late", [2, 2, 1], json!({"stop": 2}));
    assert_left(&request([3, 3, 2], &[early, late]), Obstacle::Stop, "stop");
}

#[test]
fn balance() {
    let request = request([4; 3], &[boxes("b", [3; 3], json!({}))]);
    let impossible = with(request, json!({"balance": {"x": [0.9, 1]}}));
    assert_left(&impossible, Obstacle::Balance, "`balance`");
    let solution = solve(&impossible, u64::MAX);
    assert_eq!((solution.utilisation, solution.containers.len()), (0.0, 0));
}
