//! SVG's path data as curves.

use std::f64::consts::TAU;

use svgtypes::{PathParser, PathSegment};

use crate::contour::{Affine, Curve, Point, cross, dot, minus};
use crate::read::drawing::sketch::Tally;

/// One run of curves for each subpath.
pub(super) fn strokes(data: &str) -> Result<Vec<Vec<Curve>>, String> {
    let (mut strokes, mut curves) = (Vec::new(), Vec::new());
    let (mut pen, mut start) = ([0.0; 2], [0.0; 2]);
    // The last control point of the curve before, if that was a cubic or a quadratic.
    let (mut cubic, mut quadratic) = (None, None);
    let mut segments = Tally::default();
    for segment in PathParser::from(data) {
        segments.add_curves(1)?;
        let segment = segment.map_err(|why| why.to_string())?;
        let at = move |absolute: bool, x: f64, y: f64| {
            if absolute {
                [x, y]
            } else {
                [pen[0] + x, pen[1] + y]
            }
        };
        let mirrored = move |control: Option<Point>| {
            control.map_or(pen, |[x, y]| [2.0 * pen[0] - x, 2.0 * pen[1] - y])
        };
        let (after_cubic, after_quadratic) = (mirrored(cubic.take()), mirrored(quadratic.take()));
        let curve = match segment {
            PathSegment::MoveTo { abs, x, y } => {
                strokes.push(std::mem::take(&mut curves));
                (pen, start) = (at(abs, x, y), at(abs, x, y));
                continue;
            }
            PathSegment::ClosePath { .. } => {
                curves.push(Curve::bezier([pen, start]));
                strokes.push(std::mem::take(&mut curves));
                pen = start;
                continue;
            }
            PathSegment::EllipticalArc {
                abs,
                rx,
                ry,
                x_axis_rotation,
                large_arc,
                sweep,
                x,
                y,
            } => {
                curves.extend(arc(
                    [pen, at(abs, x, y)],
                    [rx.abs(), ry.abs()],
                    x_axis_rotation,
                    large_arc,
                    sweep,
                ));
                pen = at(abs, x, y);
                continue;
            }
            PathSegment::LineTo { abs, x, y } => Curve::bezier([pen, at(abs, x, y)]),
            PathSegment::HorizontalLineTo { abs, x } => {
                Curve::bezier([pen, [at(abs, x, 0.0)[0], pen[1]]])
            }
            PathSegment::VerticalLineTo { abs, y } => {
                Curve::bezier([pen, [pen[0], at(abs, 0.0, y)[1]]])
            }
            PathSegment::CurveTo {
                abs,
                x1,
                y1,
                x2,
                y2,
                x,
                y,
            } => Curve::bezier([
                pen,
                at(abs, x1, y1),
                *cubic.insert(at(abs, x2, y2)),
                at(abs, x, y),
            ]),
            PathSegment::SmoothCurveTo { abs, x2, y2, x, y } => Curve::bezier([
                pen,
                after_cubic,
                *cubic.insert(at(abs, x2, y2)),
                at(abs, x, y),
            ]),
            PathSegment::Quadratic { abs, x1, y1, x, y } => {
                Curve::bezier([pen, *quadratic.insert(at(abs, x1, y1)), at(abs, x, y)])
            }
            PathSegment::SmoothQuadratic { abs, x, y } => {
                Curve::bezier([pen, *quadratic.insert(after_quadratic), at(abs, x, y)])
            }
        };
        pen = curve.end();
        curves.push(curve);
    }
    strokes.push(curves);
    Ok(strokes)
}

/// Works where the ellipse is the unit circle, with the middle of the chord at the origin.
fn arc(
    [from, to]: [Point; 2],
    radii: Point,
    degrees: f64,
    large: bool,
    forward: bool,
) -> Vec<Curve> {
    if radii.contains(&0.0) || from == to {
        return vec![Curve::bezier([from, to])];
    }
    let half = Affine::turn(-degrees)
        .then(Affine::scale(0.5 / radii[0], 0.5 / radii[1]))
        .apply(minus(to, from));
    // Radii that are too small to span the chord grow until they do.
    let growth = dot(half, half).sqrt().max(1.0);
    let half = half.map(|n| n / growth);
    // The root of a half circle's rounding error would move its centre visibly.
    let squared = Some(1.0 / dot(half, half) - 1.0)
        .filter(|&squared| squared > 1e-12)
        .unwrap_or(0.0);
    let rise = squared.sqrt() * if large == forward { -1.0 } else { 1.0 };
    let centre = [-half[1] * rise, half[0] * rise];
    let (first, last) = (minus(half.map(|n| -n), centre), minus(half, centre));
    let sweep = cross(first, last).atan2(dot(first, last)).rem_euclid(TAU)
        - if forward { 0.0 } else { TAU };
    let ellipse = Affine::shift(centre)
        .then(Affine::scale(radii[0] * growth, radii[1] * growth))
        .then(Affine::turn(degrees))
        .then(Affine::shift([
            (from[0] + to[0]) / 2.0,
            (from[1] + to[1]) / 2.0,
        ]));
    Curve::arc(ellipse, first[1].atan2(first[0]), sweep)
}
