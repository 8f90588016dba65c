//! Shows that cross midnight or take turns, specials and bulletins.

use jiff::civil::{Date, date};
use packers::Method;
use packers::schedule::{Calendar, Recurrence};
use serde_json::{Value, json};

use crate::weeks::DAYS;
use crate::{clock, listing, problem, solved};

fn slot(name: &str, day: &str, start: &str, minutes: u32) -> Value {
    json!({ "name": name, "day": day, "start": start, "minutes": minutes })
}

/// What airs on one day, with `+` before what resumes.
fn on_air(request: &Value, day: Date) -> String {
    let calendar = Calendar::new(&problem(request), &solved(request, Method::Best).slots);
    let parts = calendar.parts(day..=day).into_iter().map(|part| {
        let [start, end] = [part.time.start, part.time.end].map(clock);
        let mark = if part.resumes.is_some() { "+" } else { "" };
        format!(
            "{mark}{} {start}-{end}",
            calendar.series()[part.series].name
        )
    });
    parts.collect::<Vec<_>>().join(", ")
}

#[test]
fn a_rule_gives_its_dates_and_is_written_as_it_is_read() {
    for (text, days) in [
        ("1st and 3rd Tue", "01-05 01-19 02-02 02-16"),
        ("last Sun", "01-31 02-28 03-28 04-25"),
        ("5th Fri", "01-29 04-30 07-30 10-29"),
        (
            "Tue every 2 weeks from 2026-12-28",
            "01-12 01-26 02-09 02-23",
        ),
        (
            "Mon from 2027-01-11 until 2027-02-01 except 2027-01-18, 2027-01-25",
            "01-11 02-01",
        ),
        ("2027-03-01", "03-01"),
    ] {
        let rule = Recurrence::parse(text).unwrap();
        let dates = rule.dates(date(2027, 1, 1)).take(4);
        let dates: Vec<_> = dates
            .map(|date| date.strftime("%m-%d").to_string())
            .collect();
        assert_eq!((&*rule.to_string(), &*dates.join(" ")), (text, days));
    }
}

#[test]
fn a_show_that_crosses_midnight_takes_the_next_day_s_time_also_over_the_week_s_end() {
    let mut request = json!({ "days": DAYS, "open": "00:00", "close": "24:00",
        "fixed": [slot("Club", "sun", "22:00", 240)], "programmes": [{ "name": "Owl", "minutes": 60, "days": ["mon"], "latest": "03:00" }] });
    assert_eq!(
        listing(&solved(&request, Method::Best)),
        ["Owl mon 02:00", "Club sun 22:00"]
    );
    request["fixed"] = json!([
        slot("Club", "sun", "22:00", 240),
        slot("Night", "mon", "01:00", 60)
    ]);
    assert!(
        problem(&request)
            .validate()
            .unwrap_err()
            .cause
            .contains("clashes with \"Club\"")
    );
}

#[test]
fn the_rarer_programme_airs_and_the_other_resumes_in_a_week_and_among_dates() {
    let mut request = json!({ "days": ["tue"], "open": "19:00", "close": "23:00",
        "fixed": [
            slot("Folk", "1st and 3rd Tue", "19:00", 60), slot("Blues", "2nd and 4th Tue", "19:00", 60),
            slot("Jazz", "Tue", "20:00", 120), slot("Books", "last Tue", "20:30", 30), slot("Vote", "2027-01-12", "21:15", 60)],
        "bulletins": [slot("News", "Tue", "21:30", 5), slot("Weather", "Tue", "22:30", 2)],
        "programmes": [{ "name": "Late", "minutes": 60, "days": ["tue"] }] });
    let last = "Blues 19:00-20:00, Jazz 20:00-20:30, Books 20:30-21:00, +Jazz 21:00-21:30, News 21:30-21:35, \
                +Jazz 21:35-22:00, Late 22:00-22:30, Weather 22:30-22:32, +Late 22:32-23:00";
    assert_eq!(on_air(&request, date(2027, 1, 26)), last);
    assert_eq!(
        on_air(&request, date(2027, 1, 12)),
        "Blues 19:00-20:00, Jazz 20:00-21:15, Vote 21:15-22:15, Late 22:15-22:30, Weather 22:30-22:32, +Late 22:32-23:00"
    );
    assert!(on_air(&request, date(2027, 3, 30)).starts_with("Jazz 20:00"));

    request["days"] = json!(["2027-01-12", "2027-01-26"]);
    assert_eq!(on_air(&request, date(2027, 1, 26)), last);
    assert_eq!(on_air(&request, date(2027, 1, 19)), "");
    let slots = listing(&solved(&request, Method::Best));
    assert_eq!(
        slots[4..7],
        [
            "Jazz 2027-01-26 20:00",
            "Books 2027-01-26 20:30",
            "Jazz 2027-01-26 21:00"
        ]
    );
}

#[test]
fn no_bulletin_hides_a_short_programme() {
    let hours = ["06:00", "07:00", "08:00"];
    let days = &DAYS[..3];
    let news = days
        .iter()
        .flat_map(|day| hours.map(|hour| slot("News", day, hour, 5)));
    let mut request = json!({ "days": days, "open": "06:00", "close": "09:00", "bulletins": news.collect::<Vec<_>>(), "programmes": [
        { "name": "Thought", "minutes": 5, "count": 3 },
        { "name": "Drama", "minutes": 120, "count": 3 },
    ] });
    for (method, same_time) in [
        (Method::Best, false),
        (Method::Best, true),
        (Method::Paper, false),
    ] {
        request["programmes"][0]["same_time"] = same_time.into();
        let solution = solved(&request, method);
        let starts = solution.slots.iter().filter(|own| own.name == "Thought");
        let minutes: Vec<_> = starts.map(|own| own.start_minute().unwrap() % 60).collect();
        assert!(
            minutes.iter().all(|minute| (5..=55).contains(minute)),
            "{minutes:?}"
        );
        assert_eq!((minutes.len(), solution.unplaced_minutes), (3, 0));
    }
}
