//! Random problems give valid layouts, by the checker and by a test of sample points.

use std::f64::consts::TAU;

use fastrand::Rng;
use packers::Method;
use packers::nest::{Part, Placement, Problem};
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};

use crate::cases::for_all;
use crate::{Ring, circle, letters, part, problem, solve};

/// The radius of each corner in units, the count, the rotations, and whether there is a hole.
type Star = (Vec<f64>, u32, Value, bool);

fn stars() -> impl Strategy<Value = Star> {
    let radii = select(&[5usize, 9, 30, 200]).prop_flat_map(|corners| vec(1.0..2.0, corners));
    let rotations = select(vec![json!([0]), json!([17, 200]), json!("any")]);
    (radii, 1..4u32, rotations, any::<bool>())
}

fn star(id: usize, (radii, count, rotations, has_hole): Star, unit: f64) -> Value {
    let corner = |(index, radius): (usize, &f64)| {
        let (sin, cos) = (TAU * index as f64 / radii.len() as f64).sin_cos();
        [unit * (radius * cos + 7.0), unit * radius * sin]
    };
    let outline: Ring = radii.iter().enumerate().map(corner).collect();
    let mut star = part(&id.to_string(), outline, count);
    star["rotations"] = rotations;
    if has_hole {
        let hole = circle(0.75 * unit, 40).into_iter();
        star["holes"] = json!([hole.map(|[x, y]| [x + 7.0 * unit, y]).collect::<Ring>()]);
    }
    star
}

prop_compose! {
    fn problems()(
        unit in select(&[1.0f64, 1e-3, 25.4, 1e5]),
        copies in 1..4u32,
        stars in vec(stars(), 0..3),
        width in 4.0..8.0f64,
        spacing in select(&[0.0f64, 0.5, 0.037]),
        sheet_length in option::of(4.0..5.0f64),
    ) -> Problem {
        let mut parts = letters(unit / 2.0, copies);
        parts.extend(stars.into_iter().enumerate().map(|(id, drawn)| star(id, drawn, unit)));
        problem(json!({"width": unit * width, "spacing": unit * spacing,
            "sheet_length": sheet_length.map(|length| unit * length), "parts": parts}))
    }
}

fn covers(part: &Part, at: &Placement, point: [f64; 2]) -> bool {
    let (sin, cos) = at.rotation.to_radians().sin_cos();
    let (dx, dy) = (point[0] - at.x, point[1] - at.y);
    let (x, y) = (dx * cos + dy * sin, dy * cos - dx * sin);
    let rings = part.holes.iter().chain([&part.outline]);
    let edges = rings.flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    let crossed = edges.filter(|(a, b)| {
        (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
    });
    crossed.count() % 2 == 1
}

#[test]
fn no_point_lies_in_two_parts() {
    let searches = prop_oneof![4 => Just((Method::Best, 6)), 1 => Just((Method::Paper, 2))];
    for_all(25, (problems(), searches), |(problem, (method, effort))| {
        let mut dice = Rng::with_seed(1);
        let solution = solve(&problem, method, effort);
        assert!(solution.length <= solve(&problem, method, 0).length);
        for _ in 0..500 {
            let point = [
                dice.f64() * problem.sheet_length.unwrap_or(solution.length),
                dice.f64() * problem.width,
            ];
            let lies_there = |at: &&Placement| {
                let part = problem
                    .parts
                    .iter()
                    .find(|part| part.id == at.part)
                    .unwrap();
                at.sheet.unwrap_or(1) == 1 && covers(part, at, point)
            };
            assert!(solution.placements.iter().filter(lies_there).count() <= 1);
        }
    });
}
