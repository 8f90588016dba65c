//! MOSIBINPA, on weeks small enough to follow step by step.

use fastrand::Rng;
use packers::schedule::solve;
use packers::{Budget, Method};
use serde_json::{Value, json};

use crate::{listing, problem, solved, weeks};

/// Programmes A, B, C and so on of these lengths, in three mornings.
fn mornings(lengths: &[u32], close: &str) -> Value {
    let programme = |(name, minutes)| json!({ "name": name, "minutes": minutes });
    let programmes: Value = ('A'..).zip(lengths).map(programme).collect();
    json!({ "days": ["mon", "tue", "wed"], "open": "06:00", "close": close, "programmes": programmes })
}

fn days_of(request: &Value) -> String {
    let mut slots = solved(request, Method::Paper).slots;
    slots.sort_by(|a, b| a.name.cmp(&b.name));
    slots.iter().map(|slot| &slot.day[..1]).collect()
}

#[test]
fn beta_is_the_share_that_goes_back_and_forth_before_first_fit() {
    let mut request = mornings(&[70, 60, 50, 40, 30, 20, 10], "09:00");
    assert_eq!(days_of(&request), "mtwmmmm");
    request["beta"] = json!(1);
    assert_eq!(days_of(&request), "mtwwtmm");
    request["beta"] = json!(0);
    assert_eq!(days_of(&request), "mmmtttt");
}

#[test]
fn the_next_level_is_used_only_when_no_day_has_room_on_this_one() {
    let mut request = mornings(&[60, 60, 60, 60, 60], "12:00");
    let news = |day, start| json!({ "name": "News", "day": day, "start": start, "minutes": 5 });
    request["fixed"] = json!([
        news("mon", "07:00"),
        news("tue", "06:30"),
        news("wed", "08:00")
    ]);
    request["beta"] = json!(1);
    let mut slots = listing(&solved(&request, Method::Paper));
    slots.sort();
    assert_eq!(
        slots[..5],
        [
            "A mon 06:00",
            "B wed 06:00",
            "C wed 07:00",
            "D tue 06:35",
            "E mon 07:05"
        ]
    );
}

#[test]
fn overflow_days_open_only_when_needed() {
    for (lengths, opened) in [(&[60, 60][..], 0), (&[60, 60, 60], 1), (&[120, 90, 60], 2)] {
        let mut request = mornings(lengths, "08:00");
        request["overflow"] = json!(["tue", "wed"]);
        for method in [Method::Paper, Method::Best] {
            let solution = solved(&request, method);
            assert_eq!(
                (solution.opened.unwrap().len(), solution.unplaced_minutes),
                (opened, 0)
            );
        }
    }
}

#[test]
fn a_sweep_keeps_its_best_share_and_counts_each_as_a_unit() {
    let mut request = weeks::full(&mut Rng::with_seed(1));
    request["sweep"] = json!(true);
    let swept = solved(&request, Method::Paper);
    let least = swept.sweep.iter().map(|trial| trial.unplaced_minutes).min();
    assert_eq!((swept.effort, Some(swept.unplaced_minutes)), (21, least));
    let short = solve(&problem(&request), Method::Paper, 0, Budget::new(5)).unwrap();
    assert_eq!(short.sweep, swept.sweep[..5]);
    (request["sweep"], request["beta"]) = (json!(false), json!(swept.beta));
    assert_eq!(solved(&request, Method::Paper).slots, swept.slots);
}
