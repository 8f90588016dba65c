//! A nest as drawings to cut from and as a report, with all that was drawn for each part.

mod drawing;
mod dxf;
mod label;
mod report;
mod svg;

use std::collections::{BTreeMap, HashMap};

use jobs::read_fields;
use packers::Invalid;
use packers::nest::order::{Part, Placement, Stock};
use serde::Deserialize;
use serde_json::Value;

use crate::contour::{Point, Ring, signed_area, straight};
use crate::figure::{Figure, Pen, Purpose};
use drawing::{Drawing, Use};

/// The units that a request may name: their millimetres, and their number in DXF.
const UNITS: [(&str, f64, u8); 5] = [
    ("mm", 1.0, 4),
    ("cm", 10.0, 5),
    ("m", 1000.0, 6),
    ("in", 25.4, 1),
    ("ft", 304.8, 2),
];

#[derive(Deserialize)]
struct Request {
    width: Option<f64>,
    sheet_length: Option<f64>,
    #[serde(default)]
    stock: Vec<Stock>,
    #[serde(default)]
    spacing: f64,
    #[serde(default)]
    margin: f64,
    id: Option<String>,
    #[serde(default)]
    curves: BTreeMap<String, Vec<Ring>>,
}

#[derive(Deserialize)]
struct Layout {
    length: f64,
    density: f64,
    #[serde(default)]
    sheet_stock: Vec<usize>,
    placements: Vec<Placement>,
}

#[derive(Clone, Copy)]
struct Unit {
    name: &'static str,
    millimetres: f64,
    dxf_code: u8,
}

struct Kind {
    part: Part,
    figures: Vec<Figure>,
    /// Whether its figures come from a drawing, and so have pens of their own.
    is_drawn: bool,
    area: f64,
}

/// A sheet or the strip.
struct Sheet {
    size: Point,
    /// Each with the place of its kind.
    placements: Vec<(usize, Placement)>,
}

/// Sheets that are cut alike: the first of them, and the numbers of all.
type Distinct<'a> = (&'a Sheet, Vec<usize>);

pub(super) struct Nest {
    id: Option<String>,
    unit: Unit,
    kinds: Vec<Kind>,
    sheets: Vec<Sheet>,
    is_strip: bool,
    density: f64,
    spacing: f64,
    margin: f64,
}

impl Kind {
    fn read(fields: &Value, curves: &mut BTreeMap<String, Vec<Ring>>) -> Result<Self, Invalid> {
        let mut fields = fields.clone();
        let drawn = fields
            .as_object_mut()
            .and_then(|part| part.remove("figures"));
        let drawn: Option<Vec<Figure>> =
            read_fields(&drawn.unwrap_or_default()).map_err(|why| why.within("figures"))?;
        let part: Part = read_fields(&fields)?;
        let polygons = || [&part.outline].into_iter().chain(&part.holes);
        let is_drawn = drawn.is_some();
        let figures = drawn.unwrap_or_else(|| {
            let curves = curves.remove(&part.id);
            let mut outline =
                curves.unwrap_or_else(|| polygons().map(|corners| straight(corners)).collect());
            let holes = outline.split_off(outline.len().min(1));
            let both = [(Purpose::Hole, holes), (Purpose::Outline, outline)];
            both.map(|(purpose, rings)| Figure::new(purpose, Pen::default(), rings))
                .into()
        });
        let holes: f64 = part.holes.iter().map(|hole| signed_area(hole).abs()).sum();
        Ok(Self {
            area: signed_area(&part.outline).abs() - holes,
            part,
            figures,
            is_drawn,
        })
    }
}

impl Nest {
    pub(super) fn read(request: &Value, result: &Value) -> Result<Self, Invalid> {
        let (unit_name, parts) = (
            &request["units"]["length"],
            request["parts"].as_array().map_or(&[][..], Vec::as_slice),
        );
        let (mut request, layout): (Request, Layout) =
            (read_fields(request)?, read_fields(result)?);
        let named = UNITS.into_iter().find(|unit| *unit_name == unit.0);
        let (name, millimetres, dxf_code) = named.unwrap_or(UNITS[0]);
        let kinds = parts
            .iter()
            .map(|part| Kind::read(part, &mut request.curves));
        let kinds: Vec<_> = kinds
            .collect::<Result<_, _>>()
            .map_err(|why| why.within("parts"))?;
        let places: HashMap<_, _> = kinds.iter().map(|kind| &kind.part.id).zip(0..).collect();
        let mut sheets = BTreeMap::new();
        for placement in layout.placements {
            let refuse = |what| {
                Invalid::new(
                    "placements",
                    format!("names a {what} that the request lacks"),
                )
            };
            let kind = *places.get(&placement.part).ok_or_else(|| refuse("part"))?;
            let number = placement.sheet.unwrap_or(1).saturating_sub(1) as usize;
            let stock = layout
                .sheet_stock
                .get(number)
                .and_then(|&size| request.stock.get(size));
            let only = request
                .width
                .map(|width| [request.sheet_length.unwrap_or(layout.length), width]);
            let size = stock
                .map(|size| [size.length, size.width])
                .or(only)
                .ok_or_else(|| refuse("sheet"))?;
            let sheet = sheets.entry(number).or_insert(Sheet {
                size,
                placements: Vec::new(),
            });
            sheet.placements.push((kind, placement));
        }
        Ok(Self {
            id: request.id,
            unit: Unit {
                name,
                millimetres,
                dxf_code,
            },
            kinds,
            sheets: sheets.into_values().collect(),
            is_strip: request.sheet_length.is_none() && request.stock.is_empty(),
            density: layout.density,
            spacing: request.spacing,
            margin: request.margin,
        })
    }

    /// Every sheet, side by side.
    pub(super) fn svg(&self) -> Result<String, Invalid> {
        Ok(self.overview()?.svg())
    }

    pub(super) fn dxf(&self) -> Result<String, Invalid> {
        Ok(self.overview()?.dxf())
    }

    fn overview(&self) -> Result<Drawing<'_>, Invalid> {
        self.check_size(self.sheets.iter())?;
        Ok(Drawing::new(self, &self.sheets, Use::Overview))
    }

    /// The report, and each distinct sheet in both formats, by their files' names.
    pub(super) fn files(&self) -> Result<Vec<(String, String)>, Invalid> {
        let (mut files, distinct) = (
            vec![("report.html".to_owned(), self.report()?)],
            self.distinct(),
        );
        for (index, (sheet, numbers)) in distinct.iter().enumerate() {
            let drawing = Drawing::new(self, std::slice::from_ref(sheet), Use::Cutting);
            let name = file_stem(index, numbers.len());
            files.extend([
                (format!("{name}.svg"), drawing.svg()),
                (format!("{name}.dxf"), drawing.dxf()),
            ]);
        }
        Ok(files)
    }

    fn distinct(&self) -> Vec<Distinct<'_>> {
        let (mut distinct, mut places) = (Vec::<Distinct>::new(), HashMap::new());
        for (sheet, number) in self.sheets.iter().zip(1..) {
            let pose = |(kind, at): &(usize, Placement)| {
                (
                    *kind,
                    at.mirrored,
                    [at.rotation, at.x, at.y].map(f64::to_bits),
                )
            };
            let mut poses: Vec<_> = sheet.placements.iter().map(pose).collect();
            poses.sort_unstable();
            let place = *places
                .entry((sheet.size.map(f64::to_bits), poses))
                .or_insert(distinct.len());
            match distinct.get_mut(place) {
                Some((_, numbers)) => numbers.push(number),
                None => distinct.push((sheet, vec![number])),
            }
        }
        distinct
    }
}

/// Such as `sheet-02-x12`, for the second layout, which is cut 12 times.
fn file_stem(index: usize, times: usize) -> String {
    format!("sheet-{:02}-x{times}", index + 1)
}

/// Whether it is the name of a sheet's file, which a later run replaces.
pub fn is_sheet_file(name: &str) -> bool {
    let stem = name
        .strip_suffix(".svg")
        .or_else(|| name.strip_suffix(".dxf"));
    let numbers = stem.and_then(|stem| stem.strip_prefix("sheet-")?.split_once("-x"));
    numbers.is_some_and(|(index, times)| {
        [index, times]
            .iter()
            .all(|digits| digits.parse::<u32>().is_ok())
    })
}
