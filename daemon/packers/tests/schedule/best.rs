//! packd's own method.

use std::sync::atomic::{AtomicU32, Ordering};

use fastrand::Rng;
use packers::schedule::{Status, solve};
use packers::{Budget, Method};
use serde_json::json;

use crate::{listing, problem, solved, weeks};

#[test]
fn a_week_with_no_minute_to_spare_is_filled() {
    for seed in 0..3 {
        let solution = solved(&weeks::full(&mut Rng::with_seed(seed)), Method::Best);
        assert_eq!(
            (solution.status, solution.slots.len()),
            (Status::Optimal, 140)
        );
        assert!(solution.free.is_empty() && solution.moved.is_none());
    }
}

#[test]
fn an_interrupted_search_equals_one_with_the_effort_that_it_reached() {
    let mut request = weeks::full(&mut Rng::with_seed(7));
    request["programmes"][0] =
        json!({ "name": "Narrow", "minutes": 170, "count": 3, "latest": "10:00" });
    let problem = problem(&request);
    for polls in [0, 1, 4, 25, 60] {
        let asked = AtomicU32::new(0);
        let interrupt = || asked.fetch_add(1, Ordering::Relaxed) >= polls;
        let budget = Budget::new(u64::MAX).until(&interrupt);
        let stopped = solve(&problem, Method::Best, 3, budget).unwrap();
        assert_eq!(stopped.status, Status::Feasible);
        assert_eq!(
            solve(&problem, Method::Best, 3, Budget::new(stopped.effort)),
            Ok(stopped)
        );
    }
}

#[test]
fn planning_again_with_no_change_moves_nothing() {
    let mut request = weeks::full(&mut Rng::with_seed(4));
    let first = solved(&request, Method::Best);
    request["previous"] = json!(first.slots);
    let second = solved(&request, Method::Best);
    assert_eq!(
        (second.slots, second.moved),
        (first.slots, Some(Vec::new()))
    );
}

#[test]
fn a_new_programme_moves_only_what_is_in_its_way() {
    let slot = |name, start| json!({ "name": name, "day": "Mon", "start": start, "minutes": 60 });
    let request = json!({
        "days": ["monday"], "open": "06:00", "close": "11:00",
        "programmes": [
            { "name": "A", "minutes": 60 }, { "name": "B", "minutes": 60 }, { "name": "C", "minutes": 60 },
            { "name": "New", "minutes": 120, "latest": "10:00" },
        ],
        "previous": [slot("A", "6:00"), slot("B", "7:00"), slot("C", "9:00")],
    });
    let solution = solved(&request, Method::Best);
    assert_eq!(solution.slots.len(), 4);
    let moved = solution.moved.unwrap();
    assert_eq!((moved.len(), &*moved[0].start), (1, "10:00"));
    assert!([("B", "7:00"), ("C", "9:00")].contains(&(&moved[0].name, &moved[0].from_start)));
}

#[test]
fn weekdays_stand_for_each_such_date() {
    let request = json!({
        "days": ["2027-01-04", "2027-01-05", "2027-01-11"], "open": "23:00", "close": "25:00",
        "fixed": [{ "name": "News", "day": "mon", "start": "23:00", "minutes": 60 }],
        "programmes": [{ "name": "Jazz", "minutes": 60, "count": 2, "days": ["Monday"] }],
    });
    let expected = [
        "News 2027-01-04 23:00",
        "Jazz 2027-01-04 24:00",
        "News 2027-01-11 23:00",
        "Jazz 2027-01-11 24:00",
    ];
    assert_eq!(listing(&solved(&request, Method::Best)), expected);
}

#[test]
fn each_airing_left_out_has_its_reason() {
    let cases = [
        (json!({ "days": ["sun"] }), "none of its days"),
        (json!({ "earliest": "13:00" }), "closed during its hours"),
        (
            json!({ "latest": "06:10" }),
            "longer than the hours open to it, 06:00 to 06:10",
        ),
        (json!({ "name": "News" }), "fixed programme of this name"),
        (
            json!({ "minutes": 200 }),
            "fixed programmes leave at most 180 minutes",
        ),
        (json!({ "count": 2 }), "once a day"),
        (
            json!({ "minutes": 150 }),
            "some of higher priority, leave at most 120 minutes",
        ),
        (
            json!({ "earliest": "09:00" }),
            "some of higher priority, fill",
        ),
    ];
    for (fields, reason) in cases {
        let mut request = json!({
            "days": ["mon"], "open": "06:00", "close": "12:00",
            "fixed": [{ "name": "News", "day": "mon", "start": "08:00", "minutes": 60 }],
            "programmes": [{ "name": "Talk", "minutes": 30 }, { "name": "Match", "minutes": 180, "priority": 1 }],
        });
        for (field, value) in fields.as_object().unwrap() {
            request["programmes"][0][field] = value.clone();
        }
        let unplaced = solved(&request, Method::Best).unplaced;
        assert!(
            unplaced.len() == 1 && unplaced[0].reason.contains(reason),
            "{unplaced:?}"
        );
    }
}

#[test]
fn a_station_without_programmes_or_without_room_has_a_schedule() {
    let mut request =
        json!({ "days": ["sat"], "open": "00:00", "close": "24:00", "min_free": u32::MAX });
    assert_eq!(solved(&request, Method::Best).wasted_minutes, 1440);
    request["fixed"] =
        json!([{ "name": "Marathon", "day": "sat", "start": "00:00", "minutes": 1440 }]);
    request["programmes"] =
        json!([{ "name": "A", "minutes": 1 }, { "name": "B", "minutes": 9, "count": 0 }]);
    for method in [Method::Best, Method::Paper] {
        assert_eq!(solved(&request, method).unplaced_minutes, 1);
    }
}
