//! Unions, differences and intersections of polygons.

pub(crate) use common::geometry::convex_hull;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;

use super::{Bounds, BoxTree, Point, Work, bounds, distance, minus, sides, signed_area};

pub(crate) type Polygon = Vec<Point>;
/// An outline, counter-clockwise, and then its holes.
pub(crate) type Area = Vec<Polygon>;

/// What a pair of sides that may cross costs, in comparisons.
const COST_OF_PAIR: usize = 40;

/// Combines polygons as long as the work stays below a limit. Past it, every result is empty.
#[derive(Clone, Copy)]
pub(crate) struct Boolean<'a> {
    pub(crate) work: &'a Work,
    pub(crate) limit: usize,
}

impl Boolean<'_> {
    pub(crate) fn union(self, first: &[Polygon], second: &[Polygon]) -> Vec<Area> {
        self.combine(first, second, OverlayRule::Union, FillRule::NonZero)
    }

    pub(crate) fn difference(self, first: &[Polygon], second: &[Polygon]) -> Vec<Area> {
        self.combine(first, second, OverlayRule::Difference, FillRule::NonZero)
    }

    pub(crate) fn intersection(self, first: &[Polygon], second: &[Polygon]) -> Vec<Area> {
        self.combine(first, second, OverlayRule::Intersect, FillRule::NonZero)
    }

    /// What an odd number of the polygons surround. The other operations take all that any one winds round.
    pub(crate) fn even_odd(self, polygons: &[Polygon]) -> Vec<Area> {
        self.combine(polygons, &[], OverlayRule::Union, FillRule::EvenOdd)
    }

    /// The polygons with `margin` added all round.
    pub(crate) fn widened(self, polygons: &[Polygon], margin: f64) -> Vec<Area> {
        let sides = polygons.iter().flat_map(|polygon| sides(polygon));
        let bands: Vec<_> = sides.map(|side| band(side, margin)).collect();
        self.union(polygons, &bands)
    }

    fn combine(
        self,
        first: &[Polygon],
        second: &[Polygon],
        rule: OverlayRule,
        fill: FillRule,
    ) -> Vec<Area> {
        // Many lines that all cross each other would take all memory, so the pairs are counted first.
        let all = first.iter().chain(second);
        let boxes: Vec<_> = all.flat_map(|ring| sides(ring)).map(bounds).collect();
        let tree = BoxTree::new(boxes.iter().copied(), self.work);
        for area in boxes {
            self.work.add(COST_OF_PAIR * tree.meeting(area).len());
            if self.work.done() > self.limit {
                return Vec::new();
            }
        }
        (first.to_vec()).overlay_as::<i64>(&second.to_vec(), rule, fill)
    }
}

/// The rectangle, counter-clockwise, that reaches `margin` past a line on every side.
pub(crate) fn band([from, to]: [Point; 2], margin: f64) -> Polygon {
    let length = distance(from, to);
    let [x, y] = match length > 0.0 {
        true => minus(to, from).map(|n| n / length * margin),
        false => [margin, 0.0],
    };
    vec![
        [from[0] - x + y, from[1] - y - x],
        [to[0] + x + y, to[1] + y - x],
        [to[0] + x - y, to[1] + y + x],
        [from[0] - x - y, from[1] - y + x],
    ]
}

pub(crate) fn rectangle([low, high]: Bounds) -> Polygon {
    vec![low, [high[0], low[1]], high, [low[0], high[1]]]
}

pub(crate) fn size_of(areas: &[Area]) -> f64 {
    areas.iter().flatten().map(|ring| signed_area(ring)).sum()
}

pub(crate) fn largest_outline(areas: Vec<Area>) -> Option<Polygon> {
    let outlines = areas.into_iter().filter_map(|area| area.into_iter().next());
    outlines.max_by(|a, b| signed_area(a).total_cmp(&signed_area(b)))
}
