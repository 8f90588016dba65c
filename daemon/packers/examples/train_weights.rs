//! Fits the weights of a cargo style, or of the knapsack's local search, on generated problems.
//!
//! It starts from round numbers, not from the shipped weights, and compares the two on new problems.

use std::error::Error;

use fastrand::Rng;
use packers::{Budget, cargo, knapsack};
use rayon::prelude::*;
use serde_json::{Value, from_value, json};

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

const USAGE: &str =
    "usage: train_weights mixed|uniform|fragile|walls|free|knapsack [STEPS [EFFORT]]";
/// In the order of `cargo::train`.
const STYLES: [&str; 5] = ["mixed", "uniform", "fragile", "walls", "free"];
/// Each step tries this many directions, both ways, each on a problem of its own.
const DIRECTIONS: u64 = 12;
/// How far a direction moves the logarithm of each weight, and how far the first step does.
const PROBE: f64 = 0.4;
const RATE: f64 = 0.25;
const TEST_PROBLEMS: u64 = 100;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let number =
        |at: usize, default: u64| arguments.get(at).map_or(Ok(default), |text| text.parse());
    let (target, steps) = (arguments.first().ok_or(USAGE)?, number(1, 60)?);
    if target == "knapsack" {
        let budget = Budget::new(number(2, 10)?);
        return train(knapsack::train::WEIGHTS, steps, &|weights, seed| {
            let problem = from_value(knapsack_problem(&mut Rng::with_seed(seed)))?;
            Ok(knapsack::train::score(&problem, weights, budget)?)
        });
    }
    let style = STYLES.iter().position(|name| name == target).ok_or(USAGE)?;
    let budget = Budget::new(number(2, 100)?);
    train(cargo::train::weights(style), steps, &|weights, seed| {
        let problem = from_value(cargo_problem(target, &mut Rng::with_seed(seed)))?;
        Ok(cargo::train::score(&problem, style, weights, budget)?)
    })
}

/// Rates weights on the problem that a seed generates.
type Score<'a, const N: usize> = &'a (dyn Fn([f64; N], u64) -> Result<f64> + Sync);

/// Spall's simultaneous perturbation on the weights' logarithms, with steps of a falling length.
fn train<const N: usize>(shipped: [(&str, f64); N], steps: u64, score: Score<N>) -> Result<()> {
    let weights =
        |logs: [f64; N]| -> [f64; N] { std::array::from_fn(|at| weight(shipped[at].0, logs[at])) };
    let (mut logs, mut mean_square) = ([0.0; N], 0.0f64);
    for step in 0..steps {
        let probe = |direction: u64| -> Result<[f64; N]> {
            let seed = TEST_PROBLEMS + step * DIRECTIONS + direction;
            let mut random = Rng::with_seed(!seed);
            let signs = [(); N].map(|()| if random.bool() { 1.0 } else { -1.0 });
            let moved = |by: f64| weights(std::array::from_fn(|at| logs[at] + by * signs[at]));
            let gain = score(moved(PROBE), seed)? - score(moved(-PROBE), seed)?;
            Ok(signs.map(|sign| sign * gain))
        };
        let probes: Vec<[f64; N]> = (0..DIRECTIONS)
            .into_par_iter()
            .map(probe)
            .collect::<Result<_>>()?;
        let slopes: [f64; N] = std::array::from_fn(|at| probes.iter().map(|gains| gains[at]).sum());
        let square = slopes.iter().map(|slope| slope * slope).sum::<f64>() / N as f64;
        mean_square += (square - mean_square) / (step + 1).min(5) as f64;
        let rate = RATE * (1.0 - step as f64 / steps as f64) / (mean_square.sqrt() + 1e-12);
        for (log, slope) in logs.iter_mut().zip(slopes) {
            *log += rate * slope;
        }
    }
    for ((name, shipped), found) in shipped.into_iter().zip(weights(logs)) {
        println!("{name:12} {found:9.3}  (shipped: {shipped:.3})");
    }
    for (name, weights) in [
        ("start", weights([0.0; N])),
        ("found", weights(logs)),
        ("shipped", shipped.map(|(_, weight)| weight)),
    ] {
        let scores = (0..TEST_PROBLEMS)
            .into_par_iter()
            .map(|seed| score(weights, seed));
        let sum: f64 = scores.collect::<Result<Vec<_>>>()?.iter().sum();
        println!("{name}: {:.2}%", 100.0 * sum / TEST_PROBLEMS as f64);
    }
    Ok(())
}

/// At 0, a power of ten that suits what the weight measures. Only `tall` may be negative.
fn weight(name: &str, log: f64) -> f64 {
    match name {
        "tall" => log / 4.0,
        "reach" | "crowd" | "level" | "heat" => log.exp() / 10.0,
        "air" | "at_hand" => log.exp() * 10.0,
        _ => log.exp(),
    }
}

/// About one 20-foot container of boxes, of the sort that the style is for.
fn cargo_problem(style: &str, random: &mut Rng) -> Value {
    let kinds = match style {
        "uniform" => random.u32(3..=12),
        "mixed" => random.u32(15..=80),
        _ => random.u32(5..=40),
    };
    let kind = |id: u32| {
        let [length, width, height] = [30..=120, 25..=100, 20..=80].map(|sides| random.u32(sides));
        let count = (590 * 235 * 239 / kinds).div_ceil(length * width * height);
        let upright = &["height", "width", "length"][..random.usize(1..=3)];
        // A box weighs its volume, so a pressure is a height of cargo.
        let max_pressure = (style == "fragile").then(|| random.u32(20..=300));
        json!({"id": id.to_string(), "length": length, "width": width, "height": height, "count": count,
               "upright": upright, "max_pressure": max_pressure})
    };
    json!({
        "container": {"length": 590, "width": 235, "height": 239},
        "boxes": (0..kinds).map(kind).collect::<Value>(),
        "support": u8::from(style != "free"),
        "access": if style == "walls" { "door" } else { "top" },
    })
}

/// Few copies of many items, under a random choice of the constraints.
fn knapsack_problem(random: &mut Rng) -> Value {
    let item = |id: u32| {
        let [length, height] = [(); 2].map(|()| random.u32(8..=45));
        json!({"id": id.to_string(), "length": length, "height": height, "rotate": random.bool(),
               "value": length * height * random.u32(10..=20), "max_count": random.u32(1..=3),
               "min_count": u8::from(id < 2)})
    };
    let items: Value = (0..30).map(item).collect();
    let support = [0.0, 0.7, 1.0][random.usize(..3)];
    let interval = random.bool().then_some([0.48, 0.52]);
    json!({"bin": {"length": 100, "height": 100}, "items": items, "support": support, "balance": {"x": interval}})
}
