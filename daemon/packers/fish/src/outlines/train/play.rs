//! Fills layers of an invented cell greedily, and notes what each state went on to take.

use common::geometry::{Bounds, Ring, signed_area};
use common::search::Random;

use super::products::{between, product};
use crate::outlines::greedy::Greedy;
use crate::outlines::rough::{Field, GridLayer, Stencil};
use crate::outlines::setting::Setting;
use crate::outlines::tuning::{Breadth, IMAGINED};
use crate::outlines::value::{Features, Network};

const PIECES: usize = 32;
const LAYERS: usize = 4;

/// How much of a target comes from the later targets, and not from the next prediction.
const CARRY: f32 = 0.5;

/// The share of moves that are not the best, so that the network knows the others too.
const EXPLORATION: f64 = 0.1;

pub struct Example {
    pub(super) features: Features,
    pub(super) target: f32,
}

/// The examples from a few layers of one cell, and their mean fill.
pub(super) fn play(network: &Network, mut random: Random) -> (Vec<Example>, f32) {
    let pieces = product(&mut random, PIECES);
    let floor = floor(&mut random);
    let (layer_overlap, fish_overlap) = match random.below(10) {
        0 => (0.0, 0.0),
        1..=3 => (
            between(&mut random, 0.0, 0.04),
            between(&mut random, 0.01, 0.1),
        ),
        _ => (between(&mut random, 0.015, 0.025), 0.05),
    };
    let range = (random.below(12) == 0).then(|| [-90.0, between(&mut random, 0.0, 180.0)]);
    let setting = Setting::new(&pieces, Bounds::of(&floor).size(), fish_overlap, range);
    let shapes: Vec<_> = pieces
        .iter()
        .map(|piece| Stencil::new(piece, setting.cell))
        .collect();
    let area = (signed_area(&floor) / (setting.cell * setting.cell)) as f32;
    let empty = GridLayer {
        field: Field::new(&floor, &[], setting.cell, 0.0),
        overlap_left: layer_overlap as f32 * area,
        free_area: area,
        value: 0.0,
    };
    let greedy = Greedy {
        setting: &setting,
        network,
    };
    let mut examples = Vec::new();
    let filled = (0..LAYERS).map(|_| fill(greedy, &empty, &shapes, &mut random, &mut examples));
    let fill = filled.sum::<f32>() / (area * LAYERS as f32);
    (examples, fill)
}

/// A rectangle, at times with its corners cut off.
fn floor(random: &mut Random) -> Ring {
    let longest = if random.below(16) == 0 { 9.0 } else { 5.8 };
    let length = between(random, 3.2, longest);
    let width = length * between(random, 0.65, 1.1).min(1.0);
    if random.below(5) > 0 {
        return vec![[0.0, 0.0], [length, 0.0], [length, width], [0.0, width]];
    }
    let cut = between(random, 0.05, 0.4);
    let (right, top) = (length - cut, width - cut);
    vec![
        [cut, 0.0],
        [right, 0.0],
        [length, cut],
        [length, top],
        [right, width],
        [cut, width],
        [0.0, top],
        [0.0, cut],
    ]
}

/// Plays one layer, and returns the area placed.
fn fill(
    greedy: Greedy,
    empty: &GridLayer,
    shapes: &[Stencil],
    random: &mut Random,
    examples: &mut Vec<Example>,
) -> f32 {
    let breadth = Breadth {
        valued: 8,
        ..IMAGINED
    };
    let mut grid = empty.clone();
    // For each state, what its next fish's best move promised, and the value of the move made.
    let mut steps = Vec::new();
    loop {
        let features = Features::new(greedy.setting, &grid);
        let shape = &shapes[random.below(shapes.len())];
        let moves = greedy.moves(&grid, shape, breadth);
        let Some(best) = moves.first().filter(|_| grid.free_area > 0.0) else {
            steps.push((features, 0.0, None));
            break;
        };
        let explores = random.unit() < EXPLORATION;
        let chosen = if explores {
            &moves[random.below(moves.len())]
        } else {
            best
        };
        steps.push((features, shape.area + best.value, Some(chosen.value)));
        grid = grid.after(shape, chosen);
    }
    let mut target = 0.0;
    for (features, promised, predicted) in steps.into_iter().rev() {
        target = promised + predicted.map_or(0.0, |predicted| CARRY * (target - predicted));
        examples.push(Example {
            features,
            target: target / greedy.setting.mean_area,
        });
    }
    empty.free_area - grid.free_area
}
