//! iCalendar files. Their dates lie far ahead, since what is over is left out.

use super::station_tests::listed;

fn calendar(events: &[&str]) -> String {
    let events = events
        .iter()
        .map(|lines| format!("BEGIN:VEVENT\n{}\nEND:VEVENT\n", lines.replace('|', "\n")));
    format!(
        "BEGIN:VCALENDAR\n{}END:VCALENDAR\n",
        events.collect::<String>()
    )
    .replace('\n', "\r\n")
}

/// 4 January 2100 is a Monday.
fn show(more: &str) -> String {
    format!("UID:a|SUMMARY:A|DTSTART;TZID=Europe/Oslo:21000105T200000|DURATION:PT1H|{more}")
}

#[test]
fn a_rule_by_weeks_stays_a_rule_and_any_other_is_unfolded() {
    for (rule, expected) in [
        ("FREQ=WEEKLY", &["Tue"][..]),
        ("FREQ=DAILY;BYDAY=TU,WE", &["Tue", "Wed"]),
        (
            "FREQ=WEEKLY;INTERVAL=2;BYDAY=TU,SU",
            &[
                "Tue every 2 weeks from 2100-01-05",
                "Sun every 2 weeks from 2100-01-10",
            ],
        ),
        (
            "FREQ=WEEKLY;INTERVAL=2;BYDAY=TU,SU;WKST=SU",
            &[
                "Tue every 2 weeks from 2100-01-05",
                "Sun every 2 weeks from 2100-01-17",
            ],
        ),
        ("FREQ=MONTHLY;BYDAY=1TU,-1TU", &["1st and last Tue"]),
        ("FREQ=MONTHLY;BYDAY=TU;BYSETPOS=1", &["1st Tue"]),
        ("FREQ=WEEKLY;COUNT=3", &["Tue until 2100-01-19"]),
        (
            "FREQ=WEEKLY;UNTIL=21000119T185959Z",
            &["Tue until 2100-01-18"],
        ),
        (
            "FREQ=WEEKLY;UNTIL=21000119T190000Z",
            &["Tue until 2100-01-19"],
        ),
        ("FREQ=MONTHLY;COUNT=2", &["2100-01-05", "2100-02-05"]),
    ] {
        let expected: Vec<_> = expected
            .iter()
            .map(|day| format!("A {day} 20:00 60"))
            .collect();
        let file = calendar(&[&show(&format!("RRULE:{rule}"))]);
        assert_eq!(listed(file, &[], "fixed"), expected.join("; "), "{rule}");
    }
}

#[test]
fn exceptions_moves_and_single_events_are_kept() {
    let file = calendar(&[
        &show("RRULE:FREQ=WEEKLY|EXDATE:21000112T190000Z|BEGIN:VALARM|DURATION:PT5M|END:VALARM"),
        "UID:a|SUMMARY:A|RECURRENCE-ID;TZID=Europe/Oslo:21000119T200000|DTSTART:21000120T230000Z|DTEND:21000121T003000Z",
        "UID:a|STATUS:CANCELLED|RECURRENCE-ID;TZID=Europe/Oslo:21000126T200000",
        "SUMMARY:Caf| é\\, live|DTSTART:21000301T100000|DTEND:21000301T110000",
        "SUMMARY:Holiday|DTSTART;VALUE=DATE:21000302",
        "SUMMARY:Over|DTSTART;TZID=Europe/Oslo:20100105T200000|DURATION:PT1H|RRULE:FREQ=WEEKLY;COUNT=9",
    ]);
    assert_eq!(
        listed(&file, &[], "fixed"),
        "A Tue except 2100-01-12, 2100-01-19, 2100-01-26 20:00 60; A 2100-01-21 00:00 90; Café, live 2100-03-01 10:00 60"
    );
    assert_eq!(
        listed(&file, &["--days", "2010-01-11..2010-01-13"], "fixed"),
        "Over Tue from 2010-01-05 until 2010-03-02 20:00 60"
    );
}

#[test]
fn what_cannot_be_followed_is_refused_with_its_line() {
    let other_zone = "SUMMARY:B|DTSTART:21000106T200000Z|DURATION:PT1H|RRULE:FREQ=WEEKLY";
    for (file, cause) in [
        (
            calendar(&[&show("RRULE:FREQ=HOURLY")]),
            "line 2 (A): repeats by `FREQ=HOURLY`",
        ),
        (
            calendar(&[&show("RRULE:FREQ=WEEKLY"), other_zone]),
            "line 9 (B): repeats by the clock of UTC",
        ),
        (
            calendar(&["SUMMARY:A|DTSTART:tomorrow"]),
            "DTSTART `TOMORROW` is not a time",
        ),
        (calendar(&[]), "has no event"),
        (
            "BEGIN:VCALENDAR\nBEGIN:VEVENT".into(),
            "line 2: begins what never ends",
        ),
    ] {
        let why = listed(file, &[], "fixed");
        assert!(why.contains(cause), "{why}");
    }
}
