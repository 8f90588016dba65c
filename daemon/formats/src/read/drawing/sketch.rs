//! The lines and curves that a drawing's reader has found, within limits.

use std::collections::BTreeMap;
use std::rc::Rc;

use packers::Invalid;

use crate::contour::{Affine, Curve, Point, distance};
use crate::text::markup::shorten;

/// The most lines and curves, with every reuse of a symbol or block counted.
const MAX_CURVES: usize = 1_000_000;
/// The most elements or entities, counted likewise.
pub(super) const MAX_ELEMENTS: usize = 1_000_000;
/// The deepest nesting of groups, symbols and blocks.
pub(super) const MAX_DEPTH: usize = 100;
const MAX_MILLIMETRES: f64 = 1e9;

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

/// Curves that the file joins end to end.
pub(super) struct Stroke {
    pub(super) name: Rc<str>,
    pub(super) curves: Vec<Curve>,
}

/// What has been read so far.
#[derive(Default)]
pub(super) struct Sketch {
    pub(super) strokes: Vec<Stroke>,
    drawn: Tally,
    /// How many of each kind of thing were passed over.
    pub(super) skipped: BTreeMap<&'static str, usize>,
    pub(super) notes: Vec<String>,
    /// The page's own coordinates, for a message that says where something is.
    pub(super) y_down: bool,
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

    pub(super) fn add(
        &mut self,
        name: &Rc<str>,
        mut curves: Vec<Curve>,
        place: Affine,
    ) -> Result<(), Invalid> {
        self.drawn
            .add_curves(curves.len().max(1))
            .map_err(|why| refuse(name, why))?;
        curves
            .iter_mut()
            .for_each(|curve| curve.map(|point| place.apply(point)));
        if !curves
            .iter()
            .flat_map(Curve::points)
            .flatten()
            .all(|n| n.abs() <= MAX_MILLIMETRES)
        {
            return Err(refuse(
                name,
                format!("has a point that is not a number within {MAX_MILLIMETRES} mm"),
            ));
        }
        curves.retain(|curve| {
            curve
                .points()
                .any(|point| distance(point, curve.start()) > 1e-7)
        });
        if !curves.is_empty() {
            self.strokes.push(Stroke {
                name: Rc::clone(name),
                curves,
            });
        }
        Ok(())
    }

    pub(super) fn skip(&mut self, what: &'static str) {
        *self.skipped.entry(what).or_default() += 1;
    }

    pub(super) fn spell(&self, [x, y]: Point) -> String {
        format!(
            "({:.2}, {:.2}) mm",
            x + 0.0,
            if self.y_down { -y } else { y } + 0.0
        )
    }
}

pub(super) fn refuse(name: &str, cause: impl Into<String>) -> Invalid {
    Invalid::new(format!("`{}`", shorten(name, 80)), cause)
}
