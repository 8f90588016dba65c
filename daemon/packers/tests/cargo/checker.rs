//! The checker's rules that disturbing a load does not reach.

use packers::cargo::{self, Problem, Solution};
use serde_json::json;

use crate::{boxes, problem, request, solve};

#[test]
fn spoilt_results_are_refused() {
    let request = request([4, 2, 2], &[boxes("b", [2, 2, 1], json!({"count": 5}))]);
    type Spoil = fn(&mut Problem, &mut Solution);
    let cases: [(Spoil, &str); 8] = [
        (|_, s| s.left.clear(), "add up to 4"),
        (
            |_, s| s.placements[0].name = "c".into(),
            "not in the request",
        ),
        (|_, s| s.placements[0].length = 1.0, "wrong size"),
        (
            |_, s| (s.placements[0].length, s.placements[0].height) = (1.0, 2.0),
            "forbidden side",
        ),
        (|_, s| s.placements[3].container = Some(2), "one too many"),
        (|_, s| s.placements[0].x = f64::NAN, "placements[0].x"),
        (|_, s| s.utilisation = 0.9, "utilisation"),
        (|p, _| p.container.max_mass = Some(15.0), "over the payload"),
    ];
    for (spoil, words) in cases {
        let (mut problem, mut solution) = (problem(&request), solve(&request, 0));
        spoil(&mut problem, &mut solution);
        let message = cargo::check(&problem, &solution).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
