//! The paper's method and its stopping rules.

use packers::Method;
use packers::nest::Solution;
use serde_json::{Value, json};

use crate::{circle, darts, letters, part, problem, solve};

/// One unit rasterises, and two make the population.
const START: u64 = 3;

fn run(parts: Vec<Value>, mut paper: Value) -> Solution {
    paper["population"] = json!(20);
    paper["neighbours"] = json!(10);
    solve(
        &problem(json!({"width": 13, "parts": parts, "paper": paper})),
        Method::Paper,
        u64::MAX,
    )
}

#[test]
fn it_reaches_the_papers_goal_on_letters() {
    assert!(run(letters(1.0, 10), json!({})).density >= 0.8);
}

#[test]
fn it_stops_at_the_last_iteration() {
    assert_eq!(
        run(darts(8), json!({"max_iterations": 7})).effort,
        START + 7
    );
}

#[test]
fn it_stops_without_improvement() {
    let effort = run(darts(8), json!({"patience": 2})).effort;
    assert!((START + 2..START + 20).contains(&effort), "{effort}");
}

#[test]
fn it_stops_once_the_population_has_converged() {
    assert_eq!(
        run(vec![part("disc", circle(2.0, 12), 5)], json!({})).effort,
        START
    );
    assert_eq!(run(darts(8), json!({"convergence": 100})).effort, START);
}
