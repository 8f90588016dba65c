//! The cut report: a page to print, with the material to fetch, each distinct sheet, and the parts to count.

use std::collections::BTreeMap;
use std::fmt::Write;

use packers::Invalid;

use super::drawing::{Drawing, Use, place};
use super::{Distinct, Kind, Nest, Sheet, file_stem};
use crate::contour::{Point, bounds, distance, minus, polyline};
use crate::figure::Purpose;
use crate::text::markup::{colour, escape};

const STYLE: &str = include_str!("report.css");

impl Nest {
    pub(in crate::write) fn report(&self) -> Result<String, Invalid> {
        let distinct = self.distinct();
        self.check_size(distinct.iter().map(|sheet| sheet.0))?;
        let title = self.id.as_deref().map_or("Cut report".into(), |id| {
            format!("Cut report {}", escape(id))
        });
        let mut page = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>{title}</title>\n<style>\n{STYLE}</style>\n<h1>{title}</h1>\n"
        );
        let cuts: Vec<_> = self.kinds.iter().map(|kind| self.cuts(kind)).collect();
        self.write_summary(&distinct, &cuts, &mut page);
        self.write_parts(&distinct, &mut page);
        for (index, sheet) in distinct.iter().enumerate() {
            self.write_sheet(index, sheet, &cuts, &mut page);
        }
        Ok(page + "</html>\n")
    }

    fn length(&self, length: f64) -> f64 {
        let steps = if self.unit.millimetres > 1.0 {
            1000.0
        } else {
            10.0
        };
        (length * steps).round() / steps
    }

    fn size(&self, [length, width]: Point) -> String {
        format!(
            "{} × {} {}",
            self.length(length),
            self.length(width),
            self.unit.name
        )
    }

    /// The length that is cut through for one copy, and the number of times that a cut begins.
    fn cuts(&self, kind: &Kind) -> (f64, usize) {
        let figures = kind
            .figures
            .iter()
            .filter(|figure| figure.purpose != Purpose::Mark);
        let lines = figures
            .flat_map(|figure| &figure.paths)
            .map(|path| polyline(path, 0.01 / self.unit.millimetres));
        let length = |line: Vec<Point>| {
            line.windows(2)
                .map(|two| distance(two[0], two[1]))
                .sum::<f64>()
        };
        lines.fold((0.0, 0), |(sum, starts), line| {
            (sum + length(line), starts + 1)
        })
    }

    fn cutting<'a>(
        &self,
        sheets: impl Iterator<Item = &'a Sheet>,
        cuts: &[(f64, usize)],
    ) -> String {
        let all = sheets
            .flat_map(|sheet| &sheet.placements)
            .map(|(kind, _)| cuts[*kind]);
        let (length, starts) = all.fold((0.0, 0), |sum, own| (sum.0 + own.0, sum.1 + own.1));
        let (name, size) = if matches!(self.unit.name, "in" | "ft") {
            ("ft", 304.8)
        } else {
            ("m", 1000.0)
        };
        format!(
            "{:.1} {name} in {starts} cuts",
            length * self.unit.millimetres / size
        )
    }

    fn area(&self, sheet: &Sheet) -> f64 {
        sheet
            .placements
            .iter()
            .map(|(kind, _)| self.kinds[*kind].area)
            .sum()
    }

    fn write_summary(&self, distinct: &[Distinct], cuts: &[(f64, usize)], page: &mut String) {
        let mut sizes = BTreeMap::new();
        for sheet in &self.sheets {
            *sizes.entry(self.size(sheet.size)).or_insert(0) += 1;
        }
        let material = |(size, count): (String, usize)| match count {
            _ if self.is_strip => format!("A strip of {size}"),
            1 => format!("1 sheet of {size}"),
            _ => format!("{count} sheets of {size}"),
        };
        let used: f64 = self.sheets.iter().map(|sheet| self.area(sheet)).sum();
        let whole: f64 = self
            .sheets
            .iter()
            .map(|sheet| sheet.size[0] * sheet.size[1])
            .sum();
        let [spacing, margin] =
            [self.spacing, self.margin].map(|gap| format!("{gap} {}", self.unit.name));
        let rows = [
            (
                "Material",
                sizes
                    .into_iter()
                    .map(material)
                    .collect::<Vec<_>>()
                    .join("<br>"),
            ),
            ("Different layouts", distinct.len().to_string()),
            (
                "Parts",
                self.sheets
                    .iter()
                    .map(|sheet| sheet.placements.len())
                    .sum::<usize>()
                    .to_string(),
            ),
            ("Material in parts", format!("{:.1}%", 100.0 * used / whole)),
            ("Cutting", self.cutting(self.sheets.iter(), cuts)),
            ("Spacing", spacing),
            ("Margin", margin),
        ];
        *page += "<table>\n";
        for (name, value) in rows {
            let _ = writeln!(page, "<tr><th>{name}</th><td>{value}</td></tr>");
        }
        *page += "</table>\n";
    }

    fn name(&self, kind: usize) -> String {
        format!(
            "<i style=\"background:{}\"></i>{}",
            colour(kind, 80),
            escape(&self.kinds[kind].part.id)
        )
    }

    fn write_parts(&self, distinct: &[Distinct], page: &mut String) {
        *page += "<h2>Parts</h2>\n<table>\n<tr><th>Part</th><th>Size</th><th>Copies</th><th>On layouts</th></tr>\n";
        let mut layouts = vec![Vec::new(); self.kinds.len()];
        for ((sheet, _), number) in distinct.iter().zip(1..) {
            sheet
                .placements
                .iter()
                .for_each(|(kind, _)| layouts[*kind].push(number.to_string()));
        }
        for (index, (Kind { part, .. }, mut layouts)) in self.kinds.iter().zip(layouts).enumerate()
        {
            let [low, high] = bounds(part.outline.iter().copied());
            layouts.dedup();
            let cells = [
                self.name(index),
                self.size(minus(high, low)),
                part.count.to_string(),
                layouts.join(", "),
            ];
            let _ = writeln!(page, "<tr><td>{}</td></tr>", cells.join("</td><td>"));
        }
        *page += "</table>\n";
    }

    fn write_sheet(
        &self,
        index: usize,
        (sheet, numbers): &Distinct,
        cuts: &[(f64, usize)],
        page: &mut String,
    ) {
        let (mut counts, mut end) = (BTreeMap::new(), 0.0f64);
        for (kind, placement) in &sheet.placements {
            *counts.entry((*kind, placement.mirrored)).or_insert(0) += 1;
            let place = place(placement);
            end = (self.kinds[*kind].part.outline.iter())
                .fold(end, |end, &corner| end.max(place.apply(corner)[0]));
        }
        let rest = sheet.size[0] - end - self.spacing;
        let offcut = match rest > 0.1 * sheet.size[0] && !self.is_strip {
            true => format!(
                " An offcut of {} is left.",
                self.size([rest, sheet.size[1]])
            ),
            false => String::new(),
        };
        let listed = |((kind, mirrored), count): ((usize, bool), usize)| {
            format!(
                "<span>{} × {count}{}</span>",
                self.name(kind),
                if mirrored { " mirrored" } else { "" }
            )
        };
        let _ = writeln!(
            page,
            "<section>\n<h2>Layout {}: cut {}</h2>\n<p>{}, {:.1}% in parts, {}.{offcut} File: {}</p>\n{}<p>{}</p>\n</section>",
            index + 1,
            if numbers.len() == 1 {
                "once".into()
            } else {
                format!("{} times", numbers.len())
            },
            self.size(sheet.size),
            100.0 * self.area(sheet) / (sheet.size[0] * sheet.size[1]),
            self.cutting([*sheet].into_iter(), cuts),
            file_stem(index, numbers.len()),
            Drawing::new(self, std::slice::from_ref(sheet), Use::Report).svg(),
            counts.into_iter().map(listed).collect::<Vec<_>>().join(" ")
        );
    }
}
