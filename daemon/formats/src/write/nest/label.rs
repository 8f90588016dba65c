//! A part's name, where it fits on the part.

use crate::contour::{Affine, Point, bounds, sides};
use crate::figure::{CAPITAL_HEIGHT, LETTER_WIDTH, Text};

/// The lines across a part on which a label is tried.
const LINES: u8 = 11;
/// The largest font size, as a share of the material's width.
const LARGEST: f64 = 0.025;

/// Along x or y, whichever lets it be larger. `polygons` are the outline and its holes.
pub(super) fn within(polygons: &[Vec<Point>], name: &str, material_width: f64) -> Option<Text> {
    let [low, high] = bounds(polygons.first()?.iter().copied());
    let letters = 1.25 * LETTER_WIDTH * name.chars().count().max(1) as f64;
    let mut best: Option<(f64, f64, Point, usize)> = None;
    for (axis, line) in [0, 1]
        .into_iter()
        .flat_map(|axis| (0..LINES).map(move |line| (axis, line)))
    {
        let share = (f64::from(line) + 0.5) / f64::from(LINES);
        let level = low[1 - axis] + (high[1 - axis] - low[1 - axis]) * share;
        let longest = spans(polygons, axis, level)
            .into_iter()
            .max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
        let Some([from, to]) = longest else { continue };
        let middle = (from + to) / 2.0;
        let clear = |at: f64| {
            let around = spans(polygons, 1 - axis, at)
                .into_iter()
                .find(|[a, b]| (*a..=*b).contains(&level));
            around.map_or(0.0, |[a, b]| (level - a).min(b - level))
        };
        let mut size = ((to - from) / letters).min(LARGEST * material_width);
        size = [-0.4, 0.0, 0.4]
            .map(|end| 1.6 * clear(middle + end * size * letters))
            .into_iter()
            .fold(size, f64::min);
        // Of equal sizes, the one nearest the middle, and upright.
        let merit = size * (1.0 - 0.1 * (share - 0.5).abs() - 0.15 * axis as f64);
        if merit > best.map_or(0.0, |best| best.0) {
            best = Some((
                merit,
                size,
                if axis == 0 {
                    [middle, level]
                } else {
                    [level, middle]
                },
                axis,
            ));
        }
    }
    let (_, size, at, axis) = best?;
    let place = Affine::shift([0.0, -CAPITAL_HEIGHT / 2.0])
        .then(Affine::scale(size, size))
        .then(Affine::turn(90.0 * axis as f64))
        .then(Affine::shift(at));
    Some(Text::plain(name.into(), place, 0.5))
}

/// The stretches along `axis` that lie on the part, where the other coordinate is `level`.
fn spans(polygons: &[Vec<Point>], axis: usize, level: f64) -> Vec<[f64; 2]> {
    let other = 1 - axis;
    let crossing = |[a, b]: [Point; 2]| {
        let share = (level - a[other]) / (b[other] - a[other]);
        ((a[other] > level) != (b[other] > level)).then_some(a[axis] + share * (b[axis] - a[axis]))
    };
    let mut crossings: Vec<_> = polygons
        .iter()
        .flat_map(|ring| sides(ring))
        .filter_map(crossing)
        .collect();
    crossings.sort_by(f64::total_cmp);
    crossings.as_chunks().0.to_vec()
}
