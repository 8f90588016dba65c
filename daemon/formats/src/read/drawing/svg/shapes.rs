//! SVG's shapes as curves.

use std::f64::consts::{FRAC_PI_2, SQRT_2, TAU};

use roxmltree::Node;

use super::path;
use super::viewport::{length, pair};
use crate::contour::{Affine, Curve, Point};

/// The runs of curves that an element draws; none if it is no shape.
pub(super) fn strokes(node: Node, viewport: Point) -> Result<Vec<Vec<Curve>>, String> {
    let pair = |names| pair(node, names, viewport);
    let radii = || {
        let (x, y) = (
            length(node, "rx", viewport[0])?,
            length(node, "ry", viewport[1])?,
        );
        Ok::<_, String>([x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0)])
    };
    let whole =
        |radii: Point| Ok::<_, String>(Curve::arc(ellipse(pair(["cx", "cy"])?, radii), 0.0, TAU));
    let points = node
        .attribute("points")
        .map(str::trim)
        .filter(|points| !points.is_empty());
    let listed = |close: &str| match points {
        Some(points) => {
            path::strokes(&format!("M{points}{close}")).map_err(|why| format!("points: {why}"))
        }
        None => Ok(Vec::new()),
    };
    Ok(match node.tag_name().name() {
        "path" => path::strokes(node.attribute("d").unwrap_or_default())
            .map_err(|why| format!("d: {why}"))?,
        "polygon" => listed("Z")?,
        "polyline" => listed("")?,
        "line" => vec![vec![Curve::bezier([
            pair(["x1", "y1"])?,
            pair(["x2", "y2"])?,
        ])]],
        "circle" => vec![whole(
            [length(node, "r", viewport[0].hypot(viewport[1]) / SQRT_2)?.unwrap_or(0.0); 2],
        )?],
        "ellipse" => vec![whole(radii()?)?],
        "rect" => vec![rectangle(
            pair(["x", "y"])?,
            pair(["width", "height"])?,
            radii()?,
        )],
        _ => Vec::new(),
    })
}

fn ellipse(centre: Point, [x, y]: Point) -> Affine {
    Affine::scale(x, y).then(Affine::shift(centre))
}

fn rectangle([left, top]: Point, [width, height]: Point, radii: Point) -> Vec<Curve> {
    if width <= 0.0 || height <= 0.0 {
        return Vec::new();
    }
    let [x, y] = match radii[0] > 0.0 && radii[1] > 0.0 {
        true => [radii[0].min(width / 2.0), radii[1].min(height / 2.0)],
        false => [0.0; 2],
    };
    let (left, right, top, bottom) = (left + x, left + width - x, top + y, top + height - y);
    let centres = [[left, top], [right, top], [right, bottom], [left, bottom]];
    let corner = |(centre, quarter): (Point, u8)| {
        Curve::arc(
            ellipse(centre, [x, y]),
            f64::from(quarter) * FRAC_PI_2,
            FRAC_PI_2,
        )
    };
    let corners: Vec<_> = centres.into_iter().zip(2..).flat_map(corner).collect();
    let with_side = |index: usize| {
        [
            corners[index].clone(),
            Curve::bezier([corners[index].end(), corners[(index + 1) % 4].start()]),
        ]
    };
    (0..4).flat_map(with_side).collect()
}
