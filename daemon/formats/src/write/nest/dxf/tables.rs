//! The tables, blocks and objects that every DXF from R2000 on must have.

use std::collections::HashMap;

use super::pairs::Pairs;
use crate::figure::{Colour, LABEL_LAYER, SHEET_LAYER};

/// The block records and their handles. Model space owns the entities.
pub(super) const SPACES: [(&str, &str); 2] = [("*Model_Space", "91"), ("*Paper_Space", "92")];
/// The dictionaries that every drawing has, and the plot style that each layer names.
pub(super) const OBJECTS: &str = "\
    0 DICTIONARY 5 C 330 0 100 AcDbDictionary 281 1 3 ACAD_GROUP 350 D 3 ACAD_PLOTSTYLENAME 350 E \
    0 DICTIONARY 5 D 330 C 100 AcDbDictionary 281 1 \
    0 ACDBDICTIONARYWDFLT 5 E 330 C 100 AcDbDictionary 281 1 3 Normal 350 F 100 AcDbDictionaryWithDefault 340 F \
    0 ACDBPLACEHOLDER 5 F 330 E";
const MAX_NAME_CHARS: usize = 255;

/// A colour's number, and the true colour if that is another.
pub(super) type Ink = (u8, Option<Colour>);

pub(super) fn write_ink(pairs: &mut Pairs, (index, exact): Ink) {
    pairs.pair(62, index);
    if let Some(Colour([red, green, blue])) = exact {
        pairs.pair(420, u32::from_be_bytes([0, red, green, blue]));
    }
}

/// Each has the colour of the first thing on it.
#[derive(Default)]
pub(super) struct Layers {
    all: Vec<(String, Ink)>,
    /// By name in upper case.
    places: HashMap<String, usize>,
}

impl Layers {
    /// The name as DXF allows it, and the layer's colour.
    pub(super) fn add(&mut self, name: &str, ink: Ink) -> &(String, Ink) {
        let allowed = |c: char| {
            if c.is_control() || "<>/\\\":;?*|=`^%".contains(c) || c > '\u{FFFF}' {
                '_'
            } else {
                c
            }
        };
        let name: String = name
            .trim()
            .chars()
            .take(MAX_NAME_CHARS)
            .map(allowed)
            .collect();
        let place = *self
            .places
            .entry(name.to_uppercase())
            .or_insert(self.all.len());
        if place == self.all.len() {
            self.all.push((name, ink));
        }
        &self.all[place]
    }

    fn write(&self, pairs: &mut Pairs, handle: &mut usize) {
        pairs.words(&format!(
            "0 TABLE 2 LAYER 5 3 330 0 100 AcDbSymbolTable 70 {}",
            self.all.len()
        ));
        for (name, ink) in &self.all {
            pairs.words(&format!(
                "0 LAYER 5 {handle:X} 330 3 100 AcDbSymbolTableRecord 100 AcDbLayerTableRecord"
            ));
            *handle += 1;
            pairs.text(2, name);
            pairs.pair(70, 0);
            write_ink(pairs, *ink);
            let is_plotted = !matches!(&**name, SHEET_LAYER | LABEL_LAYER);
            pairs.words(&format!("6 Continuous 290 {} 390 F", u8::from(is_plotted)));
        }
        pairs.words("0 ENDTAB");
    }
}

/// Table 4 has the handle 4, and its entries 41, 42 and so on. `dash` is the length of one.
pub(super) fn tables(layers: &Layers, dash: f64, handle: &mut usize) -> Pairs {
    let solid = |name| format!("{name} 70 0 72 65 73 0 40 0");
    let dashed = format!(
        "DASHED 70 0 72 65 73 2 40 {} 49 {dash} 74 0 49 {} 74 0",
        1.5 * dash,
        -0.5 * dash
    );
    let line_types = vec![
        solid("ByBlock"),
        solid("ByLayer"),
        solid("Continuous"),
        dashed,
    ];
    let tables: [(&str, &str, Vec<String>); 9] = [
        ("VPORT", "Viewport", vec![]),
        ("LTYPE", "Linetype", line_types),
        ("LAYER", "Layer", vec![]),
        (
            "STYLE",
            "TextStyle",
            vec!["Standard 70 0 40 0 41 1 50 0 71 0 42 2.5 3 txt".into()],
        ),
        ("VIEW", "View", vec![]),
        ("UCS", "UCS", vec![]),
        ("APPID", "RegApp", vec!["ACAD 70 0".into()]),
        ("DIMSTYLE", "DimStyle", vec!["Standard 70 0".into()]),
        (
            "BLOCK_RECORD",
            "Block",
            SPACES.map(|(name, _)| name.into()).into(),
        ),
    ];
    let mut pairs = Pairs::default();
    for (table, (kind, class, entries)) in (1..).zip(tables) {
        if kind == "LAYER" {
            layers.write(&mut pairs, handle);
            continue;
        }
        let (subclass, handle_code) = if kind == "DIMSTYLE" {
            ("100 AcDbDimStyleTable", 105)
        } else {
            ("", 5)
        };
        pairs.words(&format!(
            "0 TABLE 2 {kind} 5 {table} 330 0 100 AcDbSymbolTable 70 {} {subclass}",
            entries.len()
        ));
        for (entry, fields) in (1..).zip(entries) {
            pairs.words(&format!(
                "0 {kind} {handle_code} {table}{entry} 330 {table} 100 AcDbSymbolTableRecord 100 AcDb{class}TableRecord 2 {fields}"
            ));
        }
        pairs.words("0 ENDTAB");
    }
    pairs
}

pub(super) fn blocks() -> String {
    let block = |(number, (name, record))| {
        format!(
            "0 BLOCK 5 A{number} 330 {record} 100 AcDbEntity 8 0 100 AcDbBlockBegin 2 {name} 70 0 10 0 20 0 30 0 3 {name} \
             0 ENDBLK 5 B{number} 330 {record} 100 AcDbEntity 8 0 100 AcDbBlockEnd "
        )
    };
    (1..).zip(SPACES).map(block).collect()
}
