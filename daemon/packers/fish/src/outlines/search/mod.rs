//! Puts a question on the grid, finds the moves for its fish, and has the online search rank them.

mod first_moves;
mod plan;

use std::sync::Arc;

use common::geometry::{Bounds, Point, centroid, signed_area};
use common::online::{passes, rank};
use common::search::{Budget, Random};

use super::exact::{Limits, Placing, lone_placing};
use super::greedy::Greedy;
use super::outline::tidied;
use super::rough::{Field, GridLayer, Stencil};
use super::setting::Setting;
use super::tuning::*;
use super::value::TRAINED;
use super::{Found, Layer, Question};
use first_moves::FirstMove;
use plan::{Lookahead, Plan};

/// The fish in hand, and the layers as it finds them.
struct Search<'a> {
    greedy: Greedy<'a>,
    layers: Vec<OpenLayer<'a>>,
    /// The fish to place, and its centroid in its own millimetres.
    fish: &'a Stencil,
    centre: Point,
}

struct OpenLayer<'a> {
    /// Among those of the question.
    index: usize,
    grid: Arc<GridLayer>,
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
        .map(|(_, layer)| Bounds::of(&layer.floor).size());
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
        .map(|ring| Stencil::new(ring, setting.cell))
        .collect();
    let open = layers.iter().map(|(index, layer)| OpenLayer {
        index: *index,
        grid: Arc::new(grid(greedy, layer, question.fold)),
        quick: Limits::new(question, layer, &seen[0], QUICK_CORNERS),
        exact: Limits::new(question, layer, &seen[0], usize::MAX),
    });
    let search = Search {
        greedy,
        layers: open.collect(),
        fish: &shapes[0],
        centre: centroid(&seen[0]),
    };
    // The seed may be the same for every fish, which would then all meet the same futures.
    let random = Random::new(question.seed).fork(signed_area(&seen[0]).to_bits());
    let (best, effort) = search.best(&shapes, known, &random, budget);
    let best = best.map(|best| found(search.layers[best.layer].index, best.judged.placing));
    // The grid can miss the one way in which a long fish fits an empty floor.
    let mut empty = layers.iter().filter(|(_, layer)| layer.placed.is_empty());
    let lone = |(index, layer): &(usize, Layer)| {
        let placing = lone_placing(&layer.floor, &seen[0], question.angle_range)?;
        Some(found(*index, placing))
    };
    (best.or_else(|| empty.find_map(lone)), effort)
}

fn found(layer: usize, Placing { shift, angle }: Placing) -> Found {
    let [x, y] = shift;
    Found { layer, x, y, angle }
}

fn tidied_layer(layer: &Layer) -> Option<Layer> {
    let placed = layer.placed.iter().filter_map(|ring| tidied(ring));
    Some(Layer {
        floor: tidied(&layer.floor)?,
        placed: placed.collect(),
        overlap_left: layer.overlap_left.max(0.0),
    })
}

fn grid(greedy: Greedy, layer: &Layer, fold: f64) -> GridLayer {
    let (floor, placed, cell) = (&layer.floor, &layer.placed, greedy.setting.cell);
    let free_area = signed_area(floor) - placed.iter().map(|ring| signed_area(ring)).sum::<f64>();
    let mut grid = GridLayer {
        field: Field::new(floor, placed, cell, (fold.max(0.0) / cell).min(MOST_FOLD)),
        overlap_left: (layer.overlap_left.min(signed_area(floor)) / (cell * cell)) as f32,
        free_area: (free_area / (cell * cell)) as f32,
        value: 0.0,
    };
    grid.value = greedy.value(&grid);
    grid
}

impl Search<'_> {
    /// `seen` starts with the fish in hand and those on the belt, which together are `known`.
    fn best(
        &self,
        seen: &[Stencil],
        known: usize,
        random: &Random,
        budget: Budget,
    ) -> (Option<FirstMove>, u64) {
        // No deadline stops this, or the robot could be left with no pose at all.
        let moves = self.first_moves(0, None, random, Budget::new(0));
        let greedy = self.confirmed(moves.iter().flatten(), random);
        let grids: Vec<_> = self.layers.iter().map(|layer| layer.grid.clone()).collect();
        // Counted as one step, a fish on a large floor would make an effort take many times as long.
        let cells = grids
            .iter()
            .map(|grid| grid.field.distances.len().max(USUAL_CELLS));
        let step_cost = cells.sum::<usize>() as f32 / USUAL_CELLS as f32;
        let start = Plan { grids, worth: 0.0 };
        let ahead: Vec<_> = seen[1..known].iter().collect();
        let lookahead = Lookahead {
            greedy: self.greedy,

            seen,
            most_plans: (MOST_PLANS as f32 / step_cost) as usize,
        };
        passes(budget, random, greedy, |size, best, random| {
            let steps = (size * STEPS_AN_EFFORT / step_cost) as usize;
            let first_steps = (steps as f32 * FIRST_MOVE_SHARE) as usize;
            let moves = self.first_moves(first_steps, best, random, budget)?;
            let plan = |first: &FirstMove| start.with(self.fish, first.layer, &first.on_grid);
            let (plans, steps) = (moves.iter().map(plan), steps - first_steps);
            let ranked = rank(&lookahead, &ahead, plans, steps, random, budget)?;
            // The winner was legal on simplified outlines, and may not be on the true ones.
            let winner = ranked.first().map(|&first| &moves[first]);
            Ok(self
                .confirmed(winner.into_iter().chain(&moves), random)
                .or(best))
        })
    }
}
