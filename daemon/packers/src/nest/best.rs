//! Picks the searches that suit the shapes, and shares the work out between them.

use rayon::prelude::*;

use super::grid::Grid;
use super::model::{Model, Pose};
use super::polygon::{Shrinker, Stock};
use super::raster::{Board, Raster};
use super::record::{Record, Stop, poll};
use super::tuning::*;
use crate::random::Random;

/// A search that can be left and taken up again after any small step.
pub(super) trait Worker: Send {
    /// Learns of the shortest layout that any worker has found.
    fn hear(&mut self, poses: &[Pose], length: f64);

    /// Works a little, and says how much in about nanoseconds. A shorter layout goes to `found`.
    fn step(&mut self, found: &mut Option<Vec<Pose>>) -> usize;
}

pub(super) fn search(model: &Model, random: &Random, record: &mut Record) -> Result<(), Stop> {
    let mut grid = Grid::of_rectangles(model);
    if grid.is_none() {
        grid = record.unit(|record, layouts| {
            let raster = Raster::new(model, record.budget())?;
            layouts.push(largest_first(model, &raster, record)?);
            Ok(Grid::of_figures(model, &raster))
        })?;
    }
    let stock = record.unit(|record, _| Stock::new(model, record.budget()))?;
    let generators = |first: u64| (first..).map(|label| random.fork(label)).take(WORKERS);
    let mut beams: Vec<_> = (grid.iter())
        .flat_map(|grid| generators(100).map(|random| grid.worker(random)))
        .collect();
    let shrinker = |random| Box::new(Shrinker::new(&stock, random)) as Box<dyn Worker>;
    let mut shrinkers: Vec<_> = generators(0).map(shrinker).collect();
    loop {
        for _ in 0..BEAM_ROUNDS {
            if grid
                .as_ref()
                .is_some_and(|grid| grid.room_below(record.length).is_some())
            {
                round(&mut beams, record)?;
            }
        }
        round(&mut shrinkers, record)?;
    }
}

fn largest_first(model: &Model, raster: &Raster, record: &Record) -> Result<Vec<Pose>, Stop> {
    let boxed = |kind: usize| raster.footprints[kind][0].columns * raster.footprints[kind][0].rows;
    let mut kinds: Vec<usize> = (0..model.kinds.len()).collect();
    kinds.sort_by_key(|&kind| std::cmp::Reverse(boxed(kind)));
    let mut board = Board::new(raster);
    for kind in kinds {
        for _ in 0..model.kinds[kind].count {
            poll(record.budget())?;
            board.place(kind, 0);
        }
    }
    Ok(raster.poses(model, &board.spots))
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
