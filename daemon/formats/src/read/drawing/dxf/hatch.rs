//! The boundary of a `HATCH`, whose group codes mean one thing or another by their order.

use std::f64::consts::TAU;

use super::entry::Entry;
use super::pairs::Value;
use super::shapes::{Content, arc, plane};
use crate::contour::{Affine, Curve, Point, reverse};
use crate::read::drawing::sketch::Tally;
use crate::read::drawing::spline;

/// The pairs that are still to be read.
struct Cursor<'a>(&'a [(u16, Value<'a>)]);

/// A hatch is seldom what is cut, so one that cannot be read does not stop the drawing.
pub(super) fn content(entry: &Entry) -> Result<Content, String> {
    let read = rings(entry).and_then(|rings| Ok(Content::Fill(rings, plane(entry)?)));
    Ok(read.unwrap_or(Content::Skipped("hatches that cannot be read")))
}

fn rings(entry: &Entry) -> Result<Vec<Vec<Curve>>, String> {
    const POLYLINE: i32 = 2;
    let (mut cursor, mut rings, mut held) = (Cursor(&entry.pairs), Vec::new(), Tally::default());
    for _ in 0..cursor.find(91)? as usize {
        let mut ring = Vec::new();
        if cursor.find(92)? as i32 & POLYLINE != 0 {
            let corner =
                |cursor: &mut Cursor| Ok((cursor.point(10)?, cursor.optional(42)?.unwrap_or(0.0)));
            let corners = (0..cursor.find(93)? as usize).map(|_| corner(&mut cursor));
            let corners: Vec<_> = corners.collect::<Result<_, String>>()?;
            held.add_curves(corners.len())?;
            for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                ring.extend(Curve::bulged(from.0, to.0, from.1));
            }
        } else {
            for _ in 0..cursor.find(93)? as usize {
                let edge = cursor.edge()?;
                held.add_curves(edge.len())?;
                ring.extend(edge);
            }
        }
        rings.push(ring);
    }
    Ok(rings)
}

impl Cursor<'_> {
    /// The next number with this code, past any others.
    fn find(&mut self, code: u16) -> Result<f64, String> {
        let place = self
            .0
            .iter()
            .position(|pair| pair.0 == code)
            .ok_or("is cut short")?;
        let value = self.0[place].1;
        self.0 = &self.0[place + 1..];
        value.number()
    }

    fn optional(&mut self, code: u16) -> Result<Option<f64>, String> {
        let is_next = self.0.first().is_some_and(|pair| pair.0 == code);
        is_next.then(|| self.find(code)).transpose()
    }

    fn point(&mut self, code: u16) -> Result<Point, String> {
        Ok([self.find(code)?, self.find(code + 10)?])
    }

    fn edge(&mut self) -> Result<Vec<Curve>, String> {
        match self.find(72)? as i32 {
            1 => Ok(vec![Curve::bezier([self.point(10)?, self.point(11)?])]),
            2 => {
                let (centre, radius) = (self.point(10)?, self.find(40)?);
                self.arc(centre, [radius, 0.0], 1.0)
            }
            3 => {
                let (centre, axis, ratio) = (self.point(10)?, self.point(11)?, self.find(40)?);
                self.arc(centre, axis, ratio)
            }
            _ => self.spline(),
        }
    }

    fn arc(&mut self, [left, up]: Point, [x, y]: Point, ratio: f64) -> Result<Vec<Curve>, String> {
        let (from, to, is_clockwise) = (self.find(50)?, self.find(51)?, self.find(73)? == 0.0);
        // The angles of a clockwise edge count clockwise too.
        let ends = if is_clockwise {
            [-to, -from]
        } else {
            [from, to]
        };
        let parameter = |degrees: f64| {
            degrees
                .to_radians()
                .sin()
                .atan2(ratio * degrees.to_radians().cos())
                % TAU
        };
        let mut curves = arc(
            Affine([x, y, -y * ratio, x * ratio, left, up]),
            ends.map(parameter),
        );
        if is_clockwise {
            reverse(&mut curves);
        }
        Ok(curves)
    }

    fn spline(&mut self) -> Result<Vec<Curve>, String> {
        let (degree, knots, points) = (self.find(94)?, self.find(95)?, self.find(96)?);
        let knots: Vec<_> = (0..knots as usize)
            .map(|_| self.find(40))
            .collect::<Result<_, _>>()?;
        let weighted = |_| {
            let [x, y] = self.point(10)?;
            Ok([x, y, self.optional(42)?.unwrap_or(1.0)])
        };
        let points: Vec<_> = (0..points as usize)
            .map(weighted)
            .collect::<Result<_, String>>()?;
        Tally::default().add_curves(points.len())?;
        spline::curves(degree as usize, &points, &knots)
    }
}
