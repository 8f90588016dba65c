//! Requests that make no sense, or are past the limits.

use packers::schedule::solve;
use packers::{Budget, Method};
use serde_json::{Value, json};

use crate::problem;

#[test]
fn a_refusal_names_the_field_and_the_cause() {
    let fixed = |name, day, start, minutes: u32| json!({ "name": name, "day": day, "start": start, "minutes": minutes });
    let ranked: Value = (0..13)
        .map(|rank| json!({ "name": "A", "minutes": 1, "priority": rank }))
        .collect();
    let cases = [
        ("days", json!([]), "days: must name"),
        ("days", json!(["mon", "Monday"]), "days[1]: repeats Monday"),
        ("days", json!(["mon", "2027-01-05"]), "days[1]: mixes"),
        ("days", json!(["someday"]), "days[0]: must be a weekday"),
        ("days", json!(vec!["mon"; 367]), "days: has 367 days"),
        ("open", json!("6"), "open: must be a time"),
        ("open", json!("24:00"), "open: must be before"),
        (
            "close",
            json!("03:00"),
            "close: must be after `open`; for the night, write 27:00",
        ),
        ("close", json!("30:01"), "close: must be at most 24 hours"),
        ("beta", json!(1.5), "beta: must be from 0 to 1"),
        ("sweep", json!(true), "sweep: goes with the method `paper`"),
        (
            "overflow",
            json!(["sun"]),
            "overflow[0]: sun is not one of `days`",
        ),
        (
            "previous",
            json!([fixed("A", "mon", "6:61", 1)]),
            "previous[0].start: must be a time",
        ),
        (
            "fixed",
            json!([fixed("A", "sun", "06:00", 1)]),
            "fixed[0].day: sun is not one of",
        ),
        (
            "fixed",
            json!([fixed("A", "mon", "06:00", u32::MAX)]),
            "fixed[0].minutes: must be from 1",
        ),
        (
            "fixed",
            json!([fixed("A", "mon", "26:30", 60)]),
            "fixed[0].start: \"A\" (26:30 to 27:30) is outside",
        ),
        (
            "fixed",
            json!([fixed("A", "mon", "01:00", 60)]),
            "write 25:00",
        ),
        (
            "fixed",
            json!([
                fixed("Late", "mon", "07:59", 60),
                fixed("Early", "mon", "06:00", 120)
            ]),
            "fixed[0]: \"Late\" (07:59 to 08:59) clashes with \"Early\" (06:00 to 08:00) on mon",
        ),
        (
            "programmes",
            json!([{ "name": " ", "minutes": 1 }]),
            "programmes[0].name: must not be empty",
        ),
        (
            "programmes",
            json!([{ "name": "A", "minutes": 0 }]),
            "programmes[0].minutes: must be from 1",
        ),
        (
            "programmes",
            json!([{ "name": "A", "minutes": 1, "count": u32::MAX }]),
            "the limit is 10000",
        ),
        (
            "programmes",
            json!([{ "name": "A", "minutes": 1, "days": ["mnday"] }]),
            "programmes[0].days: must be",
        ),
        (
            "programmes",
            json!([{ "name": "A", "minutes": 1, "earliest": "22:00", "latest": "01:00" }]),
            "programmes[0].latest",
        ),
        ("align", json!(0), "align: must be from 1"),
        ("continuous", json!(true), "continuous: needs `close` 24"),
        (
            "fixed",
            json!([fixed("A", "6th mon", "06:00", 1)]),
            "fixed[0].day: must be a weekday, a date",
        ),
        (
            "fixed",
            json!([fixed("A", "mon every 2 weeks", "06:00", 1)]),
            "must give its weeks by `from`",
        ),
        (
            "fixed",
            json!([fixed("A", "mon every 0 weeks", "06:00", 1)]),
            "must come every 1 to 26",
        ),
        (
            "fixed",
            json!([
                fixed("A", "4th mon", "06:00", 9),
                fixed("B", "last mon", "06:05", 9)
            ]),
            "fixed[1]: \"B\" (06:05 to 06:14) clashes",
        ),
        (
            "fixed",
            json!([
                fixed("A", "mon", "06:00", 90),
                fixed("B", "mon", "07:00", 5)
            ]),
            "is a bulletin",
        ),
        (
            "fixed",
            json!([
                fixed("A", "2027-01-04", "23:00", 120),
                fixed("B", "2027-01-05", "00:30", 5)
            ]),
            "fixed[1]: \"B\"",
        ),
        (
            "fixed",
            json!([fixed("A", "2027-01-04", "30:00", 1200)]),
            "must end by 48:00",
        ),
        (
            "bulletins",
            json!([fixed("A", "mon", "06:00", 5), fixed("B", "mon", "06:04", 5)]),
            "bulletins[1]: \"B\"",
        ),
        (
            "programmes",
            json!([{ "name": "A", "minutes": 1, "after": "B" }]),
            "programmes[0].after: no programme is called `B`",
        ),
        (
            "programmes",
            json!([{ "name": "A", "minutes": 1, "after": "A" }]),
            "programmes[0].after: leads in a circle",
        ),
        (
            "programmes",
            json!([{ "name": "A", "minutes": 1, "per_day": 0 }]),
            "programmes[0].per_day: must be from 1",
        ),
        (
            "presenters",
            json!([{ "name": "Ama" }, { "name": "Ama" }]),
            "presenters[1].name: is listed twice",
        ),
        (
            "presenters",
            json!([{ "name": "Ama", "fixed": [{ "name": "B" }] }]),
            "no fixed programme is called `B`",
        ),
        (
            "programmes",
            json!([{ "name": "A", "minutes": 1, "per_day": 9, "count": 501 }]),
            "limit of 500 airings",
        ),
        ("programmes", ranked, "has 13 different priorities"),
    ];
    for (field, value, expected) in cases {
        let mut request = json!({ "days": ["mon", "tue"], "open": "06:00", "close": "27:00" });
        request[field] = value;
        let why = solve(&problem(&request), Method::Best, 0, Budget::new(0)).unwrap_err();
        assert!(why.to_string().contains(expected), "{why}");
    }
}
