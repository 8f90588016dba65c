//! Fill and overlap against mean length, as SVG.

use std::fmt::Write;

use super::{Measures, Packer, Row, published};
use formats::text::markup::{points, svg};

const WIDTH: f64 = 760.0;
const LEFT: f64 = 52.0;
const RIGHT: f64 = WIDTH - 20.0;
const CENTIMETRES: [u32; 2] = [30, 70];

struct Series {
    name: &'static str,
    colour: &'static str,
    dashes: &'static str,
    values: Vec<(u32, Measures)>,
}

struct Panel {
    title: &'static str,
    top: f64,
    height: f64,
    measure: fn(&Measures) -> f64,
    /// The least distance between two grid lines.
    step: f64,
}

pub(crate) fn draw(rows: &[Row]) -> String {
    let values = (CENTIMETRES[0]..=CENTIMETRES[1])
        .filter_map(|length| Some((length, published::at(length)?)))
        .collect();
    let mut series = vec![Series {
        name: "published",
        colour: "#616e7c",
        dashes: "5 4",
        values,
    }];
    series.extend(rows.chunk_by(|a, b| a.packer == b.packer).map(|rows| {
        Series {
            name: rows[0].packer.name(),
            colour: match rows[0].packer {
                Packer::Paper => "#d55e00",
                Packer::Greedy => "#0072b2",
                Packer::Best => "#009e73",
            },
            dashes: "none",
            values: rows
                .iter()
                .filter_map(|row| Some((row.centimetres, row.measures()?)))
                .collect(),
        }
    }));

    let mut body = String::new();
    for (
        index,
        Series {
            name,
            colour,
            dashes,
            ..
        },
    ) in series.iter().rev().enumerate()
    {
        let x = RIGHT - 105.0 * (index + 1) as f64;
        let _ = writeln!(
            body,
            "<path d=\"M{x} 22h24\" stroke=\"{colour}\" stroke-width=\"2\" stroke-dasharray=\"{dashes}\"/><text x=\"{}\" y=\"26\">{name}</text>",
            x + 30.0
        );
    }
    Panel {
        title: "Fill, %",
        top: 40.0,
        height: 290.0,
        measure: |m| m.fill,
        step: 10.0,
    }
    .draw(&series, &mut body);
    Panel {
        title: "Overlap, %",
        top: 390.0,
        height: 120.0,
        measure: |m| m.overlap,
        step: 0.5,
    }
    .draw(&series, &mut body);
    let _ = writeln!(
        body,
        "<text x=\"{}\" y=\"552\" text-anchor=\"middle\">Mean length, cm</text>",
        (LEFT + RIGHT) / 2.0
    );
    svg(WIDTH, 566.0, &body)
}

impl Panel {
    fn draw(&self, series: &[Series], body: &mut String) {
        let all = || {
            series
                .iter()
                .flat_map(|line| &line.values)
                .map(|(_, measures)| (self.measure)(measures))
        };
        let (least, most) = (
            all().fold(f64::INFINITY, f64::min),
            all().fold(0.0, f64::max),
        );
        let step = self.step * ((most - least) / self.step / 6.0).ceil().max(1.0);
        let (low, high) = ((least / step).floor(), (most / step).ceil());
        let bottom = self.top + self.height;
        let x = |length: u32| {
            LEFT + (RIGHT - LEFT) * f64::from(length - CENTIMETRES[0])
                / f64::from(CENTIMETRES[1] - CENTIMETRES[0])
        };
        let y = |value: f64| bottom - self.height * (value / step - low) / (high - low);

        let _ = writeln!(
            body,
            "<text x=\"{LEFT}\" y=\"{}\" font-weight=\"bold\">{}</text>",
            self.top - 14.0,
            self.title
        );
        for value in (low as u32..=high as u32).map(|line| f64::from(line) * step) {
            let _ = writeln!(
                body,
                "<path d=\"M{LEFT} {:.1}H{RIGHT}\" stroke=\"#e4e7eb\"/><text x=\"{}\" y=\"{:.1}\" text-anchor=\"end\">{value}</text>",
                y(value),
                LEFT - 8.0,
                y(value) + 4.0
            );
        }
        for length in (CENTIMETRES[0]..=CENTIMETRES[1]).step_by(5) {
            let _ = writeln!(
                body,
                "<text x=\"{}\" y=\"{}\" text-anchor=\"middle\">{length}</text>",
                x(length),
                bottom + 20.0
            );
        }
        for Series {
            colour,
            dashes,
            values,
            ..
        } in series
        {
            let marks: Vec<_> = values
                .iter()
                .map(|(length, measures)| [x(*length), y((self.measure)(measures))])
                .collect();
            let _ = writeln!(
                body,
                "<polyline points=\"{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\" stroke-dasharray=\"{dashes}\"/>",
                points(marks.iter().copied())
            );
            for [x, y] in marks.iter().filter(|_| *dashes == "none") {
                let _ = writeln!(
                    body,
                    "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"2.5\" fill=\"{colour}\"/>"
                );
            }
        }
    }
}
