//! Listeners' habits: as rules, and as what is preferred when there are none.

use std::collections::BTreeSet;

use fastrand::Rng;
use packers::schedule::{Solution, Status, check, solve};
use packers::{Budget, Method};
use serde_json::{Value, json};

use crate::weeks::DAYS;
use crate::{clock, problem, solved};

fn week(fields: Value) -> Value {
    let mut request = fields;
    (request["days"], request["open"], request["close"]) =
        (json!(DAYS), json!("06:00"), json!("24:00"));
    request
}

fn days_of(solution: &Solution, name: &str) -> Vec<usize> {
    let own = solution.slots.iter().filter(|slot| slot.name == name);
    own.map(|slot| DAYS.iter().position(|day| *day == slot.day).unwrap())
        .collect()
}

/// Days cut into half hours and then joined at random, with four strips and a presenter for each hour.
fn full_week(random: &mut Rng) -> Value {
    let strips = [2, 9, 20, 27];
    let strip = |at: &u32| json!({ "name": format!("Strip {at}"), "minutes": 30, "count": 7, "same_time": true });
    let mut programmes: Vec<Value> = strips.iter().map(strip).collect();
    let mut at = 0;
    while at < 7 * 36 {
        let is_free = |at: &u32| !strips.contains(&(at % 36));
        let length = (at..at + random.u32(1..=4))
            .take_while(|own| is_free(own) && own / 36 == at / 36)
            .count() as u32;
        let presenter = (at % 36 / 6).to_string();
        programmes.extend((length > 0).then(|| json!({ "name": format!("Show {at}"), "minutes": 30 * length, "presenter": presenter })));
        at += length.max(1);
    }
    let presenter = |number: u32| json!({ "name": number.to_string(), "earliest": clock(360 + 180 * number), "latest": clock(630 + 180 * number), "max_minutes": 270 });
    week(
        json!({ "programmes": programmes, "align": 30, "presenters": (0..6).map(presenter).collect::<Value>() }),
    )
}

#[test]
fn a_week_of_strips_and_presenters_with_no_minute_to_spare_is_filled() {
    for seed in 0..3 {
        let problem = problem(&full_week(&mut Rng::with_seed(seed)));
        let solution = solve(&problem, Method::Best, 0, Budget::new(3_000)).unwrap();
        assert_eq!(
            (solution.status, solution.unplaced_minutes),
            (Status::Optimal, 0)
        );
        let again = solve(&problem, Method::Best, 0, Budget::new(solution.effort));
        assert_eq!(again, Ok(solution));
    }
}

#[test]
fn without_rules_a_programme_keeps_its_hour_and_its_repeats_are_spaced() {
    let news =
        DAYS.map(|day| json!({ "name": "News", "day": day, "start": "12:00", "minutes": 30 }));
    let request = week(json!({ "fixed": news[..5], "programmes": [
        { "name": "Serial", "minutes": 15, "count": 5, "days": DAYS[..5] }, { "name": "Farming", "minutes": 45, "count": 3 },
        { "name": "Health", "minutes": 60, "count": 2 }, { "name": "Jazz", "minutes": 90, "count": 2 }] }));
    let solution = solved(&request, Method::Best);
    assert_eq!(
        (solution.status, solution.free.len()),
        (Status::Optimal, 12)
    );
    let times: BTreeSet<_> = solution
        .slots
        .iter()
        .map(|slot| (&slot.name, &slot.start))
        .collect();
    assert_eq!(times.len(), 5, "{times:?}");
    for (name, least) in [("Farming", 2), ("Health", 3), ("Jazz", 3)] {
        let days = days_of(&solution, name);
        let mut gaps = days
            .iter()
            .zip(days.iter().cycle().skip(1))
            .map(|(day, next)| (7 + next - day) % 7);
        assert!(gaps.all(|gap| gap >= least), "{name} {days:?}");
    }
}

#[test]
fn without_rules_starts_are_on_the_clock_and_a_presenter_s_days_are_short() {
    let show = |minutes: u32| json!({ "name": minutes.to_string(), "minutes": minutes, "presenter": "Ama" });
    let solution = solved(
        &week(json!({ "programmes": ([128, 157, 126, 180].map(show)) })),
        Method::Best,
    );
    assert!(
        solution
            .slots
            .iter()
            .all(|slot| slot.start.ends_with(":00"))
    );
    assert_eq!(
        solution
            .slots
            .iter()
            .map(|slot| &slot.day)
            .collect::<BTreeSet<_>>()
            .len(),
        4
    );
}

#[test]
fn an_airing_that_a_habit_leaves_out_says_which() {
    let premiere = json!([{ "name": "Drama", "day": "sun", "start": "23:00", "minutes": 60 }]);
    for (fields, reason) in [
        (
            json!({ "count": 4, "days_apart": 3 }),
            "no day is left that is 3 from its others",
        ),
        (
            json!({ "count": 3, "days": ["mon"], "per_day": 2 }),
            "already airs 2 times",
        ),
        (
            json!({ "after": "Drama" }),
            "after the first airing of Drama",
        ),
        (
            json!({ "name": "Drama", "days": ["sat"], "days_apart": 2 }),
            "too near a fixed",
        ),
        (
            json!({ "presenter": "Ama", "days": ["tue"] }),
            "its presenter is away",
        ),
        (
            json!({ "presenter": "Ama", "count": 2, "per_day": 2 }),
            "daily limit",
        ),
        (
            json!({ "align": 60, "earliest": "06:10", "latest": "07:50" }),
            "any multiple of 60",
        ),
    ] {
        let mut request = week(
            json!({ "fixed": premiere, "programmes": [{ "name": "Talk", "minutes": 60 }],
            "presenters": [{ "name": "Ama", "days": ["mon"], "max_minutes": 90 }] }),
        );
        request["programmes"][0]
            .as_object_mut()
            .unwrap()
            .extend(fields.as_object().unwrap().clone());
        let solution = solve(&problem(&request), Method::Best, 0, Budget::new(50)).unwrap();
        let unplaced = solution.unplaced;
        assert!(
            unplaced.len() == 1 && unplaced[0].reason.contains(reason),
            "{unplaced:?}"
        );
    }
}

#[test]
fn the_checker_names_each_broken_habit() {
    let loose = week(json!({ "programmes": [
        { "name": "Talk", "minutes": 50, "days": ["mon"], "latest": "06:50", "presenter": "Ama" },
        { "name": "Talk", "minutes": 50, "days": ["tue"], "earliest": "23:10", "presenter": "Ama" },
        { "name": "Jazz", "minutes": 60, "days": ["wed"] }], "presenters": [{ "name": "Ama" }] }));
    let solution = solved(&loose, Method::Best);
    for (list, field, value, fault) in [
        ("programmes", "same_time", json!(true), "has several times"),
        ("programmes", "days_apart", json!(2), "repeats too soon"),
        ("programmes", "after", json!("Jazz"), "airs before \"Jazz\""),
        ("programmes", "align", json!(7), "off its starts"),
        ("presenters", "days", json!(["mon"]), "outside its days"),
        (
            "presenters",
            "latest",
            json!("23:00"),
            "outside its days or hours",
        ),
        (
            "presenters",
            "max_minutes",
            json!(49),
            "past the daily limit",
        ),
    ] {
        let mut strict = loose.clone();
        strict[list][0][field] = value;
        let why = check(&problem(&strict), &solution).unwrap_err().to_string();
        assert!(why.contains(fault), "{why}");
    }
}
