//! Requests built round a known packing, with every rule as tight as that packing allows.

use std::ops::Range;

use fastrand::Rng;
use packers::knapsack::{Status, solve};
use packers::{Budget, Method};
use serde_json::{Value, json};

use super::{AMPLE, best, problem};

const LENGTH: u32 = 12;

struct Laid {
    along: Range<u32>,
    y: u32,
    pressure: u32,
}

/// Rows from wall to wall, a plank across them, and a short piece on top that touches no wall.
/// Below full support, the pieces in the rows may have gaps between them.
fn packing(random: &mut Rng, support: f64) -> Vec<Laid> {
    let mut rows = Vec::new();
    for _ in 0..random.u32(2..4) {
        let cut = random.u32(3..LENGTH - 2);
        let gap = u32::from(support < 1.0 && random.bool());
        rows.push(vec![0..cut, cut + gap..LENGTH]);
    }
    let length = random.u32(1..4);
    let x = random.u32(1..LENGTH - length);
    rows.extend([0..LENGTH, x..x + length].map(|along| vec![along]));
    let pieces = (0..)
        .zip(rows)
        .flat_map(|(y, row)| row.into_iter().map(move |along| (y, along)));
    let weigh = |(y, along)| Laid {
        along,
        y,
        pressure: 3u32.pow(random.u32(..4)),
    };
    pieces.map(weigh).collect()
}

fn request(packing: &[Laid], support: f64, balanced: [bool; 2], all_required: bool) -> Value {
    let mass = |piece: &Laid| f64::from(piece.pressure) * piece.along.len() as f64;
    let item = |(number, piece): (usize, &Laid)| {
        let load = |x| -> u32 {
            let above = packing
                .iter()
                .filter(|other| other.y > piece.y && other.along.contains(&x));
            above.map(|other| other.pressure).sum()
        };
        json!({ "id": number.to_string(), "length": piece.along.len(), "height": 1, "mass": mass(piece),
                "max_pressure": piece.along.clone().map(load).max(), "min_count": u32::from(all_required), "max_count": 1 })
    };
    let height = packing.last().unwrap().y + 1;
    let envelope = |side: u32, middle: fn(&Laid) -> f64| {
        let moment: f64 = packing
            .iter()
            .map(|piece| mass(piece) * middle(piece))
            .sum();
        let centre = moment / packing.iter().map(mass).sum::<f64>() / f64::from(side);
        [centre - 0.005, centre + 0.005]
    };
    let x = envelope(LENGTH, |piece| {
        f64::from(piece.along.start + piece.along.end) / 2.0
    });
    let y = envelope(height, |piece| f64::from(piece.y) + 0.5);
    json!({ "bin": { "length": LENGTH, "height": height }, "support": support,
            "balance": { "x": balanced[0].then_some(x), "y": balanced[1].then_some(y) },
            "items": packing.iter().enumerate().map(item).collect::<Vec<_>>() })
}

#[test]
fn no_bound_falls_below_a_planted_packing() {
    let mut random = Rng::with_seed(6);
    for case in 0..320 {
        let support = [1.0, 1.0, 1.0, 0.5, 0.0][case % 5];
        let packing = packing(&mut random, support);
        let planted = packing.iter().map(|piece| piece.along.len()).sum::<usize>() as f64;
        let balanced = [case % 4 == 3, case % 3 == 2];
        let request = request(&packing, support, balanced, random.bool());
        for method in [Method::Best, Method::Paper] {
            let solution = solve(&problem(request.clone()), method, 0, Budget::new(60)).unwrap();
            assert!(solution.bound >= planted, "{method:?} {request}");
        }
    }
}

/// The small piece crushes another at either wall, so it must stand in between.
#[test]
fn a_piece_is_not_slid_over_one_that_cannot_bear_it() {
    for least in [0, 1] {
        let items = [
            (30, 3000, 11),
            (30, 3000, 2),
            (20, 200, 1),
            (40, 40, 6),
            (60, 60, 5),
            (10, 50, 0),
        ]
        .map(|(length, mass, bears)| {
            json!({ "id": format!("bears {bears}"), "length": length, "height": 10, "mass": mass,
                    "max_pressure": bears, "min_count": least, "max_count": 1 })
        });
        let request =
            json!({ "bin": { "length": 60, "height": 40 }, "support": 1, "items": items });
        let solution = best(request, AMPLE);
        assert_eq!((solution.status, solution.value), (Status::Optimal, 1900.0));
    }
}
