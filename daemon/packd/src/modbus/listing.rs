//! The map as a table, for whoever programs the PLC.

use formats::text::spreadsheet;
use serde_json::json;

use super::map::*;
use crate::config::{Modbus, WordOrder};

const COLUMNS: [&str; 7] = [
    "cell",
    "address",
    "reference",
    "name",
    "type",
    "writer",
    "meaning",
];

fn numbered(words: &[&str]) -> String {
    let numbered = (1..)
        .zip(words)
        .map(|(number, word)| format!("{number} {word}"));
    numbered.collect::<Vec<_>>().join(", ")
}

/// Every register of a block, by its place: its name, its kind and what it means.
fn registers() -> Vec<(usize, String, Kind, String)> {
    let mut rows = Vec::new();
    let mut list = |group: &str, registers: &[Register]| {
        for it in registers {
            let meaning = match it.kind {
                Kind::Choice(words) => format!("{}, {}", it.meaning, numbered(words)),
                _ => it.meaning.into(),
            };
            let name = format!("{group}{}", it.field.replace('/', "_"));
            rows.push((
                it.at,
                name,
                it.kind,
                meaning.trim_start_matches(", ").into(),
            ));
        }
    };
    list("", &[PLC_HEARTBEAT, HEARTBEAT, POSE_FOR]);
    list("", &SIGNALS);
    list("pose_", &POSE);
    list("cell_", STATE);
    EVENTS
        .iter()
        .for_each(|it| list(&format!("{}_", it.source), it.fields));
    DEVICES
        .iter()
        .for_each(|it| list(&format!("{}_", it.name), it.fields));
    let mut own =
        |at, name: String, meaning: &str| rows.push((at, name, Kind::Own, meaning.into()));
    let results = format!(
        "0 accepted, {}, {} another error",
        numbered(RESULTS),
        RESULTS.len() + 1
    );
    for &Event {
        source,
        first,
        last,
        taken,
        ..
    } in &EVENTS
    {
        own(
            first,
            format!("{source}_number"),
            "Another number for each event; write it first",
        );
        own(
            last,
            format!("{source}_number_again"),
            "The same number; write it last",
        );
        own(
            taken,
            format!("{source}_taken"),
            "The number of the last event that is on disk",
        );
        own(taken + 1, format!("{source}_result"), &results);
    }
    let answers = format!("The command's number times 10, plus {}", numbered(&ANSWERS));
    for &Device {
        name,
        answer,
        first,
        last,
        ..
    } in &DEVICES
    {
        own(answer, format!("{name}_answer"), &answers);
        own(
            first,
            format!("{name}_command"),
            "Another number for each command, from 1 to 3000",
        );
        own(
            first + 1,
            format!("{name}_stage"),
            "0 nothing to do, 1 new, 2 acknowledged",
        );
        own(
            last,
            format!("{name}_command_again"),
            "If it differs from the first, read again",
        );
    }
    rows.sort_by_key(|row| row.0);
    rows
}

pub(crate) fn map_as_csv(settings: &Modbus) -> String {
    let long = match settings.word_order {
        WordOrder::HighFirst => "int32 high word first",
        WordOrder::LowFirst => "int32 low word first",
    };
    let (registers, mut rows) = (registers(), Vec::new());
    for (block, cell) in settings
        .cells
        .iter()
        .enumerate()
        .filter(|it| !it.1.is_empty())
    {
        for (at, name, kind, meaning) in &registers {
            let address = block * BLOCK + at;
            rows.push(json!({
                "cell": cell,
                "address": address,
                "reference": 400_001 + address,
                "name": name,
                "type": if matches!(kind, Kind::Scaled(_) | Kind::Name) { long } else { "uint16" },
                "writer": if *at < FIRST_OUTPUT { "plc" } else { "packd" },
                "meaning": meaning,
            }));
        }
    }
    spreadsheet::of_objects(&COLUMNS, &rows)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_registers_share_a_place_or_a_name() {
        let (registers, mut free_from) = (registers(), 0);
        for (at, name, kind, _) in &registers {
            assert!(*at >= free_from, "{name}");
            free_from = at + 1 + usize::from(matches!(kind, Kind::Scaled(_) | Kind::Name));
            assert_eq!(
                registers.iter().filter(|it| it.1 == *name).count(),
                1,
                "{name}"
            );
        }
        assert!(free_from <= BLOCK);
    }
}
