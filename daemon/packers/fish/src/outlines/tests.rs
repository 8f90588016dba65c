use std::f64::consts::TAU;
use std::sync::atomic::{AtomicUsize, Ordering};

use common::geometry::{Point, Ring, Turn, encloses, plus, signed_area};
use common::search::{Budget, Random};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;

use super::outline::{distance_to_ring, tidied};
use super::{Found, Layer, Question, search};

fn rectangle(length: f64, width: f64) -> Ring {
    vec![[0.0, 0.0], [length, 0.0], [length, width], [0.0, width]]
}

fn empty(floor: Ring, overlap_left: f64) -> Layer {
    Layer {
        floor,
        placed: Vec::new(),
        overlap_left,
    }
}

/// A bent, tapered piece away from its origin, of either winding.
fn piece(points: u32, random: &mut Random) -> Ring {
    let (length, bend) = (160.0 + 80.0 * random.unit(), 90.0 * random.unit());
    let winding = if random.below(2) == 0 { TAU } else { -TAU };
    let point = |step: u32| {
        let (sin, cos) = libm::sincos(winding * f64::from(step) / f64::from(points));
        [
            300.0 + length * cos,
            (90.0 - 45.0 * cos) * sin + bend * cos * cos,
        ]
    };
    (0..points).map(point).collect()
}

fn question<'a>(layers: &'a [Layer], fish: &'a [Point]) -> Question<'a> {
    Question {
        layers,
        fish,
        ahead: &[],
        recent: &[],
        max_fish_overlap: 0.05,
        angle_range: None,
        fold: 0.0,
        seed: 1,
    }
}

fn laid(fish: &[Point], found: Found) -> Ring {
    let turn = Turn::new(found.angle);
    let ring: Ring = fish
        .iter()
        .map(|&point| plus(turn.apply(point), [found.x, found.y]))
        .collect();
    tidied(&ring).unwrap()
}

fn area_of(ring: &Ring, rule: OverlayRule, others: &[Ring]) -> f64 {
    let shapes = ring.overlay(&others.to_vec(), rule, FillRule::NonZero);
    shapes.iter().flatten().map(|ring| signed_area(ring)).sum()
}

/// Fills a layer, checks each pose with another library, and returns the share filled.
fn fill(mut layer: Layer, points: u32, angle_range: Option<[f64; 2]>, fold: f64) -> f64 {
    let (mut random, mut filled) = (Random::new(points.into()), 0.0);
    loop {
        let fish = piece(points, &mut random);
        let asked = Question {
            angle_range,
            fold,
            ..question(std::slice::from_ref(&layer), &fish)
        };
        let Some(found) = search(&asked, Budget::new(0)).0 else {
            return filled / signed_area(&layer.floor);
        };
        let [low, high] = angle_range.unwrap_or([0.0, 360.0]);
        assert!((low..=high).contains(&found.angle));
        for (number, parts) in [(found.x, 100.0), (found.y, 100.0), (found.angle, 1000.0)] {
            assert_eq!(number, (number * parts).round() / parts);
        }
        let ring = laid(&fish, found);
        let area = signed_area(&ring);
        let within = |&point: &Point| {
            encloses(&layer.floor, point) || distance_to_ring(point, &layer.floor) < fold
        };
        assert!(ring.iter().all(within));
        assert!(
            area_of(
                &ring,
                OverlayRule::Difference,
                std::slice::from_ref(&layer.floor)
            ) <= 0.01 * area
        );
        let overlap = area_of(&ring, OverlayRule::Intersect, &layer.placed);
        assert!(overlap <= layer.overlap_left.min(0.05 * area), "{overlap}");
        layer.overlap_left -= overlap;
        layer.placed.push(ring);
        filled += area;
    }
}

#[test]
fn layers_fill_within_the_limits() {
    let floor = || rectangle(1200.0, 1000.0);
    let hexagon = (0..6).map(|side| Turn::new(f64::from(60 * side)).apply([650.0, 0.0]));
    let fills = [
        fill(empty(floor(), 24_000.0), 20, None, 0.0),
        fill(empty(floor(), 24_000.0), 3, None, 15.0),
        fill(empty(floor(), 0.0), 1000, None, 0.0),
        fill(empty(floor(), 24_000.0), 12, Some([-100.0, 80.5]), 0.0),
        fill(empty(hexagon.collect(), 22_000.0), 100, None, 8.0),
    ];
    assert!(fills.iter().all(|&fill| fill > 0.65), "{fills:?}");
}

#[test]
fn a_tight_fit_on_an_empty_floor_is_found() {
    let layers = [
        empty(rectangle(100.0, 100.0), 0.0),
        empty(rectangle(500.0, 200.0), 0.0),
    ];
    let turned = |ring: Ring| -> Ring {
        ring.iter()
            .map(|&point| Turn::new(-37.0).apply(point))
            .collect()
    };
    let fish = turned(rectangle(499.97, 199.97));
    let found = search(&question(&layers, &fish), Budget::new(0)).0.unwrap();
    assert_eq!(found.layer, 1);
    assert!(
        laid(&fish, found)
            .iter()
            .all(|&point| encloses(&layers[1].floor, point))
    );
    let too_long = turned(rectangle(500.1, 199.97));
    assert_eq!(
        search(&question(&layers, &too_long), Budget::new(13)),
        (None, 13)
    );
}

#[test]
fn an_interrupted_search_repeats_on_any_thread_count() {
    let mut random = Random::new(2);
    let pieces: Vec<_> = (0..8).map(|_| piece(16, &mut random)).collect();
    let layers = [empty(rectangle(900.0, 700.0), 12_000.0)];
    let asked = Question {
        ahead: &pieces[1..3],
        recent: &pieces[3..],
        ..question(&layers, &pieces[0])
    };
    let on = |threads, budget| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.unwrap().install(|| search(&asked, budget))
    };
    let efforts = [0, 40, 400].map(|looks| {
        let count = AtomicUsize::new(0);
        let interrupt = || count.fetch_add(1, Ordering::Relaxed) >= looks;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build();
        let cut = pool
            .unwrap()
            .install(|| search(&asked, Budget::new(u64::MAX).until(&interrupt)));
        assert_eq!(on(1, Budget::new(cut.1)), cut);
        cut.1
    });
    assert!(efforts[0] == 0 && efforts[1] < efforts[2], "{efforts:?}");
}

#[test]
fn degenerate_input_does_not_panic() {
    let rings = [
        Vec::new(),
        vec![[5.0, 5.0]; 4],
        vec![[0.0, 0.0], [9.0, 9.0], [f64::NAN, 3.0]],
        vec![[0.0, 0.0], [90.0, 70.0], [90.0, 0.0], [0.0, 30.0]],
        rectangle(80.0, 1e-9),
        rectangle(1e30, 1e30),
        rectangle(1e200, 1e-100),
        rectangle(300.0, 200.0),
    ];
    for (index, fish) in rings.iter().enumerate() {
        for floor in &rings {
            let others = &rings[index..(index + 2).min(rings.len())];
            let layers = [Layer {
                floor: floor.clone(),
                placed: others.to_vec(),
                overlap_left: -1.0,
            }];
            let asked = Question {
                ahead: others,
                ..question(&layers, fish)
            };
            let found = search(&asked, Budget::new(0)).0;
            assert!(found.is_none_or(|found| (found.x + found.y + found.angle).is_finite()));
        }
    }
    assert_eq!(search(&question(&[], &rings[7]), Budget::new(13)).0, None);
}
