//! Which outlines are holes in which.

use packers::Invalid;

use crate::contour::{Point, bounds, sides};

/// How many corners of a hole are tried against its outline. The nester checks the rest.
const SAMPLED_CORNERS: usize = 16;
/// The most boxes and sides that are compared, which is a few seconds' work.
const MAX_COMPARISONS: usize = 500_000_000;

struct Outline<'a> {
    corners: &'a [Point],
    low: Point,
    high: Point,
}

impl Outline<'_> {
    fn holds(&self, inner: &Self, compared: &mut usize) -> bool {
        if (0..2)
            .any(|axis| inner.low[axis] <= self.low[axis] || self.high[axis] <= inner.high[axis])
        {
            return false;
        }
        let is_level =
            |[a, b]: &[Point; 2]| a[1].min(b[1]) <= inner.high[1] && inner.low[1] <= a[1].max(b[1]);
        let level: Vec<_> = sides(self.corners).filter(is_level).collect();
        *compared += self.corners.len();
        let inside = |&[x, y]: &Point| {
            let crossed = |[a, b]: &&[Point; 2]| {
                (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
            };
            *compared += level.len();
            level.iter().filter(crossed).count() % 2 == 1
        };
        let step = inner.corners.len().div_ceil(SAMPLED_CORNERS);
        inner.corners.iter().step_by(step).all(inside)
    }
}

/// For each polygon, the part in which it is a hole. One inside a hole is a part again.
pub(super) fn owners<'a>(
    polygons: impl Iterator<Item = &'a [Point]>,
) -> Result<Vec<Option<usize>>, Invalid> {
    let outline = |corners: &'a [Point]| {
        let [low, high] = bounds(corners.iter().copied());
        Outline { corners, low, high }
    };
    let outlines: Vec<_> = polygons.map(outline).collect();
    let axis = usize::from(crowding(&outlines, 1) < crowding(&outlines, 0));
    let mut in_order: Vec<_> = (0..outlines.len()).collect();
    in_order.sort_by(|&a, &b| outlines[a].low[axis].total_cmp(&outlines[b].low[axis]));
    let (mut owners, mut open, mut compared) = (vec![None; outlines.len()], Vec::<usize>::new(), 0);
    for index in in_order {
        compared += open.len();
        if compared > MAX_COMPARISONS {
            let cause = "has too many outlines within each other's bounds to tell parts from holes";
            return Err(Invalid::new("drawing", cause));
        }
        open.retain(|&other| outlines[other].high[axis] > outlines[index].low[axis]);
        // Of those around it, the innermost begins last.
        let around = open
            .iter()
            .rfind(|&&other| outlines[other].holds(&outlines[index], &mut compared));
        owners[index] = around.copied().filter(|&other| owners[other].is_none());
        open.push(index);
    }
    Ok(owners)
}

/// How many outlines a sweep along this axis has in hand at a time.
fn crowding(outlines: &[Outline], axis: usize) -> f64 {
    let [low, high] = bounds(
        outlines
            .iter()
            .flat_map(|outline| [outline.low, outline.high]),
    );
    let extents = outlines
        .iter()
        .map(|outline| outline.high[axis] - outline.low[axis]);
    extents.sum::<f64>() / (high[axis] - low[axis])
}
