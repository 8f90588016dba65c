//! DXF, as text or binary: the walk through its entities and blocks.

mod blocks;
mod document;
mod entry;
mod garment;
mod hatch;
mod look;
mod pairs;
mod shapes;
mod text;

use std::borrow::Cow;
use std::rc::Rc;

use packers::Invalid;

use super::options::{DrawingOptions, Unit};
use super::sketch::{Convention, Sketch, refuse};
use crate::contour::{Affine, Curve};
use crate::figure::{LABEL_LAYER, SHEET_LAYER};
use crate::text::decode;
use document::{Document, Entity};
use garment::Pattern;
use look::Look;
use shapes::{Content, Insert};

/// The starts of the names of the blocks in which SolidWorks keeps a drawing's annotations.
const ANNOTATIONS: [&str; 3] = ["SW_CENTER", "SW_NOTE", "SW_TABLE"];

struct Reader<'a> {
    options: &'a DrawingOptions,
    document: &'a Document,
    sketch: Sketch,
}

/// What an entity takes from the block references around it.
#[derive(Clone, Copy)]
struct Context<'a> {
    place: Affine,
    block: Option<&'a str>,
    layer: &'a str,
    look: Look,
    depth: usize,
}

pub(super) fn read(bytes: &[u8], options: &DrawingOptions) -> Result<Sketch, Invalid> {
    let bytes = match decode::utf16(bytes) {
        Some(encoding) => Cow::Owned(encoding.decode(bytes).0.into_owned().into_bytes()),
        None => Cow::Borrowed(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes)),
    };
    let invalid = |why| Invalid::new("DXF", why);
    let (mut document, blocks) = Document::read(&bytes).map_err(invalid)?;
    blocks::file(blocks, &mut document).map_err(invalid)?;
    let mut reader = Reader {
        options,
        document: &document,
        sketch: Sketch::default(),
    };
    let pattern = Pattern::find(&document);
    let scale = reader.millimetres_a_unit(pattern.as_ref().and_then(Pattern::unit))?;
    let context = Context {
        place: Affine::scale(scale, scale),
        block: None,
        layer: "0",
        look: Look::default(),
        depth: 0,
    };
    match pattern {
        Some(pattern) => reader.pieces(&pattern, context)?,
        None => reader.space(context)?,
    }
    Ok(reader.sketch)
}

impl<'a> Reader<'a> {
    fn millimetres_a_unit(&mut self, patterns_own: Option<Unit>) -> Result<f64, Invalid> {
        let given = self.options.unit.or(patterns_own);
        let (scale, name) = match (given, self.document.unit) {
            (Some(unit), _) => (unit.millimetres(), unit.name()),
            (_, 0) => {
                let note = "the drawing names no unit, so it is read as mm; --unit names another";
                self.sketch.findings.notes.push(note.into());
                (1.0, "mm")
            }
            (_, 1) => (25.4, "in"),
            (_, 2) => (304.8, "ft"),
            (_, 4) => (1.0, "mm"),
            (_, 5) => (10.0, "cm"),
            (_, 6) => (1000.0, "m"),
            (_, other) => {
                let cause = format!(
                    "is needed: the drawing's $INSUNITS is {other}, which is not mm, cm, m, inches or feet"
                );
                return Err(Invalid::new("--unit", cause));
            }
        };
        if self.options.unit.is_none() && scale != 1.0 {
            let note = format!("the drawing names its unit as {name}; --unit names another");
            self.sketch.findings.notes.push(note);
        }
        self.sketch.findings.coordinates = Some((Affine::scale(1.0 / scale, 1.0 / scale), name));
        Ok(scale)
    }

    /// Reads model space, or paper space if all lines are there.
    fn space(&mut self, context: Context<'a>) -> Result<(), Invalid> {
        let Document {
            entities, on_paper, ..
        } = self.document;
        entities
            .iter()
            .try_for_each(|entity| self.entity(entity, context))?;
        if self.sketch.group.strokes.is_empty() && !on_paper.is_empty() {
            let note = "model space has no lines, so paper space is read, at its own scale";
            self.sketch.findings.notes.push(note.into());
            on_paper
                .iter()
                .try_for_each(|entity| self.entity(entity, context))?;
        }
        Ok(())
    }

    fn pieces(&mut self, pattern: &Pattern<'a>, context: Context<'a>) -> Result<(), Invalid> {
        self.sketch.convention = Convention::Garment;
        for _ in 0..pattern.others {
            self.sketch
                .findings
                .skip("lines and blocks that are no pieces");
        }
        for piece in &pattern.pieces {
            self.sketch.sizes.extend(piece.size.clone());
            if !piece.is_wanted(self.options) {
                continue;
            }
            let context = Context {
                place: piece.place().then(context.place),
                block: Some(&piece.block.name),
                ..context
            };
            let mut entities = piece
                .block
                .entities
                .iter()
                .filter(|entity| garment::is_drawn(entity));
            entities.try_for_each(|entity| self.entity(entity, context))?;
            let group = piece.finish(
                std::mem::take(&mut self.sketch.group),
                context.place,
                &mut self.sketch,
            )?;
            self.sketch.pieces.push(group);
        }
        self.sketch.findings.notes.push(pattern.note(self.options));
        Ok(())
    }

    fn entity(&mut self, entity: &'a Entity, around: Context<'a>) -> Result<(), Invalid> {
        let layer = if entity.layer == "0" {
            around.layer
        } else {
            &entity.layer
        };
        let name = around
            .block
            .unwrap_or(if layer == "0" { "part" } else { layer });
        self.sketch.enter(name, around.depth)?;
        let table = self
            .document
            .layers
            .get(&layer.to_uppercase())
            .copied()
            .unwrap_or_default();
        let (frozen, shown) = match self.options.layers.is_empty() {
            true => (
                table.is_frozen,
                !matches!(layer, SHEET_LAYER | LABEL_LAYER) && !table.is_off,
            ),
            false => (false, self.options.wants(layer)),
        };
        if !self.sketch.layers.contains(layer) {
            self.sketch.layers.insert(layer.into());
        }
        let look = entity.look.resolved(table.look, around.look);
        match &entity.content {
            // Unlike a layer that is off, a frozen one also hides what its blocks hold on other layers.
            _ if frozen => Ok(()),
            Ok(Content::Insert(insert)) => self.insert(
                insert,
                Context {
                    layer,
                    look,
                    ..around
                },
            ),
            _ if !shown => Ok(()),
            Ok(content) => self.draw(
                content,
                name,
                Context {
                    layer,
                    look,
                    ..around
                },
            ),
            Err(why) => Err(refuse(name, why)),
        }
    }

    fn draw(&mut self, content: &Content, name: &str, context: Context) -> Result<(), Invalid> {
        let is_filled = matches!(content, Content::Fill(..) | Content::Text(_));
        let (sketch, place, name) = (&mut self.sketch, context.place, Rc::from(name));
        let pen = sketch.pen(context.look.pen(context.layer, is_filled));
        match content {
            Content::Curves(curves, plane) => {
                sketch.add(&name, pen, curves.clone(), plane.then(place))?
            }
            Content::Fitted(curves) => {
                if let Some(first) = curves.first() {
                    let what = "drew a spline through its fit points as AutoCAD does, which other programs may not";
                    sketch.findings.remark(what, place.apply(first.start()));
                }
                sketch.add(&name, pen, curves.clone(), place)?;
            }
            Content::Fill(rings, plane) => {
                for ring in rings {
                    sketch.add(&name, pen, ring.clone(), plane.then(place))?;
                }
            }
            Content::Text(lines) => {
                for mut line in lines.iter().cloned() {
                    line.place = line.place.then(place);
                    sketch.add_text(&name, pen, line)?;
                }
            }
            Content::Point(at, Some(end))
                if sketch.convention == Convention::Garment && garment::is_notch(context.layer) =>
            {
                sketch.add(&name, pen, vec![Curve::bezier([*at, *end])], place)?;
            }
            Content::Point(at, _) => sketch.add_point(&name, pen, place.apply(*at))?,
            Content::Skipped(what) => sketch.findings.skip(what),
            Content::Insert(_) => {}
        }
        Ok(())
    }

    fn insert(&mut self, insert: &Insert, around: Context<'a>) -> Result<(), Invalid> {
        if ANNOTATIONS
            .iter()
            .any(|start| insert.block.starts_with(start))
        {
            self.sketch.findings.skip("annotations");
            return Ok(());
        }
        let block = self.document.blocks.get(&insert.block.to_uppercase());
        let block = block
            .ok_or_else(|| refuse(&insert.block, "is a block that the drawing does not hold"))?;
        let sized = Affine::shift(block.base.map(|n| -n)).then(insert.scale);
        let placed = insert.place.then(around.place);
        let ([columns, rows], [across, up]) = (insert.counts, insert.spacing);
        for row in 0..rows {
            for column in 0..columns {
                let step = Affine::shift([f64::from(column) * across, f64::from(row) * up]);
                let context = Context {
                    place: sized.then(step).then(placed),
                    block: Some(&block.name),
                    depth: around.depth + 1,
                    ..around
                };
                self.sketch.enter(&block.name, context.depth)?;
                block
                    .entities
                    .iter()
                    .try_for_each(|entity| self.entity(entity, context))?;
            }
        }
        Ok(())
    }
}
