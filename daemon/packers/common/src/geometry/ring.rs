//! Closed outlines.

use super::plane::*;

/// A closed outline whose first corner is not repeated.
pub type Ring = Vec<Point>;

#[inline]
pub fn edges(ring: &[Point]) -> impl Iterator<Item = Edge> + '_ {
    let ends = ring.iter().skip(1).chain(ring.first());
    ring.iter().zip(ends).map(|(&start, &end)| [start, end])
}

/// Positive for a counter-clockwise ring.
#[inline]
pub fn signed_area(ring: &[Point]) -> f64 {
    edges(ring).map(|[a, b]| bend(ring[0], a, b)).sum::<f64>() / 2.0
}

/// Whether `point` is inside `ring`. On the ring itself the answer may be either.
#[inline]
pub fn encloses(ring: &[Point], point: Point) -> bool {
    let passes_on_the_right = |&[a, b]: &[Point; 2]| {
        (a[1] > point[1]) != (b[1] > point[1]) && (bend(a, b, point) > 0.0) == (b[1] > a[1])
    };
    edges(ring).filter(passes_on_the_right).count() % 2 == 1
}

/// The ring without repeated corners, and those within `noise` of the line through their neighbours.
pub fn without_idle_corners(points: impl Iterator<Item = Point>, noise: f64) -> Ring {
    let is_idle = |a, b, c| bend(a, b, c).abs() <= noise * distance(c, a);
    let mut ring = Ring::new();
    for point in points {
        while matches!(ring[..], [.., a, b] if is_idle(a, b, point)) {
            ring.pop();
        }
        if ring.last() != Some(&point) {
            ring.push(point);
        }
    }
    let mut rest = &ring[..];
    loop {
        rest = match *rest {
            [first, .., a, b] if is_idle(a, b, first) => &rest[..rest.len() - 1],
            [a, b, .., last] if is_idle(last, a, b) => &rest[1..],
            _ => return rest.to_vec(),
        };
    }
}

/// Moves each corner so that its edges move outwards by `margin`, or by less at a sharp one.
pub fn mitred(ring: &[Point], margin: f64) -> Ring {
    let normals: Vec<Point> = edges(ring).map(outward).collect();
    let moved = |(corner, [before, after]): (&Point, [Point; 2])| {
        let reach = margin / (1.0 + dot(before, after)).max(0.1);
        plus(*corner, times(plus(before, after), reach))
    };
    let corners = ring.iter().cycle().skip(1);
    corners.zip(edges(&normals)).map(moved).collect()
}

pub fn perimeter(ring: &[Point]) -> f64 {
    edges(ring).map(|[a, b]| distance(a, b)).sum()
}

pub fn centroid(ring: &[Point]) -> Point {
    let moment = edges(ring).fold([0.0; 2], |sum, [a, b]| {
        let corners = plus(minus(a, ring[0]), minus(b, ring[0]));
        plus(sum, times(corners, bend(ring[0], a, b)))
    });
    plus(ring[0], times(moment, 1.0 / (6.0 * signed_area(ring))))
}

/// Counter-clockwise from the leftmost point, by Andrew's monotone chain.
pub fn convex_hull(mut points: Vec<Point>) -> Ring {
    points.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let mut hull = left_turning(points.iter().copied());
    hull.extend(left_turning(points.into_iter().rev()));
    hull
}

/// Those of the points at which a string around them turns left, without the last.
pub fn left_turning(points: impl Iterator<Item = Point>) -> Ring {
    let mut chain = Ring::new();
    for point in points {
        while matches!(chain[..], [.., a, b] if bend(a, b, point) <= 0.0) {
            chain.pop();
        }
        chain.push(point);
    }
    chain.pop();
    chain
}
