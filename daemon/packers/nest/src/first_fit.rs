//! Good layouts to start from: the largest parts first, on ever finer rasters.

use common::search::{Budget, Stop, parallel, poll, sort};

use super::best_layout::BestLayout;
use super::bit_array::BitArray;
use super::model::{Model, Pose};
use super::raster::{Footprint, Raster};
use super::tuning::{CELLS_A_PART, MAX_PROBES, PROBES_A_COPY};

/// Two measures of what is large; neither is always the better.
const SIZES: [fn(&Footprint) -> usize; 2] = [
    |footprint| footprint.columns * footprint.rows,
    |footprint| footprint.columns.max(footprint.rows),
];

/// A unit of work is one raster. Returns that of the parts' own grid, if they are on a usable one.
pub(super) fn search(model: &Model, shortest: &mut BestLayout) -> Result<Option<Raster>, Stop> {
    for cells_a_part in CELLS_A_PART {
        let (raster, probes) = shortest.unit(|shortest, layouts| {
            let budget = shortest.meter.budget;
            let raster = Raster::new(model, cells_a_part, budget)?;
            let arrays = parallel::try_map(SIZES, |size| fill(model, &raster, size, budget))?;
            layouts.extend(arrays.iter().map(|array| raster.poses(model, &array.spots)));
            let probes = arrays[0].probes;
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

/// The layout on one middling raster.
pub(super) fn pack(model: &Model, budget: Budget) -> Result<Vec<Pose>, Stop> {
    let raster = Raster::new(
        model,
        CELLS_A_PART[usize::from(model.copies() < 500)],
        budget,
    )?;
    Ok(raster.poses(model, &fill(model, &raster, SIZES[0], budget)?.spots))
}

fn fill<'a>(
    model: &Model,
    raster: &'a Raster,
    size: fn(&Footprint) -> usize,
    budget: Budget,
) -> Result<BitArray<'a>, Stop> {
    let mut kinds: Vec<usize> = (0..model.kinds.len()).collect();
    sort::falling(&mut kinds, |&kind| size(&raster.footprints[kind][0]));
    let mut array = BitArray::new(raster);
    for kind in kinds {
        for _ in 0..model.kinds[kind].count {
            poll(budget)?;
            array.place(kind, 0);
        }
    }
    Ok(array)
}
