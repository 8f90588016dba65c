//! Measures and simplifies outlines.

use common::geometry::{Point, Ring, along, bend, distance, distance_to_edge, edges, signed_area};

/// Bounds in millimetres, beyond any real outline, that keep every number of the search finite.
const FARTHEST: f64 = 1e9;
const LEAST_AREA: f64 = 1e-9;

/// The outline counter-clockwise and without repeated points, unless it is out of those bounds.
pub(super) fn tidied(points: &[Point]) -> Option<Ring> {
    let distinct = edges(points).filter(|[a, b]| a != b);
    let mut ring: Ring = distinct.map(|[a, _]| a).collect();
    let area = signed_area(&ring);
    if area < 0.0 {
        ring.reverse();
    }
    let is_near = ring.as_flattened().iter().all(|part| part.abs() < FARTHEST);
    (is_near && area.abs() > LEAST_AREA).then_some(ring)
}

pub(super) fn distance_to_ring(point: Point, ring: &[Point]) -> f64 {
    let distances = edges(ring).map(|edge| distance_to_edge(point, edge));
    distances.fold(f64::INFINITY, f64::min)
}

/// The index and size of the first largest number.
pub(super) fn largest(numbers: impl Iterator<Item = f64>) -> (usize, f64) {
    let larger = |best: (usize, f64), next: (usize, f64)| if next.1 > best.1 { next } else { best };
    numbers.enumerate().fold((0, f64::NEG_INFINITY), larger)
}

/// The indices of two corners about as far apart as any.
pub(super) fn ends(ring: &[Point]) -> [usize; 2] {
    let farthest = |from: usize| largest(ring.iter().map(|&to| distance(ring[from], to))).0;
    let first = farthest(farthest(0));
    [first, farthest(first)]
}

/// Keeps the corners that matter most: up to `most`, or until the rest are within `tolerance`.
pub(super) fn simplified(ring: &[Point], most: usize, tolerance: f64) -> Ring {
    struct Stretch {
        from: usize,
        to: usize,
        farthest: usize,
        error: f64,
    }
    let corner = |index: usize| ring[index % ring.len()];
    let stretch = |from: usize, to: usize| {
        let chord = [corner(from), corner(to)];
        let (at, error) = largest((from + 1..to).map(|at| distance_to_edge(corner(at), chord)));
        Stretch {
            from,
            to,
            farthest: from + 1 + at,
            error,
        }
    };
    let [a, b] = ends(ring);
    let (a, b) = (a.min(b), a.max(b));
    let mut stretches = vec![stretch(a, b), stretch(b, a + ring.len())];
    while stretches.len() < most {
        let (worst, error) = largest(stretches.iter().map(|stretch| stretch.error));
        if error <= 0.0 || (error <= tolerance && stretches.len() >= 4) {
            break;
        }
        let Stretch {
            from, to, farthest, ..
        } = stretches[worst];
        stretches[worst] = stretch(from, farthest);
        stretches.insert(worst + 1, stretch(farthest, to));
    }
    stretches.iter().map(|kept| corner(kept.from)).collect()
}

/// The part of `ring` to the left of the line from `a` to `b`, or on it.
pub(super) fn clipped(ring: &[Point], [a, b]: [Point; 2]) -> Ring {
    let mut kept = Ring::with_capacity(ring.len() + 1);
    for [from, to] in edges(ring) {
        let (before, after) = (bend(a, b, from), bend(a, b, to));
        if before >= 0.0 {
            kept.push(from);
        }
        if (before >= 0.0) != (after >= 0.0) {
            kept.push(along([from, to], before / (before - after)));
        }
    }
    kept
}
