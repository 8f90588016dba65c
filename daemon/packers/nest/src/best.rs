//! Picks the searches that suit the shapes, and shares the work out between them.

use common::search::{Random, Stop, parallel};

use super::best_layout::BestLayout;
use super::first_fit;
use super::grid::Grid;
use super::model::Model;
use super::polygon::{Habit, PreparedParts, Shrinker};
use super::tiling::Pieces;
use super::tuning::{MAX_WORKERS, TURNS_A_CYCLE, WORKERS};
use super::worker::{Worker, do_share};

/// A layout that `is_searched` already is better than first fit would give.
pub(super) fn search(
    model: &Model,
    random: &Random,
    shortest: &mut BestLayout,
    is_searched: bool,
) -> Result<(), Stop> {
    let grid = match Grid::new(model, None) {
        None if is_searched && model.lattice.is_none() => None,
        None => {
            first_fit::search(model, shortest)?.and_then(|raster| Grid::new(model, Some(&raster)))
        }
        rectangles => rectangles,
    };
    let prepare = |budget| PreparedParts::new(model, model.copies(), budget);
    let budget = shortest.meter.budget;
    let parts = shortest.unit(|_, _| prepare(budget))?;
    let start = shortest.poses.clone();
    let pieces = Pieces::new(model).filter(|_| grid.is_none());
    let generators = |first: u64| (first..).map(|label| random.fork(label)).take(WORKERS);
    let mut beams: Vec<_> = (grid.iter())
        .flat_map(|grid| generators(100).map(|random| grid.worker(random)))
        .collect();
    let mut tilers: Vec<_> = (pieces.iter())
        .flat_map(|pieces| generators(200).map(|random| pieces.worker(random)))
        .collect();
    let mut shrinkers: Vec<Box<dyn Worker>> = Vec::new();
    // On a grid, the search that last found a shorter layout gets most of the work.
    let (mut beams_lead, mut turn) = (true, 0);
    loop {
        turn = (turn + 1) % TURNS_A_CYCLE;
        let has_room =
            (grid.as_ref()).is_some_and(|grid| grid.room_below(shortest.length).is_some());
        let runs_beams = has_room && beams_lead == (turn > 0);
        let before = shortest.length;
        let workers = if runs_beams {
            &mut beams[..]
        } else if !tilers.is_empty() && turn % 2 == 1 {
            &mut tilers[..]
        } else {
            // The more attempts have failed, the more work goes to new beginnings, which run side by side.
            let failures: usize = shrinkers.iter().map(|worker| worker.failures()).sum();
            let wanted = if has_room {
                0
            } else {
                WORKERS + failures.next_multiple_of(WORKERS)
            };
            let wanted = wanted.clamp(WORKERS, MAX_WORKERS);
            for label in shrinkers.len()..wanted {
                let habit = [Habit::Patient, Habit::Quick, Habit::Restarting][label.min(2)];
                let random = random.fork(label as u64);
                shrinkers.push(Box::new(Shrinker::new(&parts, &start, random, habit)));
            }
            &mut shrinkers[..wanted]
        };
        round(workers, shortest)?;
        if shortest.length < before {
            beams_lead = runs_beams;
        }
    }
}

/// Every worker does its share alone, so threads cannot change the outcome.
fn round(workers: &mut [Box<dyn Worker + '_>], shortest: &mut BestLayout) -> Result<(), Stop> {
    let units = (workers.len() / WORKERS).min(shortest.meter.allowed());
    shortest.units(units, |shortest, layouts| {
        let shares = parallel::try_map(&mut workers[..units * WORKERS], |worker| {
            worker.note_shortest(&shortest.poses, shortest.length);
            let mut found = None;
            do_share(shortest.meter.budget, || worker.step(&mut found))?;
            Ok(found)
        })?;
        layouts.extend(shares.into_iter().flatten());
        Ok(())
    })
}
