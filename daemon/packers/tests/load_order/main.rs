//! The load-order packer, through its public interface.

#[path = "../support/cases.rs"]
mod cases;
mod paper;
mod properties;
mod refusals;

use packers::load_order::{self, Problem, Solution};
use packers::{Budget, Invalid, Method};
use serde_json::{Value, json};

/// A box by its low corner and its size.
type Body = ([u32; 3], [u32; 3]);

/// A packing in a container of 100 a side, with the boxes named A, B, ... and then by number.
fn packing(bodies: &[Body], access: &str) -> Problem {
    let placement = |(n, &([x, y, z], [length, width, height])): (usize, &Body)| {
        let name = ('A'..='Z').nth(n).map_or(n.to_string(), String::from);
        json!({"box": name, "x": x, "y": y, "z": z,
               "length": length, "width": width, "height": height})
    };
    let placements: Vec<Value> = bodies.iter().enumerate().map(placement).collect();
    let container = json!({"length": 100, "width": 100, "height": 100});
    let request = json!({"container": container, "placements": placements, "access": access});
    serde_json::from_value(request).expect("the request is well formed")
}

fn solve(problem: &Problem, method: Method) -> Result<Solution, Invalid> {
    load_order::solve(problem, method, 0, Budget::new(0))
}
