use jobs::{JobKind, Request};
use serde_json::{Value, json};

use crate::read::tests;

pub(super) fn request(table: impl AsRef<[u8]>, flags: &[&str]) -> Result<Value, String> {
    let file = tests::read(JobKind::Schedule, table, flags)?;
    let valid = Request::read(JobKind::Schedule, file.fields.clone());
    valid.map_err(|why| file.locate(why).to_string())?;
    Ok(file.fields)
}

fn fixed(day: &str, start: &str, length: &str) -> Result<Value, String> {
    let table = format!("Show\tDay\tStart\tDuration\nNews\t{day}\t{start}\t{length}");
    request(table, &[]).map(|request| request["fixed"].clone())
}

#[test]
fn times_are_read_as_they_are_typed() {
    for (expected, forms) in [
        (
            "06:00",
            &[
                "6:00", "06:00:00", "6am", "6 A.M.", "6", "0600", "6h", "'6:00",
            ][..],
        ),
        (
            "18:30",
            &[
                "18:30",
                "6:30 PM",
                "6.30pm",
                "18.30",
                "18h30",
                "1830",
                "6:30:00 pm",
            ],
        ),
        (
            "12:00",
            &["noon", "12pm", "12:00 - 13:30", "noon to 1:30pm"],
        ),
        ("00:15", &["12:15am", "0:15"]),
        ("25:00", &["25:00"]),
    ] {
        for form in forms {
            assert_eq!(
                fixed("Mon", form, "90").unwrap()[0]["start"],
                expected,
                "{form}"
            );
        }
    }
}

#[test]
fn running_times_are_read_as_they_are_typed() {
    for form in [
        "90",
        "90.0",
        "9.0E+01",
        "1:30",
        "01:30:00",
        "1h30",
        "1 h 30 min",
        "1.5h",
        "1,5 hours",
        "90 mins.",
        "90'",
    ] {
        assert_eq!(
            fixed("Mon", "6:00", form).unwrap()[0]["minutes"],
            90,
            "{form}"
        );
    }
    for (heading, form) in [
        ("Length (hours)", "1.5"),
        ("Hours", "1,5"),
        ("Duration (s)", "5400"),
        ("Length (mm:ss)", "90:00"),
        ("Length (h:mm:ss)", "1:30:00"),
    ] {
        let read = request(format!("Name;{heading}\nJazz;{form}"), &[]).unwrap();
        assert_eq!(read["programmes"][0]["minutes"], 90, "{heading}");
    }
}

#[test]
fn days_are_read_as_they_are_typed() {
    for (expected, forms) in [
        (
            "Tue",
            &["tue", "Tuesday", "TUES", "Tuesdays", "Tue.", "Tu"][..],
        ),
        (
            "Sat Sun",
            &[
                "weekend",
                "Sat, Sun",
                "Sat & Sun",
                "Sat/Sun",
                "Sat Sun",
                "Sat and Sun",
                "Sat–Sun",
            ],
        ),
        (
            "Mon Tue Wed Thu Fri",
            &[
                "Weekdays",
                "Mon-Fri",
                "Monday to Friday",
                "Mon - Wed; Thu-Fri",
            ],
        ),
        ("Sun Mon", &["Sun-Mon"]),
        ("Mon Tue Wed Thu Fri Sat Sun", &["daily", "Every day"]),
        (
            "2027-01-14",
            &[
                "2027-01-14",
                "14.01.2027",
                "14/01/2027",
                "1/14/2027",
                "14 Jan 2027",
                "January 14, 2027",
                "Thu 2027-01-14",
                "2027-01-14 00:00:00",
            ],
        ),
        (
            "2027-01-31 2027-02-01",
            &["2027-01-31..2027-02-01", "2027-01-31 2027-02-01"],
        ),
    ] {
        for form in forms {
            let slots = fixed(form, "6:00", "5").unwrap();
            let days: Vec<_> = slots
                .as_array()
                .unwrap()
                .iter()
                .map(|slot| slot["day"].as_str().unwrap())
                .collect();
            assert_eq!(days.join(" "), expected, "{form}");
        }
    }
}

#[test]
fn a_windows_file_with_a_title_gives_fixed_and_movable_programmes() {
    let table = b"Autumn schedule;;\r\n\r\nProgramme;Studio;Days;Start;End;Length;Repeats;Not before;Not after;Priority\r\n\
        Caf\xE9;Ama;Sat;8pm;3am\r\nJazz;Kofi;Fri, Sat;;;1h;2;22:00;1am;3\r\nPrayer;;daily;;;15\r\n";
    let expected = json!({
        "days": ["Fri", "Sat", "Sun"], "open": "06:00", "close": "27:00",
        "fixed": [{ "name": "Café", "day": "Sat", "start": "20:00", "minutes": 420 }],
        "programmes": [
            { "name": "Jazz", "minutes": 60, "count": 2.0, "days": ["Fri", "Sat"], "earliest": "22:00", "latest": "25:00", "priority": 3.0 },
            { "name": "Prayer", "minutes": 15, "count": 3, "earliest": null, "latest": null, "priority": null },
        ],
    });
    assert_eq!(request(table, &["--days", "Fri-Sun"]), Ok(expected.clone()));
    assert_eq!(
        request(
            table,
            &["--days", "fri,sat,sun", "--open", "6am", "--close", "3am"]
        ),
        Ok(expected)
    );
}

#[test]
fn a_doubtful_cell_is_refused_with_its_row_column_and_cause() {
    for (cells, expected) in [
        (
            ["04/01/2027", "6:00", "5"],
            "line 2, day: `04/01/2027` could be 2027-01-04 or 2027-04-01",
        ),
        (["T", "6:00", "5"], "line 2, day: `T` is not a day"),
        (
            ["Tue 2027-01-14", "6:00", "5"],
            "line 2, day: `Tue 2027-01-14` mixes",
        ),
        (["", "6:00", "5"], "line 2, day: is needed with a start"),
        (
            ["Mon", "0.25", "5"],
            "line 2, start: `0.25` could be hours and minutes or a share",
        ),
        (["Mon", "6.5", "5"], "line 2, start: `6.5` is not a time"),
        (["Mon", "13pm", "5"], "line 2, start: `13pm` is not a time"),
        (
            ["Mon", "6:00-7:00", "5"],
            "line 2, minutes: is 5, but start to end is 60",
        ),
        (
            ["Mon", "6:00", "1.5"],
            "line 2, minutes: `1.5` could be hours or minutes",
        ),
        (
            ["Mon", "6:00", "30:00"],
            "line 2, minutes: `30:00` could be hours or minutes; write 30h or 30 min",
        ),
        (
            ["Mon", "6:00", "-5"],
            "line 2, minutes: `-5` is not a running time",
        ),
        (["Mon", "6:00", "0"], "line 2, minutes: must be from 1"),
        (
            ["Mon", "6:00", "43h"],
            "line 2, minutes: \"News\" (06:00 to 49:00) must end by 48:00",
        ),
        (["Mon", "6:00", ""], "line 2, minutes: is missing"),
    ] {
        let why = fixed(cells[0], cells[1], cells[2]).unwrap_err();
        assert!(why.contains(expected), "{why}");
    }
    let why = request(
        "Name,Day,Start,Minutes\nA,Mon-Fri,6:00,60\nB,Wed,6:30,45",
        &[],
    )
    .unwrap_err();
    assert!(
        why.starts_with("line 3: \"B\" (06:30 to 07:15) clashes with \"A\""),
        "{why}"
    );
}
