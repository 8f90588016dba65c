//! Search is counted in work.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering};

use packers::cargo::{self, Solution};
use packers::{Budget, Method, Progress};
use serde_json::{Value, json};

use crate::dice::Dice;
use crate::properties::random_request;
use crate::{boxes, problem, request, solve};

/// More than fits a lorry, in `kinds` sizes from `least` to four times that.
fn lorry(kinds: u32, count: u32, least: u32) -> Value {
    let dice = &mut Dice(7);
    let kind = |n| {
        let size = [(); 3].map(|()| dice.roll(least, 4 * least));
        boxes(&format!("t{n}"), size, json!({"count": count}))
    };
    request([600, 240, 220], &(0..kinds).map(kind).collect::<Vec<_>>())
}

fn on_threads(threads: usize, request: &Value, budget: Budget) -> Solution {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let solve = || cargo::solve(&problem(request), Method::Best, 1, budget);
    let solved = pool.expect("threads start").install(solve);
    solved.expect("the result passes its checker")
}

fn interrupted_after(polls: u32, request: &Value) -> Solution {
    let count = AtomicU32::new(0);
    let interrupt = || count.fetch_add(1, Ordering::Relaxed) >= polls;
    on_threads(3, request, Budget::new(u64::MAX).until(&interrupt))
}

#[test]
fn the_thread_count_changes_nothing() {
    for request in (0..25).map(random_request).chain([lorry(12, 12, 25)]) {
        let [one, four] = [1, 4].map(|threads| on_threads(threads, &request, Budget::new(400)));
        assert_eq!(one, four);
    }
}

#[test]
fn an_interrupted_run_equals_one_with_the_effort_it_reached() {
    let mut cut_short = 0;
    for seed in 0..60 {
        let request = random_request(seed);
        let interrupted = interrupted_after(seed as u32 * 40, &request);
        assert_eq!(
            interrupted,
            solve(&request, interrupted.effort),
            "seed {seed}"
        );
        cut_short += u32::from(interrupted.effort > 0);
    }
    assert!(cut_short > 10);
}

#[test]
fn a_slow_first_answer_can_be_interrupted_too() {
    let request = lorry(3000, 1, 8);
    let [early, later] = [0, 3].map(|polls| interrupted_after(polls, &request));
    assert_eq!((early.effort, later.effort), (0, 3));
    assert!(0.0 < early.utilisation && early.utilisation < later.utilisation);
    assert_eq!(later, solve(&request, 3));
}

#[test]
fn more_effort_loads_more_and_is_reported() {
    let request = lorry(12, 12, 25);
    let reports = Mutex::new(Vec::new());
    let listener = |progress: Progress| reports.lock().unwrap().push(progress);
    let solution = on_threads(2, &request, Budget::new(3000).reporting(&listener));
    assert_eq!(solution.effort, 3000);
    assert!(solution.utilisation > 0.9);
    assert!(solution.utilisation > solve(&request, 0).utilisation + 0.02);

    let reports = reports.into_inner().unwrap();
    assert!(reports.is_sorted_by(|a, b| a.effort <= b.effort && a.best <= b.best));
    let last = reports.last().unwrap();
    assert_eq!(last.effort, 3000);
    assert!((last.best - solution.utilisation).abs() < 1e-9);
}

#[test]
fn the_search_ends_by_itself_when_nothing_better_is_possible() {
    let cubes = |count: u32| request([10; 3], &[boxes("cube", [3; 3], json!({"count": count}))]);
    assert_eq!(solve(&cubes(20), u64::MAX).effort, 0);
    assert_eq!(solve(&cubes(30), u64::MAX).placements.len(), 27);
}
