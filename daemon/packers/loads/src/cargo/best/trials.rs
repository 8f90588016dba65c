//! Finishes partial loads greedily, on all threads, to see how good they are.

use std::sync::atomic::{AtomicUsize, Ordering};

use common::search::{Budget, parallel, poll, sort};

use super::balance::slide;
use super::builder::Builder;
use super::load::{Load, Placed};
use super::tuning::{IMBALANCE_COST, SLICE};

/// What became of a partial load.
#[derive(Clone, Copy)]
pub(super) struct Outcome {
    pub(super) score: f64,
    /// Equal for loads of the same boxes.
    pub(super) signature: u64,
}

pub(super) struct Trial {
    pub(super) outcome: Outcome,
    /// The finished load, if it may be the best so far.
    pub(super) best_load: Option<Box<Load>>,
}

/// Tries each move on its load. If interrupted, gives the trials before the first unfinished one.
///
/// Threads take moves in order, so an interruption loses about one trial a thread.
pub(super) fn run(
    like: &Builder,
    moves: &[(&Load, Placed)],
    worth_to_beat: f64,
    budget: Budget,
) -> Vec<Trial> {
    let next = AtomicUsize::new(0);
    let work = |_| {
        let mut builder = like.twin();
        let (mut load, mut to_beat) = (Load::default(), worth_to_beat);
        let mut trials = Vec::new();
        loop {
            let number = next.fetch_add(1, Ordering::Relaxed);
            let Some(&(parent, placed)) = moves.get(number) else {
                return trials;
            };
            load.copy_from(parent);
            builder.place(&mut load, placed);
            let Some(outcome) = finish(&mut builder, &mut load, budget) else {
                return trials;
            };
            let best_load = (load.balanced.worth > to_beat).then(|| Box::new(load.clone()));
            to_beat = to_beat.max(load.balanced.worth);
            trials.push((number, Trial { outcome, best_load }));
        }
    };
    let threads = rayon::current_num_threads().min(moves.len());
    let mut trials: Vec<_> = parallel::map(0..threads, work)
        .into_iter()
        .flatten()
        .collect();
    sort::rising(&mut trials, |&(number, _)| number);
    let unbroken =
        (trials.into_iter().enumerate()).take_while(|(place, (number, _))| place == number);
    unbroken.map(|(_, (_, trial))| trial).collect()
}

fn finish(builder: &mut Builder, load: &mut Load, budget: Budget) -> Option<Outcome> {
    poll(budget).ok()?;
    while builder.step(load) {
        if builder.work > SLICE / 8 {
            builder.work = 0;
            poll(budget).ok()?;
        }
    }
    let (_, amiss) = slide(builder.model, &load.totals);
    let discounted = load.totals.worth * (1.0 - IMBALANCE_COST * amiss);
    Some(Outcome {
        score: discounted.max(load.balanced.worth),
        signature: load.totals.signature,
    })
}
