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
    assert!(calendar.contains("DTSTART:20271106T190000Z\r\nDTEND:20271107T020000Z"));
    assert!(dated("xmltv").contains(r#"start="20271030200000 +0200" stop="20271031030000 +0100""#));
    let script = week(&["--format", "liquidsoap"]);
    assert!(
        script.contains("({ 6w and 20h00-24h00 }, show_3),\n  ({ 7w and 0h00-3h00 }, show_3),"),
        "{script}"
    );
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
