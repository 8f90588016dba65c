//! The parts of a drawing as kinds with counts, each about its own corner.

use std::collections::HashMap;
use std::rc::Rc;

use super::find::FoundPart;
use super::sketch::Piece;
use crate::contour::{Affine, Curve, Point, bounds, minus};
use crate::figure::{Figure, Purpose};

/// One kind of part.
pub(in crate::read) struct DrawnPart {
    pub(in crate::read) name: Rc<str>,
    /// Its outline, then the holes in which other parts may lie.
    pub(in crate::read) polygons: Vec<Vec<Point>>,
    pub(in crate::read) figures: Vec<Figure>,
    pub(in crate::read) count: u64,
    /// For a garment's piece, the right angle that lays its grain along x.
    pub(in crate::read) to_grain: Option<f64>,
}

#[derive(Default)]
pub(super) struct Kinds {
    pub(super) parts: Vec<DrawnPart>,
    places: HashMap<(Rc<str>, String), usize>,
}

impl Kinds {
    pub(super) fn add(&mut self, mut part: FoundPart, piece: Option<&Piece>) {
        let Some(piece) = piece else {
            return self.count(part, 1, None);
        };
        // With its grain along an axis, it keeps that grain when it is mirrored.
        let right_angle = (piece.to_grain / 90.0).round() * 90.0;
        part.transform(Affine::turn(piece.to_grain - right_angle));
        part.name = piece.name.as_str().into();
        let mut left = part.clone();
        left.name = format!("{} mirrored", piece.name).into();
        // About the grain line, so that a nap runs the same way in both.
        let flip = if right_angle % 180.0 == 0.0 {
            -1.0
        } else {
            1.0
        };
        left.transform(Affine::scale(-flip, flip));
        for (mut part, count) in [part, left]
            .into_iter()
            .zip(piece.counts)
            .filter(|(_, count)| *count > 0)
        {
            [part.origin, _] = bounds(part.polygons[0].iter().copied());
            self.count(part, count.into(), Some(right_angle));
        }
    }

    fn count(&mut self, mut part: FoundPart, count: u64, to_grain: Option<f64>) {
        part.transform(Affine::shift(part.origin.map(|n| -n)));
        // A nanometre: drops the noise of transforms, which would hide that sides are whole numbers.
        (part.polygons.iter_mut().flatten()).for_each(|corner| *corner = rounded(*corner, 1e6));
        let tidy = |figures: &mut [Figure], steps: f64| {
            for figure in figures {
                let curves = figure.paths.iter_mut().flatten();
                curves.for_each(|curve| curve.map(|point| rounded(point, steps)));
                figure
                    .points
                    .iter_mut()
                    .for_each(|point| *point = rounded(*point, steps));
                for text in &mut figure.texts {
                    text.place.0 = text.place.0.map(|n| rounded([n; 2], steps)[0]);
                }
            }
        };
        let mut coarse = part.figures.clone();
        tidy(&mut coarse, 1e4);
        tidy(&mut part.figures, 1e9);
        let likeness = |figure: &Figure| {
            let points: Vec<_> = figure
                .paths
                .iter()
                .flatten()
                .flat_map(Curve::points)
                .collect();
            format!("{:?}", (&figure.pen, points, &figure.texts, &figure.points))
        };
        let key = (Rc::clone(&part.name), coarse.iter().map(likeness).collect());
        let place = *self.places.entry(key).or_insert(self.parts.len());
        match self.parts.get_mut(place) {
            Some(known) => known.count += count,
            None => self.parts.push(DrawnPart {
                name: part.name,
                polygons: part.polygons,
                figures: part.figures,
                count,
                to_grain,
            }),
        }
    }
}

fn rounded(point: Point, steps: f64) -> Point {
    point.map(|n| (n * steps).round() / steps + 0.0)
}

impl DrawnPart {
    /// Such as `100 x 60 mm, 2 holes, 1 mark`.
    pub(in crate::read) fn describe(&self, unit: &str) -> String {
        let [low, high] = bounds(self.polygons[0].iter().copied());
        let [length, width] = rounded(minus(high, low), if unit == "mm" { 10.0 } else { 1000.0 });
        let drawn = |purpose: Purpose| {
            let figures = self
                .figures
                .iter()
                .filter(|figure| figure.purpose == purpose);
            figures
                .map(|figure| figure.paths.len() + figure.texts.len() + figure.points.len())
                .sum::<usize>()
        };
        let holes = self.polygons.len() - 1;
        let counts = [
            (holes, "hole"),
            (
                drawn(Purpose::Hole).saturating_sub(holes),
                "other inner cut",
            ),
            (drawn(Purpose::Mark), "mark"),
        ];
        let counted =
            |(count, what)| format!(", {count} {what}{}", if count == 1 { "" } else { "s" });
        let counts: String = counts
            .into_iter()
            .filter(|(count, _)| *count > 0)
            .map(counted)
            .collect();
        format!("{length} x {width} {unit}{counts}")
    }
}
