//! True outlines, as drawings hold them: lines, arcs and curves.

mod affine;
pub(crate) mod boolean;
mod boxes;
mod flatten;
mod region;

use std::f64::consts::FRAC_PI_2;

use serde::{Deserialize, Serialize};

pub(crate) use affine::Affine;
pub(crate) use boxes::{BoxTree, Work, grown};
pub(crate) use common::geometry::{
    Point, along, cross, distance, dot, edges as sides, minus, signed_area,
};
pub(crate) use flatten::{Fit, polygon, polyline};
pub(crate) use region::Region;

/// The lower left and upper right corner of a box.
pub(crate) type Bounds = [Point; 2];
/// Curves that close on themselves, each beginning where the last one ends.
pub(crate) type Ring = Vec<Curve>;

/// The highest degree of a spline.
pub(crate) const MAX_DEGREE: usize = 11;

/// A rational Bézier curve, as control points `[x, y, weight]`. Lines, arcs, ellipses and splines
/// all have this form, which any affine map keeps, and it lies in the hull of its points.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<[f64; 3]>")]
pub(crate) struct Curve(Vec<[f64; 3]>);

impl TryFrom<Vec<[f64; 3]>> for Curve {
    type Error = String;

    fn try_from(points: Vec<[f64; 3]>) -> Result<Self, String> {
        let sound = |point: &[f64; 3]| point.iter().all(|n| n.is_finite()) && point[2] > 0.0;
        match (2..=MAX_DEGREE + 1).contains(&points.len()) && points.iter().all(sound) {
            true => Ok(Self(points)),
            false => Err(format!(
                "a curve needs 2 to {} finite control points with weights above 0",
                MAX_DEGREE + 1
            )),
        }
    }
}

impl Curve {
    pub(crate) fn bezier<const N: usize>(points: [Point; N]) -> Self {
        const { assert!(N >= 2) };
        Self(points.iter().map(|&[x, y]| [x, y, 1.0]).collect())
    }

    /// The unit circle from the angle `start` on through `sweep`, seen through `ellipse`.
    pub(crate) fn arc(ellipse: Affine, start: f64, sweep: f64) -> Vec<Self> {
        let pieces = (sweep.abs() / FRAC_PI_2 - 1e-6).ceil().clamp(1.0, 4.0);
        let half = sweep / pieces / 2.0;
        let control = |angle: f64, weight: f64| {
            let [x, y] = ellipse.apply([angle.cos() / weight, angle.sin() / weight]);
            [x, y, weight]
        };
        let piece = |index: u8| {
            let middle = start + half * f64::from(2 * index + 1);
            Self(vec![
                control(middle - half, 1.0),
                control(middle, half.cos()),
                control(middle + half, 1.0),
            ])
        };
        (0..pieces as u8).map(piece).collect()
    }

    /// A circular arc or a line, as a DXF polyline has it: `bulge` is the tangent of a quarter of its sweep.
    pub(crate) fn bulged(from: Point, to: Point, bulge: f64) -> Vec<Self> {
        // Flatter than this, the far centre would lose more precision than the line does.
        if bulge.abs() < 1e-7 {
            return vec![Self::bezier([from, to])];
        }
        let ([dx, dy], rise) = (minus(to, from), (1.0 / bulge - bulge) / 4.0);
        let centre = [
            from[0] + dx / 2.0 - dy * rise,
            from[1] + dy / 2.0 + dx * rise,
        ];
        let [x, y] = minus(from, centre);
        Self::arc(
            Affine([x, y, -y, x, centre[0], centre[1]]),
            0.0,
            4.0 * bulge.atan(),
        )
    }

    /// The inverse of [`Curve::bulged`], if it is a line or a circular arc.
    pub(crate) fn bulge(&self) -> Option<f64> {
        let [[.., first], [x, y, weight], [.., last]] = self.0[..] else {
            return (self.0.len() == 2).then_some(0.0);
        };
        let legs = [minus([x, y], self.start()), minus(self.end(), [x, y])];
        let turn = cross(legs[0], legs[1]).atan2(dot(legs[0], legs[1]));
        let close = |a: f64, b: f64| (a - b).abs() <= 1e-7 * a.abs();
        let circular = close(dot(legs[0], legs[0]), dot(legs[1], legs[1]))
            && close(weight / (first * last).sqrt(), (turn / 2.0).cos());
        circular.then(|| (turn / 4.0).tan())
    }

    pub(crate) fn points(&self) -> impl ExactSizeIterator<Item = Point> {
        self.0.iter().map(|&[x, y, _]| [x, y])
    }

    pub(crate) fn is_polynomial(&self) -> bool {
        self.0.iter().all(|point| point[2] == self.0[0][2])
    }

    pub(crate) fn start(&self) -> Point {
        [self.0[0][0], self.0[0][1]]
    }

    pub(crate) fn end(&self) -> Point {
        let [x, y, _] = self.0[self.0.len() - 1];
        [x, y]
    }

    pub(crate) fn is_straight(&self) -> bool {
        self.0.len() == 2
    }

    /// Moves its start a little. A circular arc stays one.
    pub(crate) fn start_at(&mut self, [x, y]: Point) {
        let moves = distance(self.start(), [x, y]) > 1e-9;
        let arc = self.bulge().filter(|&bulge| moves && bulge != 0.0);
        if let Some(Ok([arc])) =
            arc.map(|bulge| <[Self; 1]>::try_from(Self::bulged([x, y], self.end(), bulge)))
        {
            *self = arc;
        }
        self.0[0] = [x, y, self.0[0][2]];
    }

    pub(crate) fn map(&mut self, change: impl Fn(Point) -> Point) {
        for point in &mut self.0 {
            [point[0], point[1]] = change([point[0], point[1]]);
        }
    }

    /// The stretch between two parameters, which run from 0 to 1.
    pub(crate) fn between(&self, from: f64, to: f64) -> Self {
        let mut curve = self.clone();
        if to < 1.0 {
            [curve, _] = curve.split(to);
        }
        if from > 0.0 {
            [_, curve] = curve.split(from / to);
        }
        curve
    }

    fn split(&self, share: f64) -> [Self; 2] {
        let (mut row, mut first, mut second) = (self.0.clone(), Vec::new(), Vec::new());
        while let (Some(&start), Some(&end)) = (row.first(), row.last()) {
            first.push(start);
            second.insert(0, end);
            row = row
                .windows(2)
                .map(|pair| blend(pair[0], pair[1], share))
                .collect();
        }
        [Self(first), Self(second)]
    }
}

/// Turns a run of curves to go the other way.
pub(crate) fn reverse(curves: &mut [Curve]) {
    curves.reverse();
    curves.iter_mut().for_each(|curve| curve.0.reverse());
}

/// The weighted point at `share` of the way from `a` to `b`.
pub(crate) fn blend(a: [f64; 3], b: [f64; 3], share: f64) -> [f64; 3] {
    let weight = a[2] * (1.0 - share) + b[2] * share;
    let towards = b[2] * share / weight;
    [
        a[0] + (b[0] - a[0]) * towards,
        a[1] + (b[1] - a[1]) * towards,
        weight,
    ]
}

/// A polygon as a ring of lines.
pub(crate) fn straight(corners: &[Point]) -> Ring {
    let sides = sides(corners).filter(|[a, b]| a != b);
    sides.map(Curve::bezier).collect()
}

pub(crate) fn transform(curves: &mut [Curve], place: Affine) {
    for curve in curves {
        curve.map(|point| place.apply(point));
    }
}

pub(crate) fn bounds(points: impl IntoIterator<Item = Point>) -> Bounds {
    let around = common::geometry::Bounds::around(points);
    [around.low, around.high]
}
