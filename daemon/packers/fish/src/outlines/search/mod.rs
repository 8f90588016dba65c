//! Looks ahead in passes of growing size, and answers with the last pass that finished.
//!
//! The passes do not depend on the budget, so a search cut short equals one given less effort.

mod beam;
mod first_moves;
mod plan;
mod race;

use common::Budget;
use common::geometry::{Bounds, Point, Ring, signed_area};
use common::search::{PASSES, Random, Stop, poll};

use super::exact::{Limits, lone_placing};
use super::greedy::Greedy;
use super::outline::{centroid, tidied};
use super::rough::{Field, GridLayer, Shape};
use super::setting::Setting;
use super::tuning::*;
use super::value::TRAINED;
use super::{Found, Layer, Question};
use first_moves::FirstMove;
use plan::Plan;

/// What every part of one search shares.
struct Search<'a> {
    greedy: Greedy<'a>,
    budget: Budget<'a>,
    layers: Vec<OpenLayer<'a>>,
    /// The fish to place, and its centroid in its own millimetres.
    fish: &'a Shape,
    centre: Point,
    ahead: &'a [Shape],
    /// All fish seen, which the imagined ones are drawn from.
    seen: &'a [Shape],
}

struct OpenLayer<'a> {
    /// Among those of the question.
    index: usize,
    grid: GridLayer,
    /// On outlines with few corners, to search with, and on the true ones.
    quick: Limits<'a>,
    exact: Limits<'a>,
}

/// The best pose found, or none if the fish fits in no layer, and the effort finished.
pub(crate) fn search(question: &Question, budget: Budget) -> (Option<Found>, u64) {
    let layers = question.layers.iter().enumerate();
    let layers: Vec<_> = layers
        .filter_map(|(index, layer)| Some((index, tidied_layer(layer)?)))
        .collect();
    let Some(fish) = tidied(question.fish).filter(|_| !layers.is_empty()) else {
        return (None, 0);
    };
    let mut seen = vec![fish];
    seen.extend(question.ahead.iter().filter_map(|ring| tidied(ring)));
    let known = seen.len();
    seen.extend(question.recent.iter().filter_map(|ring| tidied(ring)));
    let sizes = layers
        .iter()
        .map(|(_, layer)| Bounds::around(layer.floor.iter().copied()).size());
    let setting = Setting::new(
        &seen,
        Bounds::around(sizes).high,
        question.max_fish_overlap,
        question.angle_range,
    );
    let greedy = Greedy {
        setting: &setting,
        network: &TRAINED,
    };
    let shapes: Vec<_> = seen
        .iter()
        .map(|ring| Shape::new(ring, setting.cell))
        .collect();
    let open = layers.iter().map(|(index, layer)| OpenLayer {
        index: *index,
        grid: grid(greedy, layer, question.fold),
        quick: Limits::new(question, layer, &seen[0], QUICK_CORNERS),
        exact: Limits::new(question, layer, &seen[0], usize::MAX),
    });
    let search = Search {
        greedy,
        budget,
        layers: open.collect(),
        fish: &shapes[0],
        centre: centroid(&seen[0]),
        ahead: &shapes[1..known],
        seen: &shapes,
    };
    let (best, effort) =
        search.passes(&Random::new(question.seed).fork(signed_area(&seen[0]).to_bits()));
    let best = best.map(|best| (search.layers[best.layer].index, best.judged.placing));
    let mut empty = layers.iter().filter(|(_, layer)| layer.placed.is_empty());
    let lone = |(index, layer): &(usize, Layer)| {
        Some((
            *index,
            lone_placing(&layer.floor, &seen[0], question.angle_range)?,
        ))
    };
    let found = best
        .or_else(|| empty.find_map(lone))
        .map(|(layer, placing)| {
            let [x, y] = placing.shift;
            Found {
                layer,
                x,
                y,
                angle: placing.angle,
            }
        });
    (found, effort)
}

fn tidied_layer(layer: &Layer) -> Option<Layer> {
    let placed: Vec<Ring> = layer
        .placed
        .iter()
        .filter_map(|ring| tidied(ring))
        .collect();
    Some(Layer {
        floor: tidied(&layer.floor)?,
        placed,
        overlap_left: layer.overlap_left.max(0.0),
    })
}

fn grid(greedy: Greedy, layer: &Layer, fold: f64) -> GridLayer {
    let Layer {
        floor,
        placed,
        overlap_left,
    } = layer;
    let cell = greedy.setting.cell;
    let free_area = signed_area(floor) - placed.iter().map(|ring| signed_area(ring)).sum::<f64>();
    let mut grid = GridLayer {
        field: Field::new(floor, placed, cell, (fold.max(0.0) / cell).min(MOST_FOLD)),
        overlap_left: (overlap_left.min(signed_area(floor)) / (cell * cell)) as f32,
        free_area: (free_area / (cell * cell)) as f32,
        value: 0.0,
    };
    grid.value = greedy.value(&grid);
    grid
}

impl Search<'_> {
    fn passes(&self, random: &Random) -> (Option<FirstMove>, u64) {
        let moves = self
            .first_moves(0, None, random, Budget::new(0))
            .unwrap_or_default();
        let mut best = self.confirmed(moves.iter(), random);
        let cells = self
            .layers
            .iter()
            .map(|layer| layer.grid.field.distances.len().max(USUAL_CELLS));
        let step_cost = cells.sum::<usize>() as f32 / USUAL_CELLS as f32;
        let mut effort = 0;
        for size in PASSES {
            if effort + size > self.budget.effort() {
                break;
            }
            let steps = (size as f32 * STEPS_AN_EFFORT / step_cost) as usize;
            let Ok(found) = self.pass(steps, step_cost, best, &random.fork(size)) else {
                break;
            };
            (best, effort) = (found.or(best), effort + size);
        }
        (best, effort)
    }

    /// Places about `steps` fish in thought: the known ones by beam search, then imagined ones.
    fn pass(
        &self,
        steps: usize,
        step_cost: f32,
        earlier: Option<FirstMove>,
        random: &Random,
    ) -> Result<Option<FirstMove>, Stop> {
        poll(self.budget)?;
        let first_steps = (steps as f32 * FIRST_MOVE_SHARE) as usize;
        let moves = self.first_moves(first_steps, earlier, random, self.budget)?;
        let steps = steps - first_steps;
        let beam_share = (self.ahead.len() as f32 * BEAM_SHARE_A_FISH).min(MOST_BEAM_SHARE);
        let beam_steps = (steps as f32 * beam_share) as usize;
        let plans = moves
            .iter()
            .enumerate()
            .map(|(index, first)| Plan::new(self, index, first));
        let plans = self.beam(
            plans.collect(),
            beam_steps,
            (MOST_PLANS as f32 / step_cost) as usize,
        )?;
        let winner = self.race(plans, steps - beam_steps, random)?;
        Ok(self.confirmed(
            winner.map(|index| &moves[index]).into_iter().chain(&moves),
            random,
        ))
    }
}
