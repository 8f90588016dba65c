//! Work, and not time or threads, decides the result.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use packers::nest::{self, Problem};
use packers::{Budget, Method, Progress};
use serde_json::json;

use crate::{darts, letters, part, problem, rectangle, solve};

fn cases() -> [(Problem, Method); 4] {
    let rectangles = (1..12).map(|n| {
        part(
            &n.to_string(),
            rectangle(f64::from(n * 37), f64::from(500 - n * 23)),
            1,
        )
    });
    [
        (json!({"width": 20, "parts": darts(8)}), Method::Best),
        (json!({"width": 20, "parts": darts(8)}), Method::Paper),
        (
            json!({"width": 15, "spacing": 1, "parts": letters(2.0, 5)}),
            Method::Best,
        ),
        (
            json!({"width": 1000, "parts": rectangles.collect::<Vec<_>>()}),
            Method::Best,
        ),
    ]
    .map(|(request, method)| (problem(request), method))
}

#[test]
fn the_number_of_threads_changes_nothing() {
    for (problem, method) in cases() {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            pool.install(|| solve(&problem, method, 10))
        });
        assert_eq!(one, three);
        assert_eq!(one.effort, 10);
    }
}

#[test]
fn an_interrupted_run_is_repeated_by_its_effort() {
    for (problem, method) in cases() {
        for polls in [0, 3, 70, 170] {
            let asked = AtomicU64::new(0);
            let interrupt = || asked.fetch_add(1, Ordering::Relaxed) >= polls;
            let cut_short =
                nest::solve(&problem, method, 1, Budget::new(u64::MAX).until(&interrupt)).unwrap();
            assert_eq!(cut_short, solve(&problem, method, cut_short.effort));
        }
    }
}

#[test]
fn progress_rises_to_the_results_density() {
    let [(problem, method), ..] = cases();
    let heard = Mutex::new(Vec::new());
    let listener = |progress: Progress| heard.lock().unwrap().push(progress.best);
    let solution = nest::solve(&problem, method, 1, Budget::new(5).reporting(&listener)).unwrap();
    let heard = heard.into_inner().unwrap();
    assert!(heard.len() == 6 && heard.is_sorted() && heard[0] < heard[5]);
    assert!((heard[5] - solution.density).abs() < 1e-6);
}
