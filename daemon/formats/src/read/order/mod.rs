//! A nest's request from an order: drawings and tables, each with its own quantity, and the stock to cut from.

mod options;
mod rows;
mod stock;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use packers::Invalid;
use serde_json::{Value, json};

pub(super) use options::{Asked, OrderOptions};

use super::drawing::{self, DrawingOptions, DrawnPart, Names, Preview};
use super::request_file::RequestFile;
use super::scope::Source;
use super::table::TableOptions;
use super::table::units::Unit;
use crate::contour::boolean::rectangle;
use crate::contour::{Affine, Point};
use crate::text::decode;
use crate::text::markup::shorten;

const MAX_NAME_CHARS: usize = 48;
const MAX_FILES: usize = 1000;
/// Of all files together, each counted as often as it is named.
pub(super) const MAX_BYTES: usize = 128 << 20;
/// How many kinds of part the notes describe.
const LISTED_PARTS: usize = 20;

/// One kind of part, with what was asked of it.
struct Line {
    part: DrawnPart,
    /// That of its lengths, if known.
    unit: Option<Unit>,
    asked: Asked,
    /// Its file or row, for an error.
    place: String,
}

/// The flags that bear on reading an order.
#[derive(Clone, Copy)]
pub(super) struct OrderFlags<'a> {
    pub(super) order: &'a OrderOptions,
    pub(super) drawing: &'a DrawingOptions,
    pub(super) table: &'a TableOptions,
}

/// The files that have been read so far.
pub(super) struct Order<'a> {
    flags: OrderFlags<'a>,
    lines: Vec<Line>,
    notes: Vec<String>,
    /// The headings of the last table, each with its field.
    columns: Vec<(String, Option<&'static str>)>,
    names: Names,
    files: usize,
    pub(super) sources: Vec<Source>,
    bytes: usize,
    /// Whether it has several files, so that a note must say which it is about.
    pub(super) has_several: bool,
    /// Whether a table may name further files, which an uploaded one may not.
    pub(super) opens_files: bool,
    /// If wanted, a picture of each drawing, with its height.
    pub(super) previews: Option<Vec<(String, f64)>>,
}

fn in_file(path: &Path, why: Invalid) -> Invalid {
    Invalid::new(format!("{}: {}", decode::name(path), why.field), why.cause)
}

impl<'a> Order<'a> {
    pub(super) fn new(flags: OrderFlags<'a>) -> Self {
        Self {
            flags,
            lines: Vec::new(),
            notes: Vec::new(),
            columns: Vec::new(),
            names: Names::default(),
            files: 0,
            sources: Vec::new(),
            bytes: 0,
            has_several: false,
            opens_files: false,
            previews: None,
        }
    }

    pub(super) fn add(&mut self, path: &Path, bytes: &[u8], asked: &Asked) -> Result<(), Invalid> {
        let ends_as = |ending| {
            path.extension()
                .is_some_and(|own| own.eq_ignore_ascii_case(ending))
        };
        match drawing::is_drawing(bytes) || ends_as("svg") || ends_as("dxf") {
            true => self.add_drawing(path, bytes, asked),
            false => self
                .add_table(path, bytes, asked)
                .map_err(|why| in_file(path, why)),
        }
    }

    fn note(&mut self, path: &Path, notes: Vec<String>) {
        let name = if self.has_several {
            format!("{}: ", decode::name(path))
        } else {
            String::new()
        };
        self.notes
            .extend(notes.into_iter().map(|note| format!("{name}{note}")));
    }

    fn add_drawing(&mut self, path: &Path, bytes: &[u8], asked: &Asked) -> Result<(), Invalid> {
        self.sources.push(Source::Drawing);
        (self.files, self.bytes) = (self.files + 1, self.bytes + bytes.len());
        if self.files > MAX_FILES || self.bytes > MAX_BYTES {
            let cause = format!(
                "takes the order past the limit of {MAX_FILES} drawings or {} MiB",
                MAX_BYTES >> 20
            );
            return Err(Invalid::new(decode::name(path), cause));
        }
        let (options, mut preview) = (
            self.flags.drawing,
            self.previews.is_some().then(Preview::default),
        );
        let read = drawing::read(bytes, options, &mut self.names, preview.as_mut());
        if let (Some(previews), Some(preview)) = (&mut self.previews, preview) {
            let error = read.as_ref().err().map(Invalid::to_string);
            previews.push(preview.draw(&decode::name(path).to_string(), error.as_deref()));
        }
        if read.is_err() && !self.has_several && self.names.is_of_drawing() {
            // A slip in a flag is the likelier cause.
            self.names.check(options)?;
        }
        let drawing = read.map_err(|why| in_file(path, why))?;
        self.note(path, drawing.notes);
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let is_only = drawing.parts.len() == 1;
        for mut part in drawing.parts {
            if self.has_several && part.to_grain.is_none() {
                part.name = if is_only {
                    stem.to_string()
                } else {
                    format!("{stem} {}", part.name)
                }
                .into();
            }
            self.lines.push(Line {
                part,
                unit: Some(Unit::MILLIMETRE),
                asked: asked.clone(),
                place: decode::name(path).to_string(),
            });
        }
        Ok(())
    }

    fn add_rectangle(
        &mut self,
        name: &str,
        size: Point,
        unit: Option<Unit>,
        asked: Asked,
        place: String,
    ) {
        let part = DrawnPart {
            name: name.into(),
            polygons: vec![rectangle([[0.0; 2], size])],
            figures: Vec::new(),
            count: 1,
            to_grain: None,
        };
        self.lines.push(Line {
            part,
            unit,
            asked,
            place,
        });
    }

    /// Sets the request's `parts` and its unit: that of `--stock`, or else of the
    /// drawings, or else of the table.
    pub(super) fn finish(self, file: &mut RequestFile) -> Result<(), Invalid> {
        self.names.check(self.flags.drawing)?;
        let drawn = (self.files > 0).then_some(Unit::MILLIMETRE);
        let listed = self.lines.iter().find_map(|line| line.unit);
        file.units.length = self.flags.order.stock_unit().or(drawn).or(listed);
        (file.notes, file.columns) = (self.notes, self.columns);
        let (mut parts, mut places, mut ids) = (Vec::new(), Vec::new(), Ids::default());
        let (mut listed, mut copies) = (Vec::new(), 0u64);
        for Line {
            mut part,
            unit,
            asked,
            place,
        } in self.lines
        {
            let (id, asked) = (
                ids.unique(&part.name),
                asked.within(&self.flags.order.asked()),
            );
            let count = part.count.saturating_mul(asked.copies);
            if let Some((own, wanted)) = unit
                .zip(file.units.length)
                .filter(|(own, wanted)| own != wanted)
            {
                part.scale(own.size / wanted.size);
            }
            if listed.len() < LISTED_PARTS && !part.figures.is_empty() {
                listed.push(format!(
                    "{count} of `{id}`: {}",
                    part.describe(file.units.length.map_or("", |unit| unit.name))
                ));
            }
            let mut fields = json!({ "id": id, "outline": part.polygons[0], "holes": part.polygons[1..], "count": count });
            asked.set(&mut fields, part.to_grain);
            if !part.figures.is_empty() {
                fields["figures"] = json!(part.figures);
            }
            copies = copies.saturating_add(count);
            parts.push(fields);
            places.push(place);
        }
        if self.files > 0 {
            let which = if parts.len() > listed.len() {
                format!("; {} of them are", listed.len())
            } else {
                String::new()
            };
            file.notes.push(format!(
                "kinds of part: {}, copies: {copies}{which}",
                parts.len()
            ));
            file.notes.extend(listed);
        }
        file.add_rows("parts", parts, places);
        Ok(())
    }
}

impl DrawnPart {
    fn scale(&mut self, factor: f64) {
        for corner in self.polygons.iter_mut().flatten() {
            *corner = corner.map(|n| (n * factor * 1e10).round() / 1e10);
        }
        (self.figures.iter_mut())
            .for_each(|figure| figure.transform(Affine::scale(factor, factor)));
    }
}

/// Applies the flags for quantity to a request that came as JSON.
pub(super) fn adjust(file: &mut RequestFile, options: &OrderOptions) {
    let asked = options.asked();
    file.read_units();
    file.units.length = file.units.length.or(options.stock_unit());
    let parts = file.fields.get_mut("parts").and_then(Value::as_array_mut);
    for part in parts.into_iter().flatten().filter(|part| part.is_object()) {
        let count = &part["count"];
        let count = if count.is_null() {
            Some(1)
        } else {
            jobs::read_fields::<u32>(count).ok()
        };
        if let Some(count) = count.filter(|_| asked.copies > 1) {
            part["count"] = (u64::from(count) * asked.copies).into();
        }
        asked.set(part, None);
    }
}

#[derive(Default)]
struct Ids {
    taken: HashSet<String>,
    uses: HashMap<String, usize>,
}

impl Ids {
    fn unique(&mut self, name: &str) -> String {
        let name = shorten(name, MAX_NAME_CHARS);
        let uses = self.uses.entry(name.clone()).or_default();
        loop {
            *uses += 1;
            let id = if *uses == 1 {
                name.clone()
            } else {
                format!("{name} ({uses})")
            };
            if self.taken.insert(id.clone()) {
                return id;
            }
        }
    }
}
