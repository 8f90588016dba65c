//! What a DXF holds of use: its unit, layers, blocks and entities. All else is passed over unread.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash};

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1252};

use super::entry::{Entries, Entry};
use super::look::Look;
use super::shapes::{self, Content, Polyline};
use super::{hatch, text};
use crate::contour::Point;
use crate::read::drawing::sketch::Tally;

/// Layers and blocks go by their names in upper case.
#[derive(Default)]
pub(super) struct Document {
    /// The code in `$INSUNITS`.
    pub(super) unit: i32,
    pub(super) layers: HashMap<String, Layer>,
    pub(super) blocks: HashMap<String, Block>,
    /// Those of model space.
    pub(super) entities: Vec<Entity>,
    pub(super) on_paper: Vec<Entity>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Layer {
    pub(super) is_off: bool,
    pub(super) is_frozen: bool,
    pub(super) look: Look,
}

pub(super) struct Block {
    pub(super) name: String,
    pub(super) base: Point,
    pub(super) entities: Vec<Entity>,
    /// Of all its coordinates, which tells a block that is written twice from another of its name.
    pub(super) digest: DefaultHasher,
}

impl Block {
    fn new(name: String, base: Point) -> Self {
        Self {
            name,
            base,
            entities: Vec::new(),
            digest: DefaultHasher::new(),
        }
    }

    fn add_to_digest(&mut self, entry: &Entry) {
        for (code, value) in entry.pairs.iter().filter(|pair| matches!(pair.0, 10..60)) {
            (code, value.number().ok().map(f64::to_bits)).hash(&mut self.digest);
        }
    }
}

pub(super) struct Entity {
    pub(super) layer: String,
    pub(super) look: Look,
    /// A fault counts only if the entity is shown.
    pub(super) content: Result<Content, String>,
}

struct Loader<'a> {
    document: Document,
    code_page: &'static Encoding,
    section: &'a [u8],
    /// The block that is being read, and those before it.
    block: Option<Block>,
    blocks: Vec<Block>,
    /// The `POLYLINE` whose vertices are being read.
    polyline: Option<(Entry<'a>, Polyline)>,
    held: Tally,
}

impl Document {
    /// Its blocks come beside it, still to be filed by name.
    pub(super) fn read(bytes: &[u8]) -> Result<(Self, Vec<Block>), String> {
        let mut loader = Loader {
            document: Self::default(),
            code_page: WINDOWS_1252,
            section: b"",
            block: None,
            blocks: Vec::new(),
            polyline: None,
            held: Tally::default(),
        };
        let mut entries = Entries::new(bytes);
        while let Some(entry) = entries.read()? {
            let place = entry.place.clone();
            loader
                .take(entry)
                .map_err(|why| format!("{place}: {why}"))?;
        }
        loader.end_polyline()?;
        Ok((loader.document, loader.blocks))
    }
}

impl<'a> Loader<'a> {
    fn take(&mut self, entry: Entry<'a>) -> Result<(), String> {
        if let Some(block) = &mut self.block {
            block.add_to_digest(&entry);
        }
        if let (b"VERTEX", Some((_, polyline))) = (entry.kind, &mut self.polyline) {
            return polyline.add_vertex(&entry);
        }
        self.end_polyline()?;
        let name = || entry.name(2, self.code_page).unwrap_or_default();
        match (self.section, entry.kind) {
            (_, b"SECTION") => self.begin_section(&entry)?,
            (b"TABLES", b"LAYER") => {
                let layer = Layer {
                    is_off: entry.number(62, 0.0)? < 0.0,
                    is_frozen: entry.has_flag(1)?,
                    look: Look::of(&entry),
                };
                self.document.layers.insert(name().to_uppercase(), layer);
                self.held.add_element()?;
            }
            (b"BLOCKS", b"BLOCK") => {
                self.block = Some(Block::new(name(), entry.point(10)?));
                self.held.add_element()?;
            }
            (_, b"ENDBLK" | b"ENDSEC") => self.blocks.extend(self.block.take()),
            (_, b"SEQEND" | b"VIEWPORT" | b"ATTDEF") => {}
            (b"BLOCKS" | b"ENTITIES", b"POLYLINE") => {
                self.polyline = Some((entry, Polyline::default()))
            }
            (b"BLOCKS" | b"ENTITIES", _) => {
                let content = match entry.kind {
                    b"TEXT" | b"MTEXT" | b"ATTRIB" => text::content(&entry, self.code_page),
                    b"HATCH" => hatch::content(&entry),
                    _ => shapes::content(&entry, self.code_page),
                };
                self.add(&entry, content)?
            }
            _ => {}
        }
        Ok(())
    }

    fn begin_section(&mut self, entry: &Entry<'a>) -> Result<(), String> {
        self.section = entry.all(2).next().map_or(&[], |name| name.bytes());
        if let Some(unit) = entry.variable("$INSUNITS") {
            self.document.unit = unit.number()? as i32;
        }
        if let Some(name) = entry.variable("$DWGCODEPAGE") {
            self.code_page = code_page(name.bytes()).unwrap_or(WINDOWS_1252);
        }
        Ok(())
    }

    fn end_polyline(&mut self) -> Result<(), String> {
        let ended = self.polyline.take();
        ended.map_or(Ok(()), |(entry, polyline)| {
            self.add(&entry, polyline.finish(&entry))
        })
    }

    fn add(&mut self, entry: &Entry, content: Result<Content, String>) -> Result<(), String> {
        let (invisible, on_paper) = (entry.number(60, 0.0)? != 0.0, entry.number(67, 0.0)? != 0.0);
        let entities = match &mut self.block {
            _ if invisible => return Ok(()),
            Some(block) => &mut block.entities,
            None if self.section == b"BLOCKS" => return Ok(()),
            None if on_paper => &mut self.document.on_paper,
            None => &mut self.document.entities,
        };
        self.held.add_element()?;
        self.held.add_curves(match &content {
            Ok(Content::Curves(curves, _) | Content::Fitted(curves)) => curves.len(),
            Ok(Content::Fill(rings, _)) => rings.iter().map(Vec::len).sum(),
            Ok(Content::Text(lines)) => lines.len(),
            _ => 0,
        })?;
        entities.push(Entity {
            layer: entry.name(8, self.code_page).unwrap_or_else(|| "0".into()),
            look: Look::of(entry),
            content: content.map_err(|why| {
                format!(
                    "{:.20} at {}: {why}",
                    String::from_utf8_lossy(entry.kind),
                    entry.place
                )
            }),
        });
        Ok(())
    }
}

/// For a name such as `ANSI_1251`.
fn code_page(name: &[u8]) -> Option<&'static Encoding> {
    match name.get("ANSI_".len()..)? {
        b"932" => Some(SHIFT_JIS),
        b"936" => Some(GBK),
        b"949" => Some(EUC_KR),
        b"950" => Some(BIG5),
        number => Encoding::for_label(&[b"windows-", number].concat()),
    }
}
