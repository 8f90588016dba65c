//! A part while it is put together, and when it is done.

use std::rc::Rc;

use super::shape::Shape;
use crate::contour::{Affine, Point};
use crate::figure::{Figure, Text};
use crate::read::drawing::roles::{Pens, Role};
use crate::read::drawing::sketch::Stroke;

pub(super) struct Part {
    pub(super) outline: Shape,
    pub(super) holes: Vec<Shape>,
    /// Cuts within it in which nothing may be nested.
    pub(super) inner_cuts: Vec<Stroke>,
    pub(super) marks: Vec<Stroke>,
    pub(super) texts: Vec<(usize, Text)>,
    pub(super) points: Vec<(usize, Point)>,
    /// The elements whose thin fills stand for lines.
    pub(super) thin_fills: Vec<usize>,
}

impl Part {
    pub(super) fn new(outline: Shape) -> Self {
        Self {
            outline,
            holes: Vec::new(),
            inner_cuts: Vec::new(),
            marks: Vec::new(),
            texts: Vec::new(),
            points: Vec::new(),
            thin_fills: Vec::new(),
        }
    }

    /// Takes lines that bound nothing. Those by the outline's own tool are slits.
    pub(super) fn carry(&mut self, strokes: Vec<Stroke>, pens: &Pens) {
        for stroke in strokes {
            let is_slit = pens.roles[stroke.pen] == Role::Cut
                || pens.tools[stroke.pen] == pens.tools[self.outline.pen()];
            match is_slit {
                true => self.inner_cuts.push(stroke),
                false => self.marks.push(stroke),
            }
        }
    }
}

#[derive(Clone)]
pub(in crate::read::drawing) struct FoundPart {
    pub(in crate::read::drawing) name: Rc<str>,
    /// The polygon that holds all its lines, and then the holes that are free for other parts.
    pub(in crate::read::drawing) polygons: Vec<Vec<Point>>,
    pub(in crate::read::drawing) figures: Vec<Figure>,
    /// The lower left corner of its outline.
    pub(in crate::read::drawing) origin: Point,
}

impl FoundPart {
    pub(in crate::read::drawing) fn transform(&mut self, place: Affine) {
        for corner in self.polygons.iter_mut().flatten().chain([&mut self.origin]) {
            *corner = place.apply(*corner);
        }
        self.figures
            .iter_mut()
            .for_each(|figure| figure.transform(place));
    }
}
