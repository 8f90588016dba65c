//! A B-spline as Bézier curves.

use crate::contour::{Curve, MAX_DEGREE, blend};

/// One curve for each span of knots. The points are `[x, y, weight]`.
pub(super) fn curves(
    degree: usize,
    points: &[[f64; 3]],
    knots: &[f64],
) -> Result<Vec<Curve>, String> {
    if !(1..=MAX_DEGREE).contains(&degree) {
        return Err(format!("its degree must be from 1 to {MAX_DEGREE}"));
    }
    if points.len() <= degree || knots.len() != points.len() + degree + 1 || !knots.is_sorted() {
        return Err("its knots do not suit its control points".into());
    }
    // De Boor's algorithm with `late` of its parameters at the span's end gives that Bézier point.
    let bezier_point = |span: usize, late: usize| {
        let mut row = points[span - degree..=span].to_vec();
        for level in 1..=degree {
            let at = knots[span + usize::from(level <= late)];
            for index in (level..=degree).rev() {
                let (from, to) = (
                    knots[span - degree + index],
                    knots[span + 1 + index - level],
                );
                row[index] = blend(row[index - 1], row[index], (at - from) / (to - from));
            }
        }
        row[degree]
    };
    (degree..points.len())
        .filter(|&span| knots[span] < knots[span + 1])
        .map(|span| {
            (0..=degree)
                .map(|late| bezier_point(span, late))
                .collect::<Vec<_>>()
                .try_into()
        })
        .collect()
}
