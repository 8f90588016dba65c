//! Splines as Bézier curves.

use crate::contour::{Curve, MAX_DEGREE, Point, blend, distance, minus};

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

/// The cubic spline through fit points that AutoCAD draws: its parameter runs with the chords, and an
/// end with no tangent has no curvature. A tangent of zero is none.
pub(super) fn through(mut points: Vec<Point>, tangents: [Point; 2], is_closed: bool) -> Vec<Curve> {
    // A closed one is solved as a longer open one, whose ends have no effect this far away.
    const OVERLAP: usize = 24;
    points.dedup_by(|a, b| distance(*a, *b) < 1e-9);
    if is_closed && points.len() > 2 {
        if distance(points[0], points[points.len() - 1]) < 1e-9 {
            points.pop();
        }
        let count = points.len();
        let around =
            (0..=count + 2 * OVERLAP).map(|index| points[(index + OVERLAP * (count - 1)) % count]);
        let longer = through(around.collect(), [[0.0; 2]; 2], false);
        return longer.into_iter().skip(OVERLAP).take(count).collect();
    }
    let steps: Vec<_> = points
        .windows(2)
        .map(|two| distance(two[0], two[1]))
        .collect();
    let Some(last) = steps.len().checked_sub(1) else {
        return Vec::new();
    };
    let slope = |span: usize| minus(points[span + 1], points[span]).map(|n| n / steps[span]);
    // The equation for each point's derivative: the factors of the one before, itself and the next.
    let row = |index: usize| {
        if index > 0 && index <= last {
            let (before, after) = (steps[index - 1], steps[index]);
            let sum = [0, 1]
                .map(|axis| 3.0 * (after * slope(index - 1)[axis] + before * slope(index)[axis]));
            return ([after, 2.0 * (before + after), before], sum);
        }
        let (is_end, tangent) = (f64::from(index > 0), tangents[index.min(1)]);
        match distance(tangent, [0.0; 2]) {
            0.0 => (
                [is_end, 2.0, 1.0 - is_end],
                slope(index.min(last)).map(|n| 3.0 * n),
            ),
            length => ([0.0, 1.0, 0.0], tangent.map(|n| n / length)),
        }
    };
    let mut reduced: Vec<(f64, Point)> = Vec::new();
    for ([before, own, next], sum) in (0..points.len()).map(row) {
        let (factor, known) = reduced.last().copied().unwrap_or_default();
        let pivot = own - before * factor;
        reduced.push((
            next / pivot,
            [0, 1].map(|axis| (sum[axis] - before * known[axis]) / pivot),
        ));
    }
    for index in (0..=last).rev() {
        let ((factor, own), next) = (reduced[index], reduced[index + 1].1);
        reduced[index].1 = minus(own, next.map(|n| n * factor));
    }
    let handle =
        |index: usize, reach: f64| minus(points[index], reduced[index].1.map(|n| -n * reach / 3.0));
    let span = |at: usize| {
        Curve::bezier([
            points[at],
            handle(at, steps[at]),
            handle(at + 1, -steps[at]),
            points[at + 1],
        ])
    };
    (0..=last).map(span).collect()
}
