//! A nest as DXF R2000 in millimetres: one closed polyline for each outline and hole.
//!
//! The text is built with spaces between codes and values, which then become line breaks.

use std::fmt::Write;

use super::{Nest, finely, number};
use crate::contour::{Curve, Point};
use crate::read::drawing::SHEET_LAYER;

/// Holes are cut first, so a cutter needs them on a layer of their own.
const RING_LAYERS: [&str; 2] = ["outlines", "holes"];
/// The block records and their handles. Model space owns the entities.
const SPACES: [(&str, &str); 2] = [("*Model_Space", "91"), ("*Paper_Space", "92")];
/// Above every handle of the tables, blocks and objects.
const FIRST_ENTITY_HANDLE: usize = 0x100;
/// The dictionaries that every drawing has, and the plot style that each layer names.
const OBJECTS: &str = "\
    0 DICTIONARY 5 C 330 0 100 AcDbDictionary 281 1 3 ACAD_GROUP 350 D 3 ACAD_PLOTSTYLENAME 350 E \
    0 DICTIONARY 5 D 330 C 100 AcDbDictionary 281 1 \
    0 ACDBDICTIONARYWDFLT 5 E 330 C 100 AcDbDictionary 281 1 3 Normal 350 F 100 AcDbDictionaryWithDefault 340 F \
    0 ACDBPLACEHOLDER 5 F 330 E";

impl Nest {
    pub(in crate::write) fn dxf(&self) -> String {
        let (mut entities, mut handle) = (String::new(), FIRST_ENTITY_HANDLE);
        let mut add = |layer: &str, corners: Vec<(Point, f64)>| {
            entities += &polyline(handle, layer, &corners);
            handle += 1;
        };
        for &[low, high] in &self.sheets {
            let corners = [low, [high[0], low[1]], high, [low[0], high[1]]];
            add(SHEET_LAYER, corners.map(|corner| (corner, 0.0)).into());
        }
        for piece in &self.pieces {
            for (index, ring) in piece.rings.iter().enumerate() {
                add(
                    RING_LAYERS[index.min(1)],
                    ring.iter().flat_map(corners).collect(),
                );
            }
        }
        let [length, width] = self.size.map(number);
        let header = format!(
            "9 $ACADVER 1 AC1015 9 $HANDSEED 5 {handle:X} 9 $INSUNITS 70 4 9 $MEASUREMENT 70 1 \
             9 $EXTMIN 10 0 20 0 30 0 9 $EXTMAX 10 {length} 20 {width} 30 0"
        );
        let mut text = String::new();
        for (name, content) in [
            ("HEADER", &*header),
            ("CLASSES", ""),
            ("TABLES", &tables()),
            ("BLOCKS", &blocks()),
            ("ENTITIES", &entities),
            ("OBJECTS", OBJECTS),
        ] {
            let pieces = ["0 SECTION 2", name, content, "0 ENDSEC"];
            text.extend(
                pieces
                    .into_iter()
                    .flat_map(str::split_whitespace)
                    .flat_map(|word| [word, "\r\n"]),
            );
        }
        text + "0\r\nEOF\r\n"
    }
}

/// The tables and entries that R2000 requires. Table 4 has the handle 4, and its entries 41, 42 and so on.
fn tables() -> String {
    let layers = ["0", SHEET_LAYER, RING_LAYERS[0], RING_LAYERS[1]];
    let tables: [(&str, &str, &[&str], &str); 9] = [
        ("VPORT", "Viewport", &[], ""),
        (
            "LTYPE",
            "Linetype",
            &["ByBlock", "ByLayer", "Continuous"],
            "70 0 72 65 73 0 40 0",
        ),
        ("LAYER", "Layer", &layers, "70 0 62 7 6 Continuous 390 F"),
        (
            "STYLE",
            "TextStyle",
            &["Standard"],
            "70 0 40 0 41 1 50 0 71 0 42 2.5 3 txt",
        ),
        ("VIEW", "View", &[], ""),
        ("UCS", "UCS", &[], ""),
        ("APPID", "RegApp", &["ACAD"], "70 0"),
        ("DIMSTYLE", "DimStyle", &["Standard"], "70 0"),
        ("BLOCK_RECORD", "Block", &SPACES.map(|(name, _)| name), ""),
    ];
    let mut text = String::new();
    for (table, (kind, class, names, fields)) in (1..).zip(tables) {
        let (subclass, handle_code) = if kind == "DIMSTYLE" {
            ("100 AcDbDimStyleTable", 105)
        } else {
            ("", 5)
        };
        let _ = write!(
            text,
            "0 TABLE 2 {kind} 5 {table} 330 0 100 AcDbSymbolTable 70 {} {subclass} ",
            names.len()
        );
        for (entry, name) in (1..).zip(names) {
            let _ = write!(
                text,
                "0 {kind} {handle_code} {table}{entry} 330 {table} 100 AcDbSymbolTableRecord \
                 100 AcDb{class}TableRecord 2 {name} {fields} "
            );
        }
        text += "0 ENDTAB ";
    }
    text
}

fn blocks() -> String {
    let block = |(number, (name, record))| {
        format!(
            "0 BLOCK 5 A{number} 330 {record} 100 AcDbEntity 8 0 100 AcDbBlockBegin 2 {name} 70 0 10 0 20 0 30 0 3 {name} \
             0 ENDBLK 5 B{number} 330 {record} 100 AcDbEntity 8 0 100 AcDbBlockEnd "
        )
    };
    (1..).zip(SPACES).map(block).collect()
}

/// Each with the bulge of the side that follows it.
fn corners(curve: &Curve) -> Vec<(Point, f64)> {
    match curve.bulge() {
        Some(bulge) => vec![(curve.start(), bulge)],
        None => finely(curve)
            .into_iter()
            .map(|corner| (corner, 0.0))
            .collect(),
    }
}

fn polyline(handle: usize, layer: &str, corners: &[(Point, f64)]) -> String {
    let (owner, count) = (SPACES[0].1, corners.len());
    let mut text = format!(
        "0 LWPOLYLINE 5 {handle:X} 330 {owner} 100 AcDbEntity 8 {layer} 100 AcDbPolyline 90 {count} 70 1 "
    );
    for &([x, y], bulge) in corners {
        let _ = write!(text, "10 {} 20 {} ", number(x), number(y));
        if bulge != 0.0 {
            let _ = write!(text, "42 {bulge} ");
        }
    }
    text
}
