//! Invents products to train on: tapered, tailed, round, square, notched, bent and lobed ones.

use std::f64::consts::{PI, TAU};

use common::geometry::{Point, Ring, signed_area, times};
use common::search::Random;

use crate::outlines::outline::tidied;

pub(super) fn between(random: &mut Random, low: f64, high: f64) -> f64 {
    low + (high - low) * random.unit()
}

/// Pieces of one new product, with areas about 1.
pub(super) fn product(random: &mut Random, count: usize) -> Vec<Ring> {
    let kind = random.below(10);
    let pattern = match kind {
        0 => lobed(random),
        1 => mirrored(&[[0.0, 1.0], [1.0, 0.02 + random.unit() * random.unit()]]),
        2..=4 => rounded(random),
        _ => tapered(random),
    };
    let width = between(random, 0.12, 0.26) + between(random, 0.0, 0.17);
    let bend = if random.below(4) == 0 {
        between(random, 0.0, 0.7)
    } else {
        0.0
    };
    let (spread, scatter) = (between(random, 0.04, 0.24), between(random, 0.2, 1.5));
    let piece = |_| {
        let mut vary = |by: f64| between(random, -by, by) * scatter;
        let (width, bend, lean) = (width * (1.0 + vary(0.1)), bend + vary(0.2), vary(0.12));
        let shaped = |&[x, y]: &Point| {
            let across = (y + lean * y.abs()) * (1.0 + vary(0.04)) * width;
            [x + vary(0.006), across + bend * (x - 0.4) * (x - 0.4)]
        };
        let ring = tidied(&pattern.iter().map(shaped).collect::<Ring>())?;
        let size = 1.0 + spread * random.normal().clamp(-2.4, 2.6);
        let scale = size / signed_area(&ring).sqrt();
        Some(ring.iter().map(|&point| times(point, scale)).collect())
    };
    (0..count).filter_map(piece).collect()
}

/// A whole outline from one side, which runs from x = 0 to 1 with y up to 1.
fn mirrored(side: &[Point]) -> Ring {
    let below = side.iter().map(|&[x, y]| [x, -y]);
    below.chain(side.iter().rev().copied()).collect()
}

/// Ovals, fillets and rounded slabs.
fn rounded(random: &mut Random) -> Ring {
    let (bluntness, skew) = (between(random, 0.25, 0.9), between(random, 0.45, 1.0));
    let point = |step: i32| {
        let x = 0.5 - 0.5 * libm::cos(PI * (f64::from(step) + 0.5) / 10.0);
        let along = libm::pow(x, skew);
        [x, libm::pow(4.0 * along * (1.0 - along), bluntness)]
    };
    mirrored(&(0..10).map(point).collect::<Ring>())
}

/// Broad at one end, often with a notch or a nose there and a tail at the other.
fn tapered(random: &mut Random) -> Ring {
    let shoulder =
        between(random, 0.03, 0.14) + 0.3 * random.unit() * random.unit() * random.unit();
    let (waist, narrowest) = (between(random, 0.72, 0.92), between(random, 0.08, 0.35));
    let mut side = Ring::new();
    if random.below(3) > 0 {
        side.push([between(random, -0.04, 0.12), between(random, 0.08, 0.22)]);
        side.push([between(random, 0.0, 0.13), between(random, 0.3, 0.5)]);
    }
    side.extend([[0.0, between(random, 0.6, 0.95)], [shoulder, 1.0]]);
    let belly = between(random, -0.1, 0.2);
    for share in [0.25, 0.5, 0.75] {
        let swell = belly * 4.0 * share * (1.0 - share) + between(random, -0.05, 0.05);
        side.push([
            shoulder + (waist - shoulder) * share,
            1.0 + (narrowest - 1.0) * share + swell,
        ]);
    }
    let tail = narrowest * between(random, 0.7, 2.0);
    side.extend([
        [waist, narrowest],
        [0.96, tail],
        [1.0, tail * between(random, 0.4, 1.1)],
    ]);
    mirrored(&side)
}

fn lobed(random: &mut Random) -> Ring {
    let waves =
        [2.0, 3.0, 4.0].map(|lobes| (lobes, between(random, 0.0, 0.25), TAU * random.unit()));
    let point = |step: i32| {
        let angle = TAU * f64::from(step) / 20.0;
        let swell = waves.map(|(lobes, height, phase)| height * libm::sin(lobes * angle + phase));
        let radius = 1.0 + swell.iter().sum::<f64>();
        [
            0.5 + 0.4 * radius * libm::cos(angle),
            radius * libm::sin(angle),
        ]
    };
    (0..20).map(point).collect()
}
