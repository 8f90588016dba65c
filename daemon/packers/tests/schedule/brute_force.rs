//! Tries every day and start for every airing.

use std::collections::BTreeMap;

use fastrand::Rng;
use packers::Method;
use packers::schedule::{Problem, Programme, Slot, Solution, Status};

use crate::{problem, solved, weeks};

/// Minutes left out at priorities 1, 0 and -1, overflow days, airings not kept, waste, stretches.
type Score = [i32; 7];

fn minute(time: &str) -> usize {
    time[..2].parse::<usize>().unwrap() * 60 + time[3..].parse::<usize>().unwrap()
}

struct Board<'a> {
    problem: &'a Problem,
    /// For each day, the name on the air at each minute.
    minutes: Vec<Vec<Option<&'a str>>>,
    score: Score,
}

impl<'a> Board<'a> {
    fn new(problem: &'a Problem) -> Self {
        let mut minutes = vec![vec![None; minute(&problem.close)]; problem.days.len()];
        for slot in &problem.fixed {
            let day = problem
                .days
                .iter()
                .position(|day| *day == slot.day)
                .unwrap();
            minutes[day][minute(&slot.start)..][..slot.minutes as usize].fill(Some(&*slot.name));
        }
        Self {
            problem,
            minutes,
            score: [0; 7],
        }
    }

    fn final_score(&self) -> Score {
        let mut score = self.score;
        for (day, minutes) in self.problem.days.iter().zip(&self.minutes) {
            if self.problem.overflow.contains(day) {
                if minutes.iter().all(Option::is_none) {
                    continue;
                }
                score[3] += 1;
            }
            for free in minutes
                .split(Option::is_some)
                .filter(|free| !free.is_empty())
            {
                score[5] += if free.len() < self.problem.min_free as usize {
                    free.len() as i32
                } else {
                    0
                };
                score[6] += 1;
            }
        }
        score
    }

    fn best(&mut self, airings: &[&'a Programme]) -> Score {
        let Some((programme, rest)) = airings.split_first() else {
            return self.final_score();
        };
        let (problem, before, length) = (self.problem, self.score, programme.minutes as usize);
        self.score[(1 - programme.priority) as usize] += length as i32;
        let mut best = self.best(rest);
        let earliest = programme.earliest.as_deref().map_or(0, minute);
        let latest = programme
            .latest
            .as_deref()
            .map_or(usize::MAX, minute)
            .min(minute(&problem.close));
        for (day, name) in problem.days.iter().enumerate() {
            let allowed = programme
                .days
                .as_ref()
                .is_none_or(|days| days.contains(name));
            if !allowed || self.minutes[day].contains(&Some(&programme.name)) {
                continue;
            }
            for start in (earliest..latest).filter(|start| start + length <= latest) {
                if self.minutes[day][start..][..length]
                    .iter()
                    .all(Option::is_none)
                {
                    let is_this = |old: &Slot| {
                        (&old.name, &old.day, minute(&old.start)) == (&programme.name, name, start)
                    };
                    self.score = before;
                    self.score[4] -= i32::from(problem.previous.iter().any(is_this));
                    self.minutes[day][start..][..length].fill(Some(&programme.name));
                    best = best.min(self.best(rest));
                    self.minutes[day][start..][..length].fill(None);
                }
            }
        }
        self.score = before;
        best
    }
}

fn score_of(problem: &Problem, solution: &Solution) -> Score {
    let mut score = [0; 7];
    for left in &solution.unplaced {
        let is_it = |each: &&Programme| (&each.name, each.minutes) == (&left.name, left.minutes);
        score[(1 - problem.programmes.iter().find(is_it).unwrap().priority) as usize] +=
            left.minutes as i32;
    }
    let is_kept = |slot: &&Slot| {
        let is_this =
            |old: &Slot| (&old.name, &old.day, &old.start) == (&slot.name, &slot.day, &slot.start);
        !problem.fixed.contains(slot) && problem.previous.iter().any(is_this)
    };
    score[3] = solution.opened.iter().flatten().count() as i32;
    score[4] = -(solution.slots.iter().filter(is_kept).count() as i32);
    (score[5], score[6]) = (solution.wasted_minutes as i32, solution.free.len() as i32);
    score
}

#[test]
fn small_weeks_are_proved_at_the_best_that_brute_force_finds() {
    let mut random = Rng::with_seed(1);
    let mut seen = [0; 7];
    for _ in 0..600 {
        let mut request = weeks::tiny(&mut random);
        // A result names an airing by its name and length alone, so those must tell its priority.
        let mut priorities = BTreeMap::new();
        for programme in request["programmes"].as_array_mut().unwrap() {
            let key = format!("{} {}", programme["name"], programme["minutes"]);
            programme["priority"] = (*priorities
                .entry(key)
                .or_insert(programme["priority"].as_i64().unwrap_or(0)))
            .into();
        }
        let problem = problem(&request);
        let copies =
            |at: usize| vec![&problem.programmes[at]; problem.programmes[at].count as usize];
        let airings: Vec<_> = (0..problem.programmes.len()).flat_map(copies).collect();
        let best = Board::new(&problem).best(&airings);
        let solution = solved(&request, Method::Best);
        assert_eq!(
            (solution.status, score_of(&problem, &solution)),
            (Status::Optimal, best),
            "{request}"
        );
        assert!(
            score_of(&problem, &solved(&request, Method::Paper)) >= best,
            "{request}"
        );
        (0..7).for_each(|part| seen[part] += usize::from(best[part] != 0));
    }
    assert!(seen.iter().all(|&cases| cases > 30), "{seen:?}");
}
