//! Pargas and Jain's search over orders and orientations (their Figure 4).

use common::search::{Budget, Random, Stop, parallel, poll, sort};

use super::Paper;
use super::best_layout::BestLayout;
use super::bit_array::BitArray;
use super::model::{Model, Pose};
use super::raster::Raster;
use super::tuning::CELLS_A_PART;

/// The figures placed between two looks at the budget.
const FIGURES_A_POLL: usize = 32;

#[derive(Clone, Copy)]
struct Figure {
    kind: u16,
    orientation: u8,
}

/// What the paper calls a solution.
struct Member {
    figures: Vec<Figure>,
    columns: usize,
}

/// Pargas and Jain's stochastic search, their Figure 4.
///
/// A unit of work is an iteration, or as many of the first members as an iteration has neighbours.
pub(super) fn search(
    model: &Model,
    paper: &Paper,
    mut random: Random,
    shortest: &mut BestLayout,
) -> Result<(), Stop> {
    let raster =
        shortest.unit(|shortest, _| Raster::new(model, CELLS_A_PART[0], shortest.meter.budget))?;
    let (size, neighbours) = (paper.population as usize, paper.neighbours as usize);
    let mut population: Vec<Member> = Vec::new();
    while population.len() < size {
        let batch = neighbours.min(size - population.len());
        let orders = (0..batch).map(|_| random_order(model, &raster, &mut random));
        population.extend(evaluate_all(
            &raster,
            orders.collect(),
            usize::MAX,
            shortest,
        )?);
    }
    sort::rising(&mut population, |member| member.columns);
    let mut stale = 0;
    for _ in 0..paper.max_iterations {
        let best = population[0].columns;
        let spread = (population[size - 1].columns - best) as f64 * raster.cell[0];
        if spread <= paper.convergence || stale >= paper.patience {
            break;
        }
        let (orders, longest) = if random.unit() < paper.random_share {
            (vec![random_order(model, &raster, &mut random)], usize::MAX)
        } else {
            let parent = &population[biased_rank(size, paper.bias, random.unit())];
            let swaps = (0..neighbours).map(|_| swapped(&parent.figures, &mut random));
            (swaps.collect(), parent.columns)
        };
        let members = evaluate_all(&raster, orders, best, shortest)?;
        let child = members.into_iter().min_by_key(|member| member.columns);
        if let Some(child) = child.filter(|child| child.columns <= longest) {
            let rank = population.partition_point(|member| member.columns < child.columns);
            population.insert(rank, child);
            population.truncate(size);
        }
        let has_gained = population[0].columns < best;
        stale = if has_gained { 0 } else { stale + 1 };
    }
    Ok(())
}

fn random_order(model: &Model, raster: &Raster, random: &mut Random) -> Vec<Figure> {
    let mut figures = Vec::new();
    for (kind, footprints) in raster.footprints.iter().enumerate() {
        figures.extend((0..model.kinds[kind].count).map(|_| Figure {
            kind: kind as u16,
            orientation: random.below(footprints.len()) as u8,
        }));
    }
    random.shuffle(&mut figures);
    figures
}

fn swapped(figures: &[Figure], random: &mut Random) -> Vec<Figure> {
    let mut neighbour = figures.to_vec();
    neighbour.swap(random.below(figures.len()), random.below(figures.len()));
    neighbour
}

/// Maps a `uniform` share to a rank whose chance falls linearly from `bias` to 1.
fn biased_rank(size: usize, bias: f64, uniform: f64) -> usize {
    let share =
        uniform * (bias + 1.0) / (bias + (bias * bias - (bias * bias - 1.0) * uniform).sqrt());
    ((share * size as f64) as usize).min(size - 1)
}

/// Farms the orders out to the threads, and records the best if it is shorter than `to_beat`.
fn evaluate_all(
    raster: &Raster,
    orders: Vec<Vec<Figure>>,
    to_beat: usize,
    shortest: &mut BestLayout,
) -> Result<Vec<Member>, Stop> {
    shortest.unit(|shortest, layouts: &mut Vec<Vec<Pose>>| {
        let budget = shortest.meter.budget;
        let members = parallel::try_map(orders, |mut figures| {
            let columns = evaluate(raster, &mut figures, budget)?.length;
            Ok(Member { figures, columns })
        })?;
        let best = members.iter().min_by_key(|member| member.columns);
        if let Some(best) = best.filter(|best| best.columns < to_beat) {
            let array = evaluate(raster, &mut best.figures.clone(), budget)?;
            layouts.push(raster.poses(shortest.model, &array.spots));
        }
        Ok(members)
    })
}

/// Places the figures in order, and notes the orientations that they took (the paper's Figure 6).
fn evaluate<'a>(
    raster: &'a Raster,
    figures: &mut [Figure],
    budget: Budget,
) -> Result<BitArray<'a>, Stop> {
    let mut array = BitArray::new(raster);
    for batch in figures.chunks_mut(FIGURES_A_POLL) {
        poll(budget)?;
        for figure in batch {
            figure.orientation = array.place(figure.kind.into(), figure.orientation.into()) as u8;
        }
    }
    Ok(array)
}

#[cfg(test)]
mod tests {
    use super::biased_rank;

    #[test]
    fn the_best_is_selected_bias_times_as_often_as_the_worst() {
        for bias in [1.0, 2.0, 3.0] {
            let mut counts = [0.0; 200];
            for draw in 0..1_000_000 {
                counts[biased_rank(200, bias, f64::from(draw) / 1e6)] += 1.0;
            }
            assert!((counts[0] / counts[199] - bias).abs() < 0.03);
            assert!((counts[0] + counts[199] - counts[99] - counts[100]).abs() < 5.0);
        }
    }
}
