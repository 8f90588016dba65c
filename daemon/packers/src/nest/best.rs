//! Picks the searches that suit the shapes, and shares the work out between them.

use rayon::prelude::*;

use super::first_fit;
use super::grid::Grid;
use super::model::{Model, Pose};
use super::polygon::{Shrinker, Stock};
use super::record::{Record, Stop, poll};
use super::tuning::{SHARE, TURNS_A_CYCLE, WORK_A_POLL, WORKERS};
use crate::random::Random;

/// A search that can be left and taken up again after any small step.
pub(super) trait Worker: Send {
    /// Learns of the shortest layout that any worker has found.
    fn hear(&mut self, poses: &[Pose], length: f64);

    /// Works a little, and says how much in about nanoseconds. A shorter layout goes to `found`.
    fn step(&mut self, found: &mut Option<Vec<Pose>>) -> usize;
}

pub(super) fn search(model: &Model, random: &Random, record: &mut Record) -> Result<(), Stop> {
    let grid = match Grid::of_rectangles(model) {
        None => {
            first_fit::search(model, record)?.and_then(|raster| Grid::of_figures(model, &raster))
        }
        rectangles => rectangles,
    };
    let stock = record.unit(|record, _| Stock::new(model, record.budget()))?;
    let generators = |first: u64| (first..).map(|label| random.fork(label)).take(WORKERS);
    let mut beams: Vec<_> = (grid.iter())
        .flat_map(|grid| generators(100).map(|random| grid.worker(random)))
        .collect();
    let shrinker = |random| Box::new(Shrinker::new(&stock, random)) as Box<dyn Worker>;
    let mut shrinkers: Vec<_> = generators(0).map(shrinker).collect();
    // On a grid, the search that last found a shorter layout gets most of the work.
    let (mut beams_lead, mut turn) = (true, 0);
    loop {
        turn = (turn + 1) % TURNS_A_CYCLE;
        let has_room = (grid.as_ref()).is_some_and(|grid| grid.room_below(record.length).is_some());
        let runs_beams = has_room && beams_lead == (turn > 0);
        let before = record.length;
        round(
            if runs_beams {
                &mut beams
            } else {
                &mut shrinkers
            },
            record,
        )?;
        if record.length < before {
            beams_lead = runs_beams;
        }
    }
}

/// One unit of work: every worker does its share alone, so threads cannot change the outcome.
fn round(workers: &mut [Box<dyn Worker + '_>], record: &mut Record) -> Result<(), Stop> {
    record.unit(|record, layouts| {
        let shares = workers.par_iter_mut().map(|worker| {
            worker.hear(&record.poses, record.length);
            let (mut found, mut done, mut next_poll) = (None, 0, 0);
            while done < SHARE {
                if done >= next_poll {
                    poll(record.budget())?;
                    next_poll = done + WORK_A_POLL;
                }
                done += worker.step(&mut found).max(1);
            }
            Ok(found)
        });
        layouts.extend(
            shares
                .collect::<Result<Vec<_>, Stop>>()?
                .into_iter()
                .flatten(),
        );
        Ok(())
    })
}
