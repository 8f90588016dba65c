//! A nest as SVG at true size: one unit is one millimetre.

use std::fmt::Write;

use super::{Nest, finely, number};
use crate::contour::{Curve, Point, distance};
use crate::read::drawing::SHEET_LAYER;
use crate::text::markup::{colour, escape};

impl Nest {
    pub(in crate::write) fn svg(&self) -> String {
        let [length, width] = self.size.map(number);
        let mut text = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{length}mm\" height=\"{width}mm\" viewBox=\"0 0 {length} {width}\" \
             fill-rule=\"evenodd\" stroke=\"#1f2933\" stroke-width=\"{}\" stroke-linejoin=\"round\">\n\
             <title>{} parts, density {:.1}%</title>\n<g id=\"{SHEET_LAYER}\" fill=\"#f4f6f8\" stroke=\"none\">\n",
            number(length.max(width) / 1200.0),
            self.pieces.len(),
            self.density * 100.0
        );
        for [low, high] in &self.sheets {
            let _ = writeln!(
                text,
                "<rect x=\"{}\" width=\"{}\" height=\"{width}\"/>",
                number(low[0]),
                number(high[0] - low[0])
            );
        }
        text += "</g>\n";
        for piece in &self.pieces {
            let mut data = String::new();
            for ring in piece.rings.iter().filter(|ring| !ring.is_empty()) {
                data += &self.command('M', [ring[0].start()]);
                ring.iter().for_each(|curve| data += &self.curve(curve));
                data.push('Z');
            }
            let _ = writeln!(
                text,
                "<path fill=\"{}\" d=\"{data}\"><title>{}</title></path>",
                colour(piece.kind, 76),
                escape(&piece.name)
            );
        }
        text + "</svg>\n"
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
            _ => self.command('L', finely(curve).into_iter().skip(1).chain([curve.end()])),
        }
    }

    fn command(&self, letter: char, points: impl IntoIterator<Item = Point>) -> String {
        let points = points
            .into_iter()
            .map(|[x, y]| format!("{},{}", number(x), number(self.size[1] - y)));
        format!("{letter}{}", points.collect::<Vec<_>>().join(" "))
    }
}
