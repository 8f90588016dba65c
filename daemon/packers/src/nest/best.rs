//! Picks the searches that suit the shapes, and shares the work out between them.

use super::best_layout::BestLayout;
use super::first_fit;
use super::grid::Grid;
use super::model::Model;
use super::polygon::{PreparedParts, Shrinker};
use super::tuning::{SHARE, TURNS_A_CYCLE, WORK_A_POLL, WORKERS};
use super::worker::Worker;
use crate::meter::{Stop, poll};
use crate::parallel;
use crate::random::Random;

pub(super) fn search(
    model: &Model,
    random: &Random,
    shortest: &mut BestLayout,
) -> Result<(), Stop> {
    let grid = match Grid::new(model, None) {
        None => {
            first_fit::search(model, shortest)?.and_then(|raster| Grid::new(model, Some(&raster)))
        }
        rectangles => rectangles,
    };
    let parts = shortest.unit(|shortest, _| PreparedParts::new(model, shortest.meter.budget))?;
    let generators = |first: u64| (first..).map(|label| random.fork(label)).take(WORKERS);
    let mut beams: Vec<_> = (grid.iter())
        .flat_map(|grid| generators(100).map(|random| grid.worker(random)))
        .collect();
    let shrinker = |random| Box::new(Shrinker::new(&parts, random)) as Box<dyn Worker>;
    let mut shrinkers: Vec<_> = generators(0).map(shrinker).collect();
    // On a grid, the search that last found a shorter layout gets most of the work.
    let (mut beams_lead, mut turn) = (true, 0);
    loop {
        turn = (turn + 1) % TURNS_A_CYCLE;
        let has_room =
            (grid.as_ref()).is_some_and(|grid| grid.room_below(shortest.length).is_some());
        let runs_beams = has_room && beams_lead == (turn > 0);
        let before = shortest.length;
        let workers = if runs_beams {
            &mut beams
        } else {
            &mut shrinkers
        };
        round(workers, shortest)?;
        if shortest.length < before {
            beams_lead = runs_beams;
        }
    }
}

/// One unit of work: every worker does its share alone, so threads cannot change the outcome.
fn round(workers: &mut [Box<dyn Worker + '_>], shortest: &mut BestLayout) -> Result<(), Stop> {
    shortest.unit(|shortest, layouts| {
        let shares = parallel::try_map(workers, |worker| {
            worker.note_shortest(&shortest.poses, shortest.length);
            let (mut found, mut done, mut next_poll) = (None, 0, 0);
            while done < SHARE {
                if done >= next_poll {
                    poll(shortest.meter.budget)?;
                    next_poll = done + WORK_A_POLL;
                }
                done += worker.step(&mut found).max(1);
            }
            Ok(found)
        })?;
        layouts.extend(shares.into_iter().flatten());
        Ok(())
    })
}
