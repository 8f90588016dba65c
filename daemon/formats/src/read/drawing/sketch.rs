//! The lines and curves that a drawing's reader has found, within limits.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use packers::Invalid;

use super::findings::Findings;
use crate::contour::{Affine, Bounds, Curve, Point, bounds, distance, transform};
use crate::figure::{Pen, Text};
use crate::text::markup::shorten;

/// The most lines and curves, with every reuse of a symbol or block counted.
const MAX_CURVES: usize = 1_000_000;
/// The most elements or entities, counted likewise.
pub(super) const MAX_ELEMENTS: usize = 1_000_000;
/// The deepest nesting of groups, symbols and blocks.
pub(super) const MAX_DEPTH: usize = 100;
const MAX_MILLIMETRES: f64 = 1e9;
const MAX_PENS: usize = 20_000;
const MAX_TEXT_CHARS: usize = 1000;

/// Counts up to those limits.
#[derive(Default)]
pub(super) struct Tally {
    elements: usize,
    curves: usize,
}

impl Tally {
    pub(super) fn add_element(&mut self) -> Result<(), String> {
        self.elements += 1;
        match self.elements <= MAX_ELEMENTS {
            true => Ok(()),
            false => Err(format!("is past the limit of {MAX_ELEMENTS} elements")),
        }
    }

    pub(super) fn add_curves(&mut self, count: usize) -> Result<(), String> {
        self.curves += count;
        match self.curves <= MAX_CURVES {
            true => Ok(()),
            false => Err(format!(
                "is past the limit of {MAX_CURVES} lines and curves"
            )),
        }
    }
}

/// Curves that the file joins end to end. There is at least one.
#[derive(Clone)]
pub(super) struct Stroke {
    pub(super) name: Rc<str>,
    /// Its place among the sketch's pens.
    pub(super) pen: usize,
    /// The same for the strokes of one element, which a fill paints as one shape.
    pub(super) element: usize,
    pub(super) curves: Vec<Curve>,
}

impl Stroke {
    pub(super) fn ends(&self) -> [Point; 2] {
        let last = self.curves.len() - 1;
        [self.curves[0].start(), self.curves[last].end()]
    }

    pub(super) fn is_closed(&self) -> bool {
        let [start, end] = self.ends();
        distance(start, end) <= 1e-6
    }

    /// Around its control points, so a curve may not reach it.
    pub(super) fn bounds(&self) -> Bounds {
        bounds(self.curves.iter().flat_map(Curve::points))
    }

    /// Other curves by the same name and pen.
    pub(super) fn with(&self, curves: Vec<Curve>) -> Self {
        Self {
            name: Rc::clone(&self.name),
            curves,
            ..*self
        }
    }
}

/// What is drawn together: a whole drawing, or one piece of a garment. Texts and points have their pens.
#[derive(Default, Clone)]
pub(super) struct Group {
    pub(super) strokes: Vec<Stroke>,
    pub(super) texts: Vec<(usize, Text)>,
    pub(super) points: Vec<(usize, Point)>,
    pub(super) piece: Option<Piece>,
}

impl Group {
    pub(super) fn transform(&mut self, place: Affine) {
        for stroke in &mut self.strokes {
            transform(&mut stroke.curves, place);
        }
        for (_, text) in &mut self.texts {
            text.place = text.place.then(place);
        }
        for (_, point) in &mut self.points {
            *point = place.apply(*point);
        }
    }
}

/// What a garment pattern says of a piece.
#[derive(Clone)]
pub(super) struct Piece {
    pub(super) name: String,
    /// The copies as drawn, and those that are mirrored.
    pub(super) counts: [u32; 2],
    /// The turn that lays its grain along x.
    pub(super) to_grain: f64,
}

/// Whose rules say what a layer or colour is for.
#[derive(Default, Clone, Copy, PartialEq, Eq)]
pub(super) enum Convention {
    #[default]
    Dxf,
    Garment,
    Svg,
    /// Boxes.py cuts black and blue.
    BoxesPy,
}

impl Convention {
    pub(super) fn is_svg(self) -> bool {
        matches!(self, Self::Svg | Self::BoxesPy)
    }
}

/// What has been read so far.
#[derive(Default)]
pub(super) struct Sketch {
    /// What is being drawn.
    pub(super) group: Group,
    /// A garment's finished pieces.
    pub(super) pieces: Vec<Group>,
    pub(super) pens: Vec<Pen>,
    pen_places: HashMap<Pen, usize>,
    /// The names that `--layers` or `--sizes` can choose from.
    pub(super) layers: BTreeSet<String>,
    pub(super) sizes: BTreeSet<String>,
    pub(super) convention: Convention,
    /// The sides of an SVG's page, in millimetres.
    pub(super) page: Option<Point>,
    pub(super) findings: Findings,
    drawn: Tally,
}

impl Sketch {
    /// Counts an element that lies `depth` groups deep.
    pub(super) fn enter(&mut self, name: &str, depth: usize) -> Result<(), Invalid> {
        if depth > MAX_DEPTH {
            return Err(refuse(
                name,
                format!("holds itself, or is nested past the limit of {MAX_DEPTH} levels"),
            ));
        }
        self.drawn.add_element().map_err(|why| refuse(name, why))
    }

    /// Its place among the pens.
    pub(super) fn pen(&mut self, pen: Pen) -> usize {
        *self.pen_places.entry(pen).or_insert_with_key(|pen| {
            self.pens.push(pen.clone());
            self.pens.len() - 1
        })
    }

    /// Adds a stroke of the element that was last entered.
    pub(super) fn add(
        &mut self,
        name: &Rc<str>,
        pen: usize,
        mut curves: Vec<Curve>,
        place: Affine,
    ) -> Result<(), Invalid> {
        transform(&mut curves, place);
        self.admit(name, curves.len(), curves.iter().flat_map(Curve::points))?;
        curves.retain(|curve| {
            curve
                .points()
                .any(|point| distance(point, curve.start()) > 1e-7)
        });
        if !curves.is_empty() {
            self.group.strokes.push(Stroke {
                name: Rc::clone(name),
                pen,
                element: self.drawn.elements,
                curves,
            });
        }
        Ok(())
    }

    /// A letter counts as a curve.
    pub(super) fn add_text(
        &mut self,
        name: &str,
        pen: usize,
        mut text: Text,
    ) -> Result<(), Invalid> {
        text.text = shorten(text.text.trim(), MAX_TEXT_CHARS);
        self.admit(name, text.text.len(), text.midline().into_iter())?;
        if !text.text.is_empty() && text.place.determinant() != 0.0 {
            self.group.texts.push((pen, text));
        }
        Ok(())
    }

    pub(super) fn add_point(
        &mut self,
        name: &str,
        pen: usize,
        point: Point,
    ) -> Result<(), Invalid> {
        self.admit(name, 1, [point].into_iter())?;
        self.group.points.push((pen, point));
        Ok(())
    }

    fn admit(
        &mut self,
        name: &str,
        curves: usize,
        points: impl Iterator<Item = Point>,
    ) -> Result<(), Invalid> {
        if self.pens.len() > MAX_PENS {
            let cause =
                format!("is past the limit of {MAX_PENS} combinations of layer, colour and line");
            return Err(refuse(name, cause));
        }
        (self.drawn.add_curves(curves.max(1))).map_err(|why| refuse(name, why))?;
        match points.flatten().all(|n| n.abs() <= MAX_MILLIMETRES) {
            true => Ok(()),
            false => Err(refuse(
                name,
                format!("has a point that is not a number within {MAX_MILLIMETRES} mm"),
            )),
        }
    }
}

pub(super) fn refuse(name: &str, cause: impl Into<String>) -> Invalid {
    Invalid::new(format!("`{}`", shorten(name, 80)), cause)
}
