//! A picture of how a drawing was read: its parts tinted, its lines, and a ring round each remark and fault.

use std::fmt::Write;

use super::findings::Findings;
use super::sketch::{Group, Sketch};
use crate::contour::{Affine, Bounds, Point, along, bounds, minus, polyline};
use crate::text::markup::{self, colour, escape, shorten};

/// In pixels.
const SIZE: Point = [1400.0, 1000.0];
const BORDER: f64 = 20.0;
const LINE_HEIGHT: f64 = 18.0;
const MAX_CAPTION_CHARS: usize = 200;
const MAX_POINTS: usize = 2_000_000;

const TITLE: &str = "<title>How packd read the drawings</title>";

/// Whether a file is such a picture, and so may be replaced.
pub fn is_preview(bytes: &[u8]) -> bool {
    String::from_utf8_lossy(&bytes[..bytes.len().min(1000)]).contains(TITLE)
}

/// What has been found so far, in the drawing's millimetres.
#[derive(Default)]
pub(in crate::read) struct Preview {
    drawn: Vec<Group>,
    pens: Vec<crate::figure::Pen>,
    pub(super) parts: Vec<Vec<Vec<Point>>>,
    remarks: Vec<(String, Vec<Point>)>,
    faults: Vec<Point>,
}

impl Preview {
    pub(super) fn start(&mut self, sketch: &Sketch) {
        self.drawn = sketch
            .pieces
            .iter()
            .chain([&sketch.group])
            .cloned()
            .collect();
        self.pens = sketch.pens.clone();
    }

    pub(super) fn finish(&mut self, findings: &Findings) {
        let remarks = findings.remarks.iter().take(super::findings::MAX_REMARKS);
        self.remarks = remarks
            .map(|(what, (_, places))| (what.clone(), places.clone()))
            .collect();
        self.faults = findings.faults.clone();
    }

    /// The picture's elements and its height, with a title and perhaps an error above.
    pub(in crate::read) fn draw(&self, title: &str, error: Option<&str>) -> (String, f64) {
        let mut text = String::new();
        let remarks = (1..)
            .zip(&self.remarks)
            .map(|(number, (what, _))| (format!("{number}: {what}"), "#b45309"));
        let error = error.map(|error| (error.to_owned(), "#dc2626"));
        let mut top = 0.0;
        for (caption, ink) in [(title.to_owned(), "#1f2933")]
            .into_iter()
            .chain(error)
            .chain(remarks)
        {
            top += LINE_HEIGHT;
            let caption = escape(&shorten(&caption, MAX_CAPTION_CHARS));
            let _ = writeln!(
                text,
                "<text x=\"{BORDER}\" y=\"{top}\" fill=\"{ink}\">{caption}</text>"
            );
        }
        let strokes = self.drawn.iter().flat_map(|group| &group.strokes);
        let [low, high]: Bounds = bounds(strokes.flat_map(|stroke| stroke.bounds()));
        let [length, width] = minus(high, low);
        let scale = (SIZE[0] / length).min(SIZE[1] / width);
        if !(scale.is_finite() && scale > 0.0) {
            return (text, top + BORDER);
        }
        let place = Affine([
            scale,
            0.0,
            0.0,
            -scale,
            BORDER - low[0] * scale,
            top + BORDER + high[1] * scale,
        ]);
        self.draw_parts(place, &mut text);
        self.draw_lines(place, &mut text);
        let remarks = (1..).zip(&self.remarks).flat_map(|(number, (_, places))| {
            places
                .iter()
                .map(move |at| (at, 5, "#d97706", number.to_string()))
        });
        for (&at, radius, ink, label) in remarks.chain(
            self.faults
                .iter()
                .map(|at| (at, 14, "#dc2626", String::new())),
        ) {
            let [x, y] = place.apply(at);
            let _ = writeln!(
                text,
                "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"none\" stroke=\"{ink}\" stroke-width=\"{}\"/>\
                 <text x=\"{:.1}\" y=\"{y:.1}\" font-size=\"10\" fill=\"{ink}\">{label}</text>",
                radius / 4,
                x + 7.0
            );
        }
        (text, top + 2.0 * BORDER + width * scale)
    }

    fn draw_parts(&self, place: Affine, text: &mut String) {
        for (index, polygons) in self.parts.iter().enumerate() {
            let ring = |corners: &Vec<Point>| {
                format!(
                    "M{}Z",
                    markup::points(corners.iter().map(|&at| place.apply(at)))
                )
            };
            let data: String = polygons.iter().map(ring).collect();
            let _ = writeln!(
                text,
                "<path fill=\"{}\" fill-opacity=\"0.7\" fill-rule=\"evenodd\" d=\"{data}\"/>",
                colour(index, 76)
            );
        }
    }

    fn draw_lines(&self, place: Affine, text: &mut String) {
        let mut drawn = 0;
        for group in &self.drawn {
            for stroke in &group.strokes {
                let points = polyline(&stroke.curves, 0.3 / place.0[0]);
                drawn += points.len();
                if drawn > MAX_POINTS {
                    return;
                }
                let points = markup::points(points.into_iter().map(|at| place.apply(at)));
                let ink = self.pens[stroke.pen].colour();
                let _ = writeln!(
                    text,
                    "<polyline fill=\"none\" stroke=\"{ink}\" stroke-width=\"0.7\" points=\"{points}\"/>"
                );
            }
            for (pen, line) in &group.texts {
                let ([x, y], ink) = (
                    place.apply(along(line.midline(), 0.5)),
                    self.pens[*pen].colour(),
                );
                let size = line.place.then(place).determinant().abs().sqrt();
                let _ = writeln!(
                    text,
                    "<text x=\"{x:.1}\" y=\"{y:.1}\" dy=\"0.35em\" text-anchor=\"middle\" font-size=\"{size:.1}\" fill=\"{ink}\">{}</text>",
                    escape(&line.text)
                );
            }
        }
    }

    /// Several pictures, one below the other.
    pub(in crate::read) fn page(pictures: &[(String, f64)]) -> String {
        let (mut body, mut top) = (format!("{TITLE}\n"), 0.0);
        for (picture, height) in pictures {
            let _ = writeln!(
                body,
                "<g transform=\"translate(0 {top:.0})\">\n{picture}</g>"
            );
            top += height;
        }
        markup::svg(SIZE[0] + 2.0 * BORDER, top, &body)
    }
}
