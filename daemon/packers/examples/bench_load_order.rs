//! Times the ordering of ever larger packings: `bench_load_order [MOST_BOXES]`.

use std::error::Error;
use std::time::Instant;

use packers::load_order::{self, Problem};
use packers::{Budget, Method};
use serde_json::{Value, json};

const SIDE: i64 = 100_000;

fn main() -> Result<(), Box<dyn Error>> {
    let most: usize = std::env::args().nth(1).map_or(Ok(100_000), |n| n.parse())?;
    for (access, method) in [
        ("top", Method::Best),
        ("door", Method::Best),
        ("top", Method::Paper),
    ] {
        for boxes in [10_000, 100_000, 1_000_000]
            .into_iter()
            .filter(|&n| n <= most)
        {
            let mut placements = Vec::new();
            cut([0; 3], [SIDE; 3], boxes, &mut 1, &mut placements);
            let container = json!({"length": SIDE, "width": SIDE, "height": SIDE});
            let request =
                json!({"container": container, "placements": placements, "access": access});
            let problem: Problem = serde_json::from_value(request)?;
            let mut best = f64::INFINITY;
            for _ in 0..3 {
                let start = Instant::now();
                load_order::solve(&problem, method, 0, Budget::new(0))?;
                best = best.min(start.elapsed().as_secs_f64());
            }
            println!(
                "{method:?} from the {access}, {boxes} boxes: {:.0} ms",
                1e3 * best
            );
        }
    }
    Ok(())
}

/// Cuts a cuboid at uneven places into `boxes`, so that hardly any two are alike or in line.
fn cut(low: [i64; 3], size: [i64; 3], boxes: usize, noise: &mut u64, placements: &mut Vec<Value>) {
    if boxes == 1 {
        let ([x, y, z], [length, width, height]) = (low, size);
        placements.push(
            json!({"box": placements.len().to_string(), "x": x, "y": y, "z": z,
                               "length": length, "width": width, "height": height}),
        );
        return;
    }
    *noise = *noise * 48_271 % 2_147_483_647;
    let axis = (0..3).max_by_key(|&axis| size[axis]).unwrap_or(0);
    let (mut first, mut second, mut middle) = (size, size, low);
    first[axis] = size[axis] * (400 + *noise as i64 % 200) / 1000;
    second[axis] -= first[axis];
    middle[axis] += first[axis];
    cut(low, first, boxes / 2, noise, placements);
    cut(middle, second, boxes - boxes / 2, noise, placements);
}
