//! DXF, as text or binary: the walk through its entities and blocks.

mod document;
mod entry;
mod pairs;
mod shapes;

use std::borrow::Cow;
use std::rc::Rc;

use packers::Invalid;

use super::{DrawingOptions, SHEET_LAYER, Sketch, Unit, refuse};
use crate::contour::Affine;
use crate::text::decode;
use document::{Document, Entity};
use shapes::{Content, Insert};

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
    depth: usize,
}

pub(super) fn read(bytes: &[u8], options: &DrawingOptions) -> Result<Sketch, Invalid> {
    let bytes = match decode::utf16(bytes) {
        Some(encoding) => Cow::Owned(encoding.decode(bytes).0.into_owned().into_bytes()),
        None => Cow::Borrowed(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes)),
    };
    let document = Document::read(&bytes).map_err(|why| Invalid::new("DXF", why))?;
    let mut reader = Reader {
        options,
        document: &document,
        sketch: Sketch::default(),
    };
    let scale = reader.millimetres_a_unit()?;
    let context = Context {
        place: Affine::scale(scale, scale),
        block: None,
        layer: "0",
        depth: 0,
    };
    for entity in &document.entities {
        reader.entity(entity, context)?;
    }
    Ok(reader.sketch)
}

impl<'a> Reader<'a> {
    fn millimetres_a_unit(&mut self) -> Result<f64, Invalid> {
        Ok(match (self.options.unit, self.document.unit) {
            (Some(unit), _) => unit.millimetres(),
            (_, 0) => {
                let note = "the drawing names no unit, so it is read as mm; --unit names another";
                self.sketch.notes.push(note.into());
                1.0
            }
            (_, 1) => Unit::In.millimetres(),
            (_, 2) => 12.0 * Unit::In.millimetres(),
            (_, 4) => Unit::Mm.millimetres(),
            (_, 5) => Unit::Cm.millimetres(),
            (_, 6) => Unit::M.millimetres(),
            (_, other) => {
                let cause = format!(
                    "is needed: the drawing's $INSUNITS is {other}, which is not mm, cm, m, inches or feet"
                );
                return Err(Invalid::new("--unit", cause));
            }
        })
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
        let key = layer.to_uppercase();
        let (frozen, shown) = match self.options.layers.is_empty() {
            true => (
                self.document.layers_frozen.contains(&key),
                layer != SHEET_LAYER && !self.document.layers_off.contains(&key),
            ),
            false => (false, self.options.wants(layer)),
        };
        match &entity.content {
            // Unlike a layer that is off, a frozen one also hides what its blocks hold on other layers.
            _ if frozen => {}
            Ok(Content::Insert(insert)) => self.insert(insert, Context { layer, ..around })?,
            _ if !shown => {}
            Ok(Content::Curves(curves, plane)) => {
                self.sketch
                    .add(&Rc::from(name), curves.clone(), plane.then(around.place))?
            }
            Ok(Content::Skipped(what)) => self.sketch.skip(what),
            Err(why) => return Err(refuse(name, why)),
        }
        Ok(())
    }

    fn insert(&mut self, insert: &Insert, around: Context<'a>) -> Result<(), Invalid> {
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
