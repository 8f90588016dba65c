//! Tries every day and start for every airing, under the rules that tie airings to each other.

use fastrand::Rng;
use packers::Method;
use packers::schedule::{Problem, Programme, Solution, Status};
use serde_json::{Value, json};

use crate::weeks::DAYS;
use crate::{clock, problem, solved};

/// Unplaced minutes, airings not kept, waste, stretches.
type Score = [i32; 4];

#[derive(Clone, Copy)]
struct Airing<'a> {
    name: &'a str,
    /// None if it is fixed.
    programme: Option<&'a Programme>,
    day: usize,
    start: u32,
    end: u32,
}

fn minute(time: &str) -> u32 {
    time[..2].parse::<u32>().unwrap() * 60 + time[3..].parse::<u32>().unwrap()
}

/// All times are multiples of `unit`. At 180 the days have 24 hours, and run into each other.
fn week(random: &mut Rng, unit: u32) -> Value {
    let days = &DAYS[..random.usize(2..=3)];
    let is_round = unit == 180;
    let names = ["a", "b", "c", "d"];
    let mut fixed = Vec::new();
    for day in days {
        let (name, start) = (random.choice(["a", "news"]), clock(unit * random.u32(1..8)));
        let minutes = unit * (1 + u32::from(is_round && random.bool()));
        fixed.extend(
            random
                .bool()
                .then(|| json!({ "name": name, "day": day, "start": start, "minutes": minutes })),
        );
    }
    let (mut programmes, mut airings) = (Vec::<Value>::new(), 5);
    for (index, name) in names.into_iter().enumerate() {
        let count = random.u32(1..=2).min(airings);
        airings -= count;
        let mut programme =
            json!({ "name": name, "minutes": unit * random.u32(1..=4), "count": count });
        for (field, value) in [
            ("same_time", json!(true)),
            ("days_apart", json!(random.u32(1..=2))),
            ("per_day", json!(2)),
            ("align", json!(unit * random.u32(2..=3))),
            ("earliest", json!(clock(unit * random.u32(..5)))),
            ("latest", json!(clock(unit * random.u32(5..=11)))),
            ("presenter", json!(["Ama"])),
        ] {
            if random.u8(..4) == 0 || is_round && field == "latest" {
                programme[field] = value;
            }
        }
        if index > 0 && random.u8(..3) == 0 {
            programme["after"] = names[random.usize(..index)].into();
        }
        programmes.push(programme);
    }
    let presented = fixed.first().map(|slot| json!({ "name": slot["name"] }));
    let presenter = json!({
        "name": "Ama", "days": DAYS[random.usize(..2)..3], "earliest": clock(unit * random.u32(..3)),
        "max_minutes": unit * random.u32(2..=6), "fixed": presented.as_slice(),
    });
    let previous = names.map(|name| json!({ "name": name, "day": random.choice(days), "start": clock(unit * random.u32(..8)), "minutes": 1 }));
    json!({
        "days": days, "open": "00:00", "close": clock(8 * unit), "min_free": unit * random.u32(..4),
        "align": if is_round { unit } else { 1 }, "continuous": is_round, "fixed": fixed, "programmes": programmes,
        "presenters": [presenter], "previous": previous[..random.usize(..2) * 4],
    })
}

/// Whether the last of `airings` keeps every rule, given that all it must come after are among them.
fn is_allowed(problem: &Problem, airings: &[Airing]) -> bool {
    let (own, others) = airings.split_last().unwrap();
    let (programme, presenter) = (own.programme.unwrap(), &problem.presenters[0]);
    let at = |airing: &Airing, time: u32| airing.day as u32 * 1440 + time;
    let namesakes = || others.iter().filter(|other| other.name == own.name);
    let is_presented = |airing: &&Airing| match airing.programme {
        Some(programme) => !programme.presenter.is_empty(),
        None => presenter.fixed.iter().any(|own| own.name == airing.name),
    };
    let today = airings.iter().filter(|other| other.day == own.day);
    let load: u32 = today
        .filter(is_presented)
        .map(|own| own.end - own.start)
        .sum();
    let suits_presenter = presenter
        .days
        .as_ref()
        .unwrap()
        .contains(&problem.days[own.day])
        && minute(presenter.earliest.as_ref().unwrap()) <= own.start
        && Some(load) <= presenter.max_minutes;
    let may_run_on = problem.continuous && own.day + 1 < problem.days.len();
    let has_ended = |name: &String| {
        (others.iter())
            .any(|other| other.name == name && at(other, other.end) <= at(own, own.start))
    };
    (own.end <= minute(&problem.close) || may_run_on)
        && own.end <= minute(programme.latest.as_ref().unwrap_or(&problem.close))
        && own.start >= programme.earliest.as_deref().map_or(0, minute)
        && own.start.is_multiple_of(programme.align)
        && (others.iter()).all(|other| {
            at(other, other.end) <= at(own, own.start) || at(own, own.end) <= at(other, other.start)
        })
        && namesakes().filter(|other| other.day == own.day).count() < programme.per_day as usize
        && namesakes().all(|other| other.day.abs_diff(own.day) >= programme.days_apart as usize)
        && (!programme.same_time
            || namesakes().all(|other| other.programme.is_none() || other.start == own.start))
        && programme.after.as_ref().is_none_or(has_ended)
        && (programme.presenter.is_empty() || suits_presenter)
}

fn kept(problem: &Problem, name: &str, day: &str, start: u32) -> i32 {
    let mut previous = problem.previous.iter();
    previous
        .any(|old| (&*old.name, &*old.day, minute(&old.start)) == (name, day, start))
        .into()
}

fn best<'a>(
    problem: &Problem,
    unit: u32,
    placed: &mut Vec<Airing<'a>>,
    rest: &[&'a Programme],
) -> Score {
    let Some((programme, rest)) = rest.split_first() else {
        let mut score = [0; 4];
        for own in placed.iter().filter(|own| own.programme.is_some()) {
            score[1] -= kept(problem, own.name, &problem.days[own.day], own.start);
        }
        for day in 0..problem.days.len() as u32 {
            let is_taken = |step: u32| {
                let time = |own: &Airing| {
                    own.day as u32 * 1440 + own.start..own.day as u32 * 1440 + own.end
                };
                placed
                    .iter()
                    .any(|own| time(own).contains(&(day * 1440 + step * unit)))
            };
            let taken: [bool; 8] = std::array::from_fn(|step| is_taken(step as u32));
            for minutes in taken.split(|&is| is).map(|free| free.len() as u32 * unit) {
                score[2] += if minutes < problem.min_free {
                    minutes as i32
                } else {
                    0
                };
                score[3] += i32::from(minutes > 0);
            }
        }
        return score;
    };
    let mut least = best(problem, unit, placed, rest);
    least[0] += programme.minutes as i32;
    for (day, start) in
        (0..problem.days.len()).flat_map(|day| (0..8).map(move |step| (day, step * unit)))
    {
        let (name, end) = (&programme.name, start + programme.minutes);
        placed.push(Airing {
            name,
            programme: Some(programme),
            day,
            start,
            end,
        });
        if is_allowed(problem, placed) {
            least = least.min(best(problem, unit, placed, rest));
        }
        placed.pop();
    }
    least
}

fn score_of(problem: &Problem, solution: &Solution) -> Score {
    let movable = solution
        .slots
        .iter()
        .filter(|slot| !problem.fixed.contains(slot));
    let kept = movable.map(|slot| kept(problem, &slot.name, &slot.day, minute(&slot.start)));
    let [unplaced, wasted] = [solution.unplaced_minutes, solution.wasted_minutes];
    [
        unplaced as i32,
        -kept.sum::<i32>(),
        wasted as i32,
        solution.free.len() as i32,
    ]
}

#[test]
fn small_weeks_with_habits_are_proved_at_the_best_that_brute_force_finds() {
    let mut random = Rng::with_seed(2);
    let mut crossings = 0;
    for unit in [1, 180].into_iter().cycle().take(240) {
        let request = week(&mut random, unit);
        let problem = problem(&request);
        let fixed = problem.fixed.iter().map(|slot| Airing {
            name: &slot.name,
            programme: None,
            day: problem
                .days
                .iter()
                .position(|day| *day == slot.day)
                .unwrap(),
            start: minute(&slot.start),
            end: minute(&slot.start) + slot.minutes,
        });
        let wanted = problem.programmes.iter();
        let wanted: Vec<_> = wanted
            .flat_map(|own| vec![own; own.count as usize])
            .collect();
        let least = best(&problem, unit, &mut fixed.collect(), &wanted);
        let solution = solved(&request, Method::Best);
        let found = (solution.status, score_of(&problem, &solution));
        assert_eq!(found, (Status::Optimal, least), "{request}");
        assert!(score_of(&problem, &solved(&request, Method::Paper)) >= least);
        let mut movable = solution
            .slots
            .iter()
            .filter(|slot| !problem.fixed.contains(slot));
        crossings += usize::from(movable.any(|slot| minute(&slot.start) + slot.minutes > 1440));
    }
    assert!(crossings > 10, "{crossings}");
}
