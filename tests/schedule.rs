//! The schedule job from the command line, in each of its forms.

use serde_json::{Value, json};

use crate::solve::solve;
use crate::support::packd;

const WEEK: &str = "Programme;Day;Start;Length;Repeats\nNight shift;Sat;8pm;7h;\nNews;weekend;6:00;0:15;\nJazz;;;1h30;2\nOpera;;;22h;\n";
const HOSTILE: &str = "=SUM(A1) <script>#{x}\"\\;,\u{1b}[2J\nEND:VEVENT";

fn week(flags: &[&str]) -> String {
    solve("schedule", WEEK, &[&["--days", "Sat-Sun"], flags].concat())
}

fn hostile(format: &str) -> String {
    let request = json!({ "days": ["mon"], "open": "06:00", "close": "08:00", "programmes": [
        { "name": HOSTILE, "minutes": 60, "count": 2 }, { "name": "é".repeat(100), "minutes": 50 }] });
    solve("schedule", request, &["--format", format])
}

#[test]
fn a_table_is_planned_and_shown_as_a_grid() {
    let grid = week(&["--format", "grid"]);
    for expected in [
        "20:00*Night shift",
        "06:15 Jazz",
        "Proved optimal. Unplaced: 1320 min. Wasted: 0 min.",
        "Opera, 1 × 1320 min: it is longer than the hours open to it, 06:00 to 27:00",
        "Sun 07:45, 1155 min",
    ] {
        assert!(grid.contains(expected), "{expected} in\n{grid}");
    }
}

#[test]
fn the_csv_reads_back_as_the_schedule_to_keep() {
    let table = week(&["--format", "csv"]).replace("Sun,06:15,07:45", "Sun,12:00,13:30");
    let again: Value =
        serde_json::from_str(&solve("schedule", table, &["--days", "Sat-Sun"])).unwrap();
    assert_eq!(
        again["slots"][4],
        json!({ "name": "Jazz", "day": "Sun", "start": "12:00", "minutes": 90 })
    );
    assert_eq!(
        (&again["moved"], &again["unplaced_minutes"]),
        (&json!([]), &json!(1320))
    );
}

#[test]
fn a_saturday_night_keeps_its_sunday_part_even_as_the_clocks_go_back() {
    let dated = |format| {
        week(&[
            "--format",
            format,
            "--zone",
            "Europe/Berlin",
            "--from",
            "2027-10-25",
            "--weeks",
            "2",
        ])
    };
    let calendar = dated("ics");
    assert!(
        calendar
            .contains("DTSTART:20271030T180000Z\r\nDTEND:20271031T020000Z\r\nSUMMARY:Night shift")
    );
    assert!(calendar.contains(
        "DTSTART;TZID=Europe/Berlin:20271106T200000\r\nDTEND;TZID=Europe/Berlin:20271107T030000\r\n\
         RRULE:FREQ=WEEKLY;BYDAY=SA;UNTIL=20271106T190000Z"
    ));
    assert!(dated("xmltv").contains(r#"start="20271030200000 +0200" stop="20271031030000 +0100""#));
}

#[test]
fn a_station_s_calendar_reads_back_from_its_csv_and_from_its_ics() {
    let station = include_str!("../examples/station.csv").replace("2026-12-25", "2100-12-24");
    let plan = |table: &str, flags: &[&str]| {
        solve("schedule", table, &[&["--effort", "50"], flags].concat())
    };
    let table = plan(&station, &["--format", "csv"]);
    for row in [
        "Mon,07:05,09:00,115,Breakfast,yes,,,yes",
        "1st and 3rd Tue,20:00,22:00,120,Folk club,yes",
        "Sat,22:00,26:00,240,Club night,yes",
        "2100-12-24,07:00,08:00,60,Carols,yes,\"special, pre-empts News, Breakfast\"",
    ] {
        assert!(table.contains(row), "{row} in\n{table}");
    }
    assert_eq!(plan(&table, &["--format", "csv"]), table);

    let dates = ["--zone", "Europe/Oslo", "--from", "2100-11-01"];
    let calendar = plan(&station, &[&dates[..], &["--format", "ics"]].concat());
    assert!(calendar.contains("RRULE:FREQ=MONTHLY;BYDAY=1TU,3TU\r\nSUMMARY:Folk club"));
    let guide = |file: &str| {
        plan(
            file,
            &[&dates[..], &["--format", "xmltv", "--weeks", "40"]].concat(),
        )
    };
    assert_eq!(guide(&calendar), guide(&station));
}

#[test]
fn a_note_says_that_a_programme_with_several_days_airs_once() {
    let done = packd(
        &["solve", "schedule", "-"],
        "Programme,Days,Length\nSerial,Mon-Fri,15",
    );
    let note =
        "Serial airs once, on one of its 5 days; for each of them, put 5 in a column `Repeats`";
    assert!(done.err.contains(note), "{}", done.err);
}

#[test]
fn an_event_keeps_its_uid_when_it_moves_within_its_day() {
    let uid = |start| {
        let table = format!("Name,Date,Start,Minutes\nNews,2027-01-04,{start},5");
        let calendar = solve("schedule", table, &["--format", "ics"]);
        calendar
            .lines()
            .find(|line| line.starts_with("UID:2027-01-04-"))
            .unwrap()
            .to_owned()
    };
    assert_eq!(uid("7:00"), uid("9:00"));
}

#[test]
fn a_name_stays_text_in_every_form() {
    assert!(hostile("csv").contains("\"'=SUM(A1) <script>"));
    for format in ["html", "svg", "xmltv"] {
        let text = hostile(format);
        assert!(
            text.contains("&lt;script&gt;") && !text.contains("<script"),
            "{text}"
        );
    }
    for format in ["grid", "csv", "html", "svg", "ics", "xmltv", "liquidsoap"] {
        let text = hostile(format);
        assert!(!text.contains('\u{1b}'), "{text}");
    }
    assert!(
        hostile("liquidsoap").contains(r##""=SUM(A1) <script>#" ^ "{x}\"\\;, [2J END:VEVENT")"##)
    );
    let calendar = hostile("ics");
    assert!(calendar.contains("SUMMARY:=SUM(A1) <script>#{x}\"\\\\\\;\\, [2J END:VEVENT\r\n"));
    assert!(calendar.split("\r\n").all(|line| line.len() <= 75));
    assert!(calendar.replace("\r\n ", "").contains(&"é".repeat(100)));
}

#[test]
fn a_bad_flag_is_refused_by_name() {
    for (flag, value) in [
        ("--zone", "Mars/Olympus"),
        ("--open", "dawn"),
        ("--days", "1-5"),
    ] {
        let refused = packd(&["solve", "schedule", "-", flag, value], WEEK);
        assert!(
            refused.code == 2 && refused.err.contains(flag),
            "{}",
            refused.err
        );
    }
}
