//! The cargo packer, through its public interface.

#[path = "../support/cases.rs"]
mod cases;
mod checker;
mod crews;
mod dice;
mod effort;
mod fleets;
mod loads;
mod oracle;
mod pallets;
mod properties;
mod reasons;
mod refusals;
mod stacking;

use packers::cargo::{self, Problem, Solution};
use packers::{Budget, Method};
use serde_json::{Value, json};

fn problem(request: &Value) -> Problem {
    serde_json::from_value(request.clone()).expect("the request is well formed")
}

fn solve(request: &Value, effort: u64) -> Solution {
    let solved = cargo::solve(&problem(request), Method::Best, 1, Budget::new(effort));
    solved.expect("the request is valid, and the result passes its checker")
}

/// `base` with the fields of `more`.
fn with(mut base: Value, more: Value) -> Value {
    for (key, value) in more.as_object().into_iter().flatten() {
        base[key] = value.clone();
    }
    base
}

fn sized<T: Into<f64>>(size: [T; 3]) -> Value {
    let [length, width, height] = size.map(Into::<f64>::into);
    json!({"length": length, "width": width, "height": height})
}

fn boxes<T: Into<f64>>(id: &str, size: [T; 3], more: Value) -> Value {
    with(with(sized(size), json!({"id": id})), more)
}

fn request<T: Into<f64>>(container: [T; 3], boxes: &[Value]) -> Value {
    json!({"container": sized(container), "boxes": boxes})
}
