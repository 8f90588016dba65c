//! What lies in, on and across a polygon.

use common::geometry::{distance_to_edge, nearest_share};

use super::{
    Bounds, BoxTree, Point, Work, along, bounds, cross, distance, dot, grown, minus, sides,
};

/// The area that an odd number of polygons surround.
pub(crate) struct Region {
    sides: Vec<[Point; 2]>,
    tree: BoxTree,
    pub(crate) bounds: Bounds,
}

impl Region {
    pub(crate) fn new(corners: &[Point], work: &Work) -> Self {
        Self::of_sides(sides(corners).collect(), work)
    }

    pub(crate) fn of_rings(rings: &[Vec<Point>], work: &Work) -> Self {
        Self::of_sides(rings.iter().flat_map(|ring| sides(ring)).collect(), work)
    }

    fn of_sides(sides: Vec<[Point; 2]>, work: &Work) -> Self {
        Self {
            tree: BoxTree::in_order(sides.iter().map(|&side| bounds(side)), work),
            bounds: bounds(sides.iter().map(|side| side[0])),
            sides,
        }
    }

    fn sides_near(&self, area: Bounds, slack: f64) -> impl Iterator<Item = [Point; 2]> {
        let found = self.tree.meeting(grown(area, slack));
        found.into_iter().map(|index| self.sides[index])
    }

    /// On the edge the answer may be either.
    pub(crate) fn contains(&self, [x, y]: Point) -> bool {
        let crossed = |[a, b]: &[Point; 2]| {
            (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
        };
        let ray = self.sides_near([[x, y], [f64::INFINITY, y]], 0.0);
        ray.filter(crossed).count() % 2 == 1
    }

    /// Whether its edge comes within `slack` of the point.
    pub(crate) fn borders(&self, point: Point, slack: f64) -> bool {
        (self.sides_near([point; 2], slack)).any(|side| distance_to_edge(point, side) <= slack)
    }

    /// Whether the point is inside, or at most `slack` outside.
    pub(crate) fn holds(&self, point: Point, slack: f64) -> bool {
        self.contains(point) || self.borders(point, slack)
    }

    /// Whether its edge comes within `slack` of the line.
    pub(crate) fn touches(&self, line: [Point; 2], slack: f64) -> bool {
        (self.sides_near(bounds(line), slack)).any(|side| gap(side, line) <= slack)
    }

    /// The stretches of a line, as shares of it, between the places where it crosses the edge or passes a corner.
    pub(crate) fn stretches(&self, line: [Point; 2], slack: f64) -> Vec<[f64; 2]> {
        let mut breaks = vec![0.0, 1.0];
        for side in self.sides_near(bounds(line), slack) {
            breaks.extend(crossing(line, side));
            if distance_to_edge(side[0], line) <= slack {
                breaks.push(nearest_share(line, side[0]));
            }
        }
        breaks.sort_by(f64::total_cmp);
        breaks.dedup();
        breaks.windows(2).map(|two| [two[0], two[1]]).collect()
    }

    /// The length of a polyline that it [holds](Self::holds).
    pub(crate) fn length_held(&self, points: &[Point], slack: f64) -> f64 {
        let held = |two: &[Point]| {
            let line = [two[0], two[1]];
            let stretches = self.stretches(line, slack).into_iter();
            let held = stretches.filter(|[a, b]| self.holds(along(line, (a + b) / 2.0), slack));
            held.map(|[a, b]| b - a).sum::<f64>() * distance(line[0], line[1])
        };
        points.windows(2).map(held).sum()
    }

    /// The pairs of sides of one polygon that meet though they do not follow each other, the earlier first.
    pub(crate) fn meeting_sides(&self, slack: f64) -> impl Iterator<Item = [usize; 2]> {
        let count = self.sides.len();
        (0..count).flat_map(move |first| {
            let side = self.sides[first];
            let near = self.tree.meeting(grown(bounds(side), slack)).into_iter();
            near.filter(move |&second| {
                second > first + 1
                    && second - first < count - 1
                    && gap(side, self.sides[second]) <= slack
            })
            .map(move |second| [first, second])
        })
    }
}

/// Where `line` crosses `other`, as a share of it.
fn crossing([a, b]: [Point; 2], [c, d]: [Point; 2]) -> Option<f64> {
    let (own, others, apart) = (minus(b, a), minus(d, c), minus(c, a));
    let turn = cross(own, others);
    let shares = [cross(apart, others) / turn, cross(apart, own) / turn];
    let is_slanted = turn * turn > 1e-20 * dot(own, own) * dot(others, others);
    (is_slanted && shares.iter().all(|share| (0.0..=1.0).contains(share))).then_some(shares[0])
}

fn gap(first: [Point; 2], second: [Point; 2]) -> f64 {
    if crossing(first, second).is_some() {
        return 0.0;
    }
    let ends = |line, [a, b]: [Point; 2]| distance_to_edge(a, line).min(distance_to_edge(b, line));
    ends(first, second).min(ends(second, first))
}
