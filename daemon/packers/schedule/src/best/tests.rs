//! In `solve`, annealing finds a small week's optimum first, and would hide a fault in the proof.

use common::search::Random;
use serde_json::{Value, json};

use super::anneal::Aim;
use super::fills::{FreeTime, fills};
use super::*;
use crate::clock;
use crate::timetable::Timetable;

fn small_week(random: &mut Random) -> Problem {
    let days = ["mon", "tue", "wed"];
    let mut roll = |count: u32| random.below(count as usize) as u32;
    let mut slot = |name: u32, day: &str| json!({ "name": name.to_string(), "day": day, "start": clock::write(roll(14)), "minutes": 1 });
    let fixed = days.map(|day| slot(0, day));
    let previous = [0, 1, 2, 3].map(|name| slot(name + 1, days[name as usize % 3]));
    let programme = |_| {
        let earliest = roll(2) * roll(10);
        json!({
            "name": roll(9).to_string(), "minutes": 1 + roll(6), "count": 1 + roll(5) / 4, "priority": roll(2),
            "earliest": clock::write(earliest), "latest": clock::write(earliest + 5 + roll(12)),
        })
    };
    let programmes: Value = (0..8).map(programme).collect();
    let request = json!({
        "days": days, "open": "00:00", "close": "00:14", "min_free": roll(5),
        "fixed": fixed[..2], "overflow": days[2..2 + roll(2) as usize],
        "programmes": programmes, "previous": previous[..roll(5) as usize],
    });
    serde_json::from_value(request).unwrap()
}

#[test]
fn the_exact_search_alone_reaches_what_annealing_does() {
    let mut random = Random::new(1);
    for _ in 0..150 {
        let problem = small_week(&mut random);
        let model = Model::new(&problem).unwrap();
        let mut meter = Meter::new(Budget::new(u64::MAX));
        let bound = LowerBound::new(&model, &mut meter).ok().unwrap();
        let mut proved = BestSchedule::new(&model, &Timetable::new(&model));
        let mut annealed = proved.clone();
        let mut exact = Exact::new(&model, &bound).unwrap();
        assert!(exact.prove(&mut proved, &mut meter).is_ok());
        let mut annealing = Annealing::new(&model, &bound, annealed.clone(), 0);
        for aim in [Aim::Minutes, Aim::Repair, Aim::Rebuild, Aim::Polish] {
            assert!(annealing.pursue(aim, 20, &mut annealed, &mut meter).is_ok());
        }
        assert!(
            bound.floor <= proved.cost && proved.cost <= annealed.cost,
            "{problem:?}"
        );
        for best in [proved, annealed] {
            assert_eq!(best.timetable(&model).cost(), best.cost, "{problem:?}");
        }
    }
}

#[test]
fn the_bound_for_large_schedules_is_never_above_the_table() {
    let mut random = Random::new(2);
    for _ in 0..150 {
        let model = Model::new(&small_week(&mut random)).unwrap();
        let mut meter = Meter::new(Budget::new(u64::MAX));
        let fills = fills(&model, &mut meter).ok().unwrap();
        let [without, with] = [0, 50].map(|width| {
            FreeTime::new(&model, &fills, width, &mut meter)
                .ok()
                .unwrap()
        });
        for free in 1..50 {
            let tabled = with.least(&model, 0, free);
            assert!(tabled.is_none() || without.least(&model, 0, free) <= tabled);
        }
    }
}

#[test]
fn the_enumeration_alone_reaches_what_bin_completion_does_on_any_step() {
    let mut random = Random::new(3);
    for round in 0..120 {
        let (mut problem, step) = (small_week(&mut random), 1 + round % 3);
        problem.programmes.truncate(4);
        let stretch = |time: &mut String| *time = clock::write(step * clock::parse(time).unwrap());
        stretch(&mut problem.close);
        problem.min_free *= step;
        for slot in problem.fixed.iter_mut().chain(&mut problem.previous) {
            stretch(&mut slot.start);
            slot.minutes *= step;
        }
        for programme in &mut problem.programmes {
            (programme.earliest.iter_mut().chain(&mut programme.latest)).for_each(stretch);
            programme.minutes *= step;
        }
        let model = Model::new(&problem).unwrap();
        let mut meter = Meter::new(Budget::new(u64::MAX));
        let bound = LowerBound::new(&model, &mut meter).ok().unwrap();
        let mut completed = BestSchedule::new(&model, &Timetable::new(&model));
        let mut enumerated = completed.clone();
        let mut exact = Exact::new(&model, &bound).unwrap();
        assert!(exact.prove(&mut completed, &mut meter).is_ok());
        let enumeration = enumerate::Enumeration::new(&model, bound.floor).unwrap();
        assert!(enumeration.prove(&mut enumerated, &mut meter).is_ok());
        assert_eq!(enumerated.cost, completed.cost, "{problem:?}");
    }
}
