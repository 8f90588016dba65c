//! The registers of every block as a table, for whoever programs the PLC.

use formats::text::spreadsheet;
use registers::{BLOCK, FIRST_OUTPUT, WordOrder, listing};
use serde_json::json;

use crate::config::Modbus;

const COLUMNS: [&str; 7] = [
    "cell",
    "address",
    "reference",
    "name",
    "type",
    "writer",
    "meaning",
];

pub(crate) fn map_as_csv(settings: &Modbus) -> String {
    let long = match settings.blocks.word_order {
        WordOrder::HighFirst => "int32 high word first",
        WordOrder::LowFirst => "int32 low word first",
    };
    let (registers, mut rows) = (listing(), Vec::new());
    let cells = settings.cells.iter().enumerate();
    for (block, cell) in cells.filter(|it| !it.1.is_empty()) {
        for register in &registers {
            let address = block * BLOCK + register.at;
            rows.push(json!({
                "cell": cell,
                "address": address,
                "reference": 400_001 + address,
                "name": register.name,
                "type": if register.words == 2 { long } else { "uint16" },
                "writer": if register.at < FIRST_OUTPUT { "plc" } else { "packd" },
                "meaning": register.meaning,
            }));
        }
    }
    spreadsheet::of_objects(&COLUMNS, &rows)
}
