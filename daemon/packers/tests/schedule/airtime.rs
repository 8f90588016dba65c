//! Days, and the instants of their times.

use jiff::civil::{Weekday, date};
use jiff::tz::TimeZone;
use packers::schedule::{Day, airtime};

fn in_berlin(month: i8, day: i8, minute: u32) -> String {
    let zone = TimeZone::get("Europe/Berlin").unwrap();
    airtime(date(2027, month, day), minute, &zone)
        .unwrap()
        .to_string()
}

#[test]
fn a_time_past_midnight_is_on_the_next_date() {
    assert_eq!(in_berlin(1, 9, 27 * 60), "2027-01-10T02:00:00Z");
}

#[test]
fn skipped_times_are_the_instant_of_the_change() {
    assert_eq!(in_berlin(3, 27, 25 * 60 + 59), "2027-03-28T00:59:00Z");
    for minute in [120, 121, 179, 180] {
        assert_eq!(in_berlin(3, 28, minute), "2027-03-28T01:00:00Z");
    }
}

#[test]
fn repeated_times_are_their_first_occurrence() {
    assert_eq!(in_berlin(10, 31, 179), "2027-10-31T00:59:00Z");
    assert_eq!(in_berlin(10, 31, 180), "2027-10-31T02:00:00Z");
}

#[test]
fn a_time_past_the_calendar_has_no_instant() {
    assert_eq!(airtime(date(9999, 12, 31), 1500, &TimeZone::UTC), None);
}

#[test]
fn days_are_read_as_people_write_them() {
    for text in ["thu", "Thurs", " THURSDAY "] {
        assert_eq!(Day::parse(text), Some(Day::Weekday(Weekday::Thursday)));
    }
    assert_eq!(Day::parse("2027-01-04"), Some(Day::Date(date(2027, 1, 4))));
    for text in [
        "",
        "t",
        "thursdays?",
        "2027-02-30",
        "04/01/2027",
        "20270104",
    ] {
        assert_eq!(Day::parse(text), None, "{text}");
    }
}
