//! A drawing as SVG at true size, with Inkscape's layers.

use std::collections::HashMap;
use std::fmt::Write;

use super::drawing::{Drawing, Piece, Use, is_closed, number};
use crate::contour::{Affine, Curve, Point, distance, straight};
use crate::figure::{Figure, LABEL_LAYER, Pen, Purpose, SHEET_LAYER, Text};
use crate::text::markup::{colour, escape};

const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";
/// In micrometres: a line that has no width of its own, in a file to cut from, and the radius of a point.
const HAIRLINE: u32 = 100;
const DOT: u32 = 500;

/// The markup of each layer, in the order of their first use.
#[derive(Default)]
struct Layers<'a> {
    all: Vec<(&'a str, String)>,
    places: HashMap<&'a str, usize>,
}

impl<'a> Layers<'a> {
    fn of(&mut self, name: &'a str) -> &mut String {
        let place = *self.places.entry(name).or_insert(self.all.len());
        if place == self.all.len() {
            self.all.push((name, String::new()));
        }
        &mut self.all[place].1
    }
}

impl Drawing<'_> {
    pub(super) fn svg(&self) -> String {
        let [length, width] = self.size.map(number);
        let (unit, scale) = if self.unit.name == "in" {
            ("in", 1.0)
        } else {
            ("mm", self.unit.millimetres)
        };
        let page = match self.purpose {
            Use::Report => String::new(),
            _ => format!(
                "width=\"{}{unit}\" height=\"{}{unit}\" ",
                number(length * scale),
                number(width * scale)
            ),
        };
        let visible = number(length.max(width).min(4.0 * width) / 1200.0);
        let line = match self.purpose {
            Use::Cutting => self.unit.of_micrometres(HAIRLINE),
            _ => visible,
        };
        let mut text = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:inkscape=\"{INKSCAPE}\" {page}viewBox=\"0 0 {length} {width}\" \
             fill-rule=\"evenodd\" stroke-width=\"{line}\" stroke-linejoin=\"round\" font-family=\"sans-serif\">\n<title>{}</title>\n",
            self.title
        );
        if self.purpose != Use::Report {
            // A cutter may go by a line's true width, at which a screen hardly shows it.
            let _ = writeln!(
                text,
                "<style>@media screen {{ path, circle {{ stroke-width: {visible}px }} }}</style>"
            );
        }
        for (index, (name, markup)) in self.layers().all.into_iter().enumerate() {
            let id = if matches!(name, SHEET_LAYER | LABEL_LAYER) {
                name.into()
            } else {
                format!("layer{index}")
            };
            let _ = match name {
                "" => write!(text, "{markup}"),
                _ => writeln!(
                    text,
                    "<g id=\"{id}\" inkscape:groupmode=\"layer\" inkscape:label=\"{}\">\n{markup}</g>",
                    escape(name)
                ),
            };
        }
        text + "</svg>\n"
    }

    fn layers(&self) -> Layers<'_> {
        let mut layers = Layers::default();
        for &[low, high] in self.frames.iter().filter(|_| self.purpose != Use::Cutting) {
            let [x, y, length, width] =
                [low[0], self.size[1] - high[1], high[0] - low[0], high[1]].map(number);
            let _ = writeln!(
                layers.of(SHEET_LAYER),
                "<rect x=\"{x}\" y=\"{y}\" width=\"{length}\" height=\"{width}\" fill=\"#f4f6f8\"/>"
            );
        }
        for piece in self.pieces.iter().filter(|_| self.purpose == Use::Report) {
            let data: String = piece
                .polygons
                .iter()
                .map(|ring| self.data(&straight(ring)))
                .collect();
            let _ = writeln!(
                layers.of(SHEET_LAYER),
                "<path fill=\"{}\" d=\"{data}\"/>",
                colour(piece.number, 88)
            );
        }
        for piece in &self.pieces {
            let (marks, cuts): (Vec<_>, Vec<_>) =
                (piece.figures.iter()).partition(|figure| figure.purpose == Purpose::Mark);
            // A pen's outline and holes are one path, so that its fill leaves the holes open.
            let mut by_pen: HashMap<&Pen, Vec<&Figure>> = HashMap::new();
            cuts.iter()
                .for_each(|&figure| by_pen.entry(&figure.pen).or_default().push(figure));
            for alike in cuts
                .iter()
                .rev()
                .filter_map(|figure| by_pen.remove(&figure.pen))
            {
                self.figures(piece, &alike, layers.of(&alike[0].pen.layer));
            }
            for mark in marks {
                self.figures(piece, &[mark], layers.of(&mark.pen.layer));
            }
        }
        for label in self.pieces.iter().filter_map(|piece| piece.label.as_ref()) {
            *layers.of(LABEL_LAYER) += &self.text(label, "fill=\"#7b1fa2\"");
        }
        layers
    }

    /// They have one pen.
    fn figures(&self, piece: &Piece, figures: &[&Figure], markup: &mut String) {
        let first = figures[0];
        let mut paint = self.paint(&first.pen);
        if self.purpose == Use::Overview && !piece.kind.is_drawn {
            paint = format!("fill=\"{}\" stroke=\"#1f2933\"", colour(piece.number, 76));
        } else if self.purpose == Use::Report && first.purpose != Purpose::Mark {
            // A part's own fill would hide its number.
            paint = "fill=\"none\" stroke=\"#1f2933\"".into();
        } else if first.pen.nonzero && first.purpose == Purpose::Mark {
            paint += " fill-rule=\"nonzero\"";
        }
        let data: String = figures
            .iter()
            .flat_map(|figure| &figure.paths)
            .map(|path| self.data(path))
            .collect();
        if !data.is_empty() {
            let _ = writeln!(
                markup,
                "<path {paint} d=\"{data}\"><title>{}</title></path>",
                escape(&piece.kind.part.id)
            );
        }
        for figure in figures {
            markup.extend(figure.texts.iter().map(|line| self.text(line, &paint)));
            for &[x, y] in &figure.points {
                let [x, y, radius] =
                    [x, self.size[1] - y, self.unit.of_micrometres(DOT)].map(number);
                let _ = writeln!(
                    markup,
                    "<circle {paint} cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"/>"
                );
            }
        }
    }

    fn paint(&self, pen: &Pen) -> String {
        let mut paint = format!("fill=\"{}\"", pen.fill.map_or("none".into(), String::from));
        if !pen.only_fills() {
            let _ = write!(paint, " stroke=\"{}\"", pen.colour());
        }
        if let Some(width) = pen
            .width
            .filter(|&width| width > 0 && self.purpose != Use::Report)
        {
            let _ = write!(
                paint,
                " stroke-width=\"{}\"",
                self.unit.of_micrometres(width)
            );
        }
        if !pen.dashes.is_empty() {
            let dashes: Vec<_> = pen
                .dashes
                .iter()
                .map(|&dash| self.unit.of_micrometres(dash).to_string())
                .collect();
            let _ = write!(paint, " stroke-dasharray=\"{}\"", dashes.join(" "));
        }
        paint
    }

    fn text(&self, line: &Text, paint: &str) -> String {
        let size = line.place.determinant().abs().sqrt().max(1e-6);
        let onto_page = Affine([1.0, 0.0, 0.0, -1.0, 0.0, self.size[1]]);
        let [a, b, c, d, e, f] = Affine::scale(1.0 / size, -1.0 / size)
            .then(line.place)
            .then(onto_page)
            .0
            .map(number);
        let anchor = ["start", "middle", "end"][(2.0 * line.anchor).clamp(0.0, 2.0) as usize];
        let family = format!(" font-family=\"{}\"", escape(&line.font));
        let font = [
            (!line.font.is_empty(), &*family),
            (line.bold, " font-weight=\"bold\""),
            (line.italic, " font-style=\"italic\""),
        ];
        let font: String = font
            .into_iter()
            .filter_map(|(is_set, attribute)| is_set.then_some(attribute))
            .collect();
        format!(
            "<text {paint} transform=\"matrix({a} {b} {c} {d} {e} {f})\" font-size=\"{}\" text-anchor=\"{anchor}\"{font}>{}</text>\n",
            number(size),
            escape(&line.text)
        )
    }

    fn data(&self, path: &[Curve]) -> String {
        let start = path.first().map(|first| self.command('M', [first.start()]));
        let curves = path.iter().map(|curve| self.curve(curve));
        start
            .into_iter()
            .chain(curves)
            .chain(is_closed(path).then(|| "Z".into()))
            .collect()
    }

    fn curve(&self, curve: &Curve) -> String {
        let onward = curve.points().skip(1);
        match (curve.bulge(), onward.len()) {
            (Some(0.0), _) => self.command('L', [curve.end()]),
            (Some(bulge), _) => {
                let radius = number(
                    distance(curve.start(), curve.end()) * (1.0 / bulge + bulge).abs() / 4.0,
                );
                // The page's y points down, which turns the sense of a sweep.
                format!(
                    "A{radius} {radius} 0 0 {}{}",
                    u8::from(bulge < 0.0),
                    self.command(' ', [curve.end()])
                )
            }
            (_, 2) if curve.is_polynomial() => self.command('Q', onward),
            (_, 3) if curve.is_polynomial() => self.command('C', onward),
            _ => self.command(
                'L',
                self.unit
                    .finely(curve)
                    .into_iter()
                    .skip(1)
                    .chain([curve.end()]),
            ),
        }
    }

    fn command(&self, letter: char, points: impl IntoIterator<Item = Point>) -> String {
        let points = points
            .into_iter()
            .map(|[x, y]| format!("{},{}", number(x), number(self.size[1] - y)));
        format!("{letter}{}", points.collect::<Vec<_>>().join(" "))
    }
}
