//! Random problems give valid layouts, by the checker and by a test of sample points.

use std::f64::consts::TAU;

use fastrand::Rng;
use packers::Method;
use packers::nest::{Part, Placement, Problem};
use serde_json::{Value, json};

use crate::{Ring, circle, letters, part, problem, solve};

fn star(dice: &mut Rng, unit: f64) -> Ring {
    let corners = [5, 9, 30, 200][dice.usize(..4)];
    let corner = |index: u32| {
        let (angle, radius) = (
            TAU * f64::from(index) / f64::from(corners),
            unit * (1.0 + dice.f64()),
        );
        [radius * angle.cos() + 7.0 * unit, radius * angle.sin()]
    };
    (0..corners).map(corner).collect()
}

fn random_problem(dice: &mut Rng) -> Problem {
    let unit = [1e-3, 1.0, 25.4, 1e5][dice.usize(..4)];
    let mut parts: Vec<Value> = letters(unit / 2.0, dice.u32(1..4));
    for index in 0..dice.usize(..3) {
        let mut star = part(&index.to_string(), star(dice, unit), dice.u32(1..4));
        star["rotations"] = [json!("any"), json!([0]), json!([17, 200])][dice.usize(..3)].clone();
        if dice.bool() {
            let hole: Ring = circle(0.75 * unit, 40)
                .iter()
                .map(|&[x, y]| [x + 7.0 * unit, y])
                .collect();
            star["holes"] = json!([hole]);
        }
        parts.push(star);
    }
    problem(json!({
        "width": unit * (4.0 + 4.0 * dice.f64()),
        "spacing": unit * ([0.0, 0.5, 0.037][dice.usize(..3)]),
        "sheet_length": dice.bool().then(|| unit * (4.0 + dice.f64())),
        "parts": parts,
    }))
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
    for seed in 0..25 {
        let mut dice = Rng::with_seed(seed);
        let problem = random_problem(&mut dice);
        let (method, effort) = if seed % 5 == 0 {
            (Method::Paper, 2)
        } else {
            (Method::Best, 6)
        };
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
            assert!(
                solution.placements.iter().filter(lies_there).count() <= 1,
                "seed {seed}"
            );
        }
    }
}
