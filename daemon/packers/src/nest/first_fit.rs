//! Good layouts to start from: the largest parts first, on ever finer rasters.
//!
//! With thousands of copies, these are most of the result.

use rayon::prelude::*;

use super::model::Model;
use super::raster::{Board, Footprint, Raster};
use super::record::{Record, Stop, poll};
use super::tuning::{CELLS_A_PART, MAX_PROBES, PROBES_A_COPY};
use crate::Budget;

/// Two measures of what is large; neither is always the better.
const SIZES: [fn(&Footprint) -> usize; 2] = [
    |footprint| footprint.columns * footprint.rows,
    |footprint| footprint.columns.max(footprint.rows),
];

/// A unit of work is one raster. Returns that of the parts' own grid, if they are on a usable one.
pub(super) fn search(model: &Model, record: &mut Record) -> Result<Option<Raster>, Stop> {
    for cells_a_part in CELLS_A_PART {
        let (raster, probes) = record.unit(|record, layouts| {
            let budget = record.budget();
            let raster = Raster::new(model, cells_a_part, budget)?;
            let boards = SIZES
                .par_iter()
                .map(|&size| fill(model, &raster, size, budget));
            let boards: Vec<Board> = boards.collect::<Result<_, _>>()?;
            layouts.extend(boards.iter().map(|board| raster.poses(model, &board.spots)));
            let probes = boards[0].probes;
            Ok((raster, probes))
        })?;
        if raster.is_exact {
            return Ok(Some(raster));
        }
        if probes > MAX_PROBES + PROBES_A_COPY * model.copies() {
            break;
        }
    }
    Ok(None)
}

fn fill<'a>(
    model: &Model,
    raster: &'a Raster,
    size: fn(&Footprint) -> usize,
    budget: Budget,
) -> Result<Board<'a>, Stop> {
    let mut kinds: Vec<usize> = (0..model.kinds.len()).collect();
    kinds.sort_by_key(|&kind| std::cmp::Reverse(size(&raster.footprints[kind][0])));
    let mut board = Board::new(raster);
    for kind in kinds {
        for _ in 0..model.kinds[kind].count {
            poll(budget)?;
            board.place(kind, 0);
        }
    }
    Ok(board)
}
