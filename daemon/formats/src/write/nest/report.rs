//! The cut report: a page to print, with the material to fetch, each distinct sheet, and the parts to count.

use std::collections::BTreeMap;

use maud::{Markup, PreEscaped, html};
use packers::Invalid;

use super::drawing::{Drawing, Use, place};
use super::{Distinct, Kind, Nest, Sheet, file_stem};
use crate::contour::{Point, bounds, distance, minus, polyline};
use crate::figure::Purpose;
use crate::text::markup::colour;
use crate::write::page::{page, swatch};

impl Nest {
    pub(in crate::write) fn report(&self) -> Result<String, Invalid> {
        let distinct = self.distinct();
        self.check_size(distinct.iter().map(|sheet| sheet.0))?;
        let title = format!("Cut report {}", self.id.as_deref().unwrap_or_default());
        let cuts: Vec<_> = self.kinds.iter().map(|kind| self.cuts(kind)).collect();
        let body = html! {
            (self.summary(&distinct, &cuts))
            (self.parts(&distinct))
            @for (index, sheet) in distinct.iter().enumerate() { (self.layout(index, sheet, &cuts)) }
        };
        Ok(page(title.trim_end(), include_str!("report.css"), body))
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

    fn summary(&self, distinct: &[Distinct], cuts: &[(f64, usize)]) -> Markup {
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
        html! {
            table {
                tr { th { "Material" } td { @for size in sizes { div { (material(size)) } } } }
                @for (name, value) in rows { tr { th { (name) } td { (value) } } }
            }
        }
    }

    fn name(&self, kind: usize) -> Markup {
        swatch(&colour(kind, 80), &self.kinds[kind].part.id)
    }

    fn parts(&self, distinct: &[Distinct]) -> Markup {
        let mut layouts = vec![Vec::new(); self.kinds.len()];
        for ((sheet, _), number) in distinct.iter().zip(1..) {
            sheet
                .placements
                .iter()
                .for_each(|(kind, _)| layouts[*kind].push(number.to_string()));
        }
        layouts.iter_mut().for_each(Vec::dedup);
        html! {
            h2 { "Parts" }
            table {
                tr { th { "Part" } th { "Size" } th { "Copies" } th { "On layouts" } }
                @for (index, (Kind { part, .. }, layouts)) in self.kinds.iter().zip(layouts).enumerate() {
                    @let [low, high] = bounds(part.outline.iter().copied());
                    tr {
                        td { (self.name(index)) }
                        td { (self.size(minus(high, low))) }
                        td { (part.count) }
                        td { (layouts.join(", ")) }
                    }
                }
            }
        }
    }

    fn layout(&self, index: usize, (sheet, numbers): &Distinct, cuts: &[(f64, usize)]) -> Markup {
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
        let used = 100.0 * self.area(sheet) / (sheet.size[0] * sheet.size[1]);
        html! {
            section {
                h2 { "Layout " (index + 1) ": cut " @if numbers.len() == 1 { "once" } @else { (numbers.len()) " times" } }
                p {
                    (self.size(sheet.size)) (format!(", {used:.1}% in parts, "))
                    (self.cutting([*sheet].into_iter(), cuts)) "." (offcut)
                    " File: " (file_stem(index, numbers.len()))
                }
                (PreEscaped(Drawing::new(self, std::slice::from_ref(sheet), Use::Report).svg()))
                p {
                    @for ((kind, mirrored), count) in counts {
                        span { (self.name(kind)) " × " (count) @if mirrored { " mirrored" } } " "
                    }
                }
            }
        }
    }
}
