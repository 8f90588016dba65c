//! DXF's entities as curves. The numbers are the group codes of Autodesk's DXF reference.

use std::f64::consts::TAU;

use encoding_rs::Encoding;

use super::entry::Entry;
use crate::contour::{Affine, Curve, Point};
use crate::figure::Text;
use crate::read::drawing::sketch::Tally;
use crate::read::drawing::spline;

pub(super) enum Content {
    /// With the map from their own axes to the drawing's.
    Curves(Vec<Curve>, Affine),
    /// The rings of a filled area, likewise.
    Fill(Vec<Vec<Curve>>, Affine),
    /// A spline that gives only the points that it passes through.
    Fitted(Vec<Curve>),
    Text(Vec<Text>),
    /// With the far end of a garment's notch, if it gives a depth and an angle.
    Point(Point, Option<Point>),
    Insert(Box<Insert>),
    /// What the note calls it.
    Skipped(&'static str),
}

/// An array of copies of a block.
pub(super) struct Insert {
    pub(super) block: String,
    pub(super) scale: Affine,
    /// Columns and rows.
    pub(super) counts: [u32; 2],
    pub(super) spacing: Point,
    /// Of the whole array.
    pub(super) place: Affine,
}

pub(super) const NO_CURVE: Content = Content::Skipped("entities that are no lines or curves");

/// For all but texts and hatches.
pub(super) fn content(entry: &Entry, code_page: &'static Encoding) -> Result<Content, String> {
    let circle = || {
        let radius = entry.number(40, 0.0)?;
        Ok::<_, String>(Affine::scale(radius, radius).then(Affine::shift(entry.point(10)?)))
    };
    Ok(match entry.kind {
        b"LINE" => Content::Curves(
            vec![Curve::bezier([entry.point(10)?, entry.point(11)?])],
            Affine::IDENTITY,
        ),
        b"CIRCLE" => Content::Curves(Curve::arc(circle()?, 0.0, TAU), plane(entry)?),
        b"ARC" => {
            let ends = [entry.number(50, 0.0)?, entry.number(51, 0.0)?];
            Content::Curves(arc(circle()?, ends.map(f64::to_radians)), plane(entry)?)
        }
        b"ELLIPSE" => {
            let ([left, up], [x, y]) = (entry.point(10)?, entry.point(11)?);
            let ratio = entry.number(40, 1.0)? * handedness(entry)?;
            let ends = [entry.number(41, 0.0)?, entry.number(42, 0.0)?];
            Content::Curves(
                arc(Affine([x, y, -y * ratio, x * ratio, left, up]), ends),
                Affine::IDENTITY,
            )
        }
        b"LWPOLYLINE" => Polyline::of_pairs(entry)?.finish(entry)?,
        b"SPLINE" if entry.all(10).next().is_none() => Content::Fitted(fitted_curves(entry)?),
        b"SPLINE" => Content::Curves(spline_curves(entry)?, Affine::IDENTITY),
        b"INSERT" => Content::Insert(Box::new(Insert {
            block: entry.name(2, code_page).unwrap_or_default(),
            scale: Affine::scale(entry.number(41, 1.0)?, entry.number(42, 1.0)?),
            counts: [entry.number(70, 1.0)?, entry.number(71, 1.0)?]
                .map(|count| count.max(1.0) as u32),
            spacing: [entry.number(44, 0.0)?, entry.number(45, 0.0)?],
            place: Affine::turn(entry.number(50, 0.0)?)
                .then(Affine::shift(entry.point(10)?))
                .then(plane(entry)?),
        })),
        b"POINT" => {
            let (at, depth) = (entry.point(10)?, entry.number(30, 0.0)?);
            let angle = entry.numbers(50)?.pop().filter(|_| depth > 0.0);
            let end = |angle| {
                Affine::turn(angle)
                    .then(Affine::shift(at))
                    .apply([depth, 0.0])
            };
            Content::Point(at, angle.map(end))
        }
        b"DIMENSION" | b"LEADER" | b"MULTILEADER" => Content::Skipped("dimensions"),
        _ => NO_CURVE,
    })
}

/// -1 for a mirrored entity, whose normal points down, and else 1.
fn handedness(entry: &Entry) -> Result<f64, String> {
    let ([x, y], z) = (entry.point(210)?, entry.number(230, 1.0)?);
    match x.hypot(y) <= 1e-6 * z.abs() {
        true => Ok(z.signum()),
        false => Err("does not lie flat in the XY plane".into()),
    }
}

/// From an entity's own axes to the drawing's.
pub(super) fn plane(entry: &Entry) -> Result<Affine, String> {
    Ok(Affine::scale(handedness(entry)?, 1.0))
}

/// Equal ends mean a whole turn.
pub(super) fn arc(ellipse: Affine, [from, to]: [f64; 2]) -> Vec<Curve> {
    let sweep = (to - from).rem_euclid(TAU);
    Curve::arc(ellipse, from, if sweep > 1e-6 { sweep } else { TAU })
}

#[derive(Default)]
pub(super) struct Polyline {
    /// Each with the bulge of the side that follows it.
    corners: Vec<(Point, f64)>,
    held: Tally,
}

impl Polyline {
    fn of_pairs(entry: &Entry) -> Result<Self, String> {
        let mut line = Self::default();
        for &(code, value) in &entry.pairs {
            match (code, line.corners.last_mut()) {
                (10, _) => line.push([value.number()?, 0.0], 0.0)?,
                (20, Some(([_, y], _))) => *y = value.number()?,
                (42, Some((_, bulge))) => *bulge = value.number()?,
                _ => {}
            }
        }
        Ok(line)
    }

    pub(super) fn add_vertex(&mut self, vertex: &Entry) -> Result<(), String> {
        const SPLINE_FRAME: i32 = 16;
        match vertex.has_flag(SPLINE_FRAME)? {
            true => Ok(()),
            false => self.push(vertex.point(10)?, vertex.number(42, 0.0)?),
        }
    }

    fn push(&mut self, corner: Point, bulge: f64) -> Result<(), String> {
        self.corners.push((corner, bulge));
        self.held.add_curves(1)
    }

    pub(super) fn finish(mut self, entry: &Entry) -> Result<Content, String> {
        const CLOSED: i32 = 1;
        const MESHES: i32 = 16 | 64;
        if entry.has_flag(MESHES)? {
            return Ok(NO_CURVE);
        }
        if entry.has_flag(CLOSED)? {
            self.corners.extend(self.corners.first().copied());
        }
        let sides = self.corners.windows(2);
        let curves = sides.flat_map(|side| Curve::bulged(side[0].0, side[1].0, side[0].1));
        Ok(Content::Curves(curves.collect(), plane(entry)?))
    }
}

fn spline_curves(entry: &Entry) -> Result<Vec<Curve>, String> {
    let weights = entry.numbers(41)?.into_iter().chain(std::iter::repeat(1.0));
    let points = entry
        .numbers(10)?
        .into_iter()
        .zip(entry.numbers(20)?)
        .zip(weights);
    let points: Vec<_> = points.map(|((x, y), weight)| [x, y, weight]).collect();
    Tally::default().add_curves(points.len())?;
    spline::curves(
        entry.number(71, 0.0)? as usize,
        &points,
        &entry.numbers(40)?,
    )
}

fn fitted_curves(entry: &Entry) -> Result<Vec<Curve>, String> {
    let points = entry.numbers(11)?.into_iter().zip(entry.numbers(21)?);
    let points: Vec<Point> = points.map(Point::from).collect();
    Tally::default().add_curves(points.len())?;
    let tangents = [entry.point(12)?, entry.point(13)?];
    Ok(spline::through(points, tangents, entry.has_flag(1)?))
}
