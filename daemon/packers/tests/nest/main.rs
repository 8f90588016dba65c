//! The nest packer, through its public interface. Every `solve` also runs the checker.

#[path = "../support/cases.rs"]
mod cases;
mod checker;
mod effort;
mod figures;
mod orders;
mod outlines;
mod paper;
mod properties;
mod quantities;
mod refusals;

use std::f64::consts::TAU;

use packers::nest::{self, Problem, Solution};
use packers::{Budget, Method};
use serde_json::{Value, json};

type Ring = Vec<[f64; 2]>;

fn problem(request: Value) -> Problem {
    serde_json::from_value(request).expect("the request is well-formed")
}

fn solve(problem: &Problem, method: Method, effort: u64) -> Solution {
    nest::solve(problem, method, 1, Budget::new(effort)).expect("the problem is valid")
}

fn best(request: Value, effort: u64) -> Solution {
    solve(&problem(request), Method::Best, effort)
}

fn part(id: &str, outline: Ring, count: u32) -> Value {
    json!({"id": id, "outline": outline, "count": count})
}

fn rectangle(length: f64, width: f64) -> Ring {
    vec![[0.0, 0.0], [length, 0.0], [length, width], [0.0, width]]
}

fn circle(radius: f64, corners: u32) -> Ring {
    let angles = (0..corners).map(|corner| TAU * f64::from(corner) / f64::from(corners));
    angles
        .map(|angle| [radius * angle.cos(), radius * angle.sin()])
        .collect()
}

fn scaled(ring: &[[i32; 2]], step: f64) -> Ring {
    ring.iter()
        .map(|point| point.map(|steps| f64::from(steps) * step))
        .collect()
}

/// An L, a T and a C of 4, 4 and 5 cells.
fn letters(step: f64, count: u32) -> Vec<Value> {
    let l = [[0, 0], [2, 0], [2, 1], [1, 1], [1, 3], [0, 3]];
    let t = [
        [0, 0],
        [3, 0],
        [3, 1],
        [2, 1],
        [2, 2],
        [1, 2],
        [1, 1],
        [0, 1],
    ];
    let c = [
        [0, 0],
        [2, 0],
        [2, 1],
        [1, 1],
        [1, 2],
        [2, 2],
        [2, 3],
        [0, 3],
    ];
    [("L", &l[..]), ("T", &t), ("C", &c)]
        .map(|(id, ring)| part(id, scaled(ring, step), count))
        .into()
}

/// Parts on no grid.
fn darts(count: u32) -> Vec<Value> {
    let dart = scaled(&[[0, 0], [9, 3], [0, 7], [3, 3]], 1.0);
    vec![
        part("dart", dart, count),
        part("disc", circle(2.0, 60), count),
    ]
}
