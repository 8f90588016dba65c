//! Every register of a block, for whoever programs the PLC.

use crate::map::*;

/// One register, or two that hold one number.
pub struct Listed {
    /// Its place in the block.
    pub at: usize,
    /// Such as `robot_x`.
    pub name: String,
    /// 1 or 2.
    pub words: usize,
    /// In words, with its unit or its choices.
    pub meaning: String,
}

fn numbered(words: &[impl serde::Serialize]) -> String {
    let numbered = (1..).zip(words).map(|(number, word)| {
        format!(
            "{number} {}",
            serde_json::json!(word).as_str().unwrap_or_default()
        )
    });
    numbered.collect::<Vec<_>>().join(", ")
}

/// In the order of their places.
pub fn listing() -> Vec<Listed> {
    let mut rows = Vec::new();
    let mut list = |group: &str, registers: &[Register]| {
        for it in registers {
            let meaning = match it.kind {
                Kind::Choice(words) => format!("{}, {}", it.meaning, numbered(words)),
                _ => it.meaning.into(),
            };
            let name = format!("{group}{}", it.field.replace('/', "_"));
            rows.push(Listed {
                at: it.at,
                name,
                words: it.kind.words(),
                meaning: meaning.trim_start_matches(", ").into(),
            });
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
    let mut own = |at, name: String, meaning: &str| {
        rows.push(Listed {
            at,
            name,
            words: 1,
            meaning: meaning.into(),
        })
    };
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
    rows.sort_by_key(|row| row.at);
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_registers_share_a_place_or_a_name() {
        let (registers, mut free_from) = (listing(), 0);
        for Listed {
            at, name, words, ..
        } in &registers
        {
            assert!(*at >= free_from, "{name}");
            free_from = at + words;
            assert_eq!(
                registers.iter().filter(|it| it.name == *name).count(),
                1,
                "{name}"
            );
        }
        assert!(free_from <= BLOCK);
    }
}
