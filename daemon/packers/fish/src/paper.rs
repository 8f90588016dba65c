//! The paper's Algorithm 1: rows of fish with tails up and down in turn, each as close to the last
//! as it goes without overlap, and a new row above the longest. Here fish stay inside the walls.

use common::geometry::{Bounds, Point, Ring, edges};

use super::{Piece, Pose, Rules, Stack};

/// Keeps neighbours apart after rounding.
const GAP: f64 = 2.0 * Pose::STEP;
const TAIL_UP: f64 = 90.0;
const TAIL_DOWN: f64 = 270.0;

/// Algorithm 1 of Mirmotahari, Berg and Høvin.
/// The next pose in the open layer, if the rows have room.
pub(super) fn place(rules: &Rules, stack: &Stack, fish: &Piece) -> Option<Pose> {
    let placed = stack.outlines(rules.placing_tolerance);
    let bottom = room(rules, stack).low[1];
    let (mut row_base, mut level, mut row_start) = (bottom, bottom, 0);
    for (index, outline) in placed.iter().enumerate() {
        let [bottom, top] = extent(outline, 1);
        if bottom >= level {
            (row_base, row_start) = (level, index);
        }
        level = level.max(top);
    }
    let angle = if (placed.len() - row_start).is_multiple_of(2) {
        TAIL_UP
    } else {
        TAIL_DOWN
    };
    in_row(rules, stack, &placed, fish, row_base, angle)
        .or_else(|| in_row(rules, stack, &placed, fish, level, TAIL_UP))
}

/// The rectangle that the rows may fill.
fn room(rules: &Rules, stack: &Stack) -> Bounds {
    stack.floor().inset(rules.wall_margin).clear_of_corners()
}

/// The least and the greatest coordinate of `corners` along `axis`.
fn extent(corners: &[Point], axis: usize) -> [f64; 2] {
    let Bounds { low, high } = Bounds::of(corners);
    [low[axis], high[axis]]
}

fn in_row(
    rules: &Rules,
    stack: &Stack,
    placed: &[Ring],
    fish: &Piece,
    base: f64,
    angle: f64,
) -> Option<Pose> {
    let angle = rules.reachable(angle)?;
    let grown = |x, y| fish.grown_at(Pose::rounded(x, y, angle), rules.placing_tolerance);
    let y = base + GAP - extent(&grown(0.0, 0.0), 1)[0];
    let moving = grown(0.0, y);
    let at_wall = room(rules, stack).low[0] - extent(&moving, 0)[0];
    let x = placed
        .iter()
        .map(|other| shift_past(&moving, other))
        .fold(at_wall, f64::max);
    let pose = Pose::rounded(x + GAP, y, angle);
    let floor = stack.floor().inset(rules.inset());
    let inside = fish.at(pose).into_iter().all(|corner| floor.holds(corner));
    stack.rest(rules, fish, pose).filter(|_| inside)
}

/// How far `moving` must go along +x to lie to the right of `fixed`. They last touch at a corner.
fn shift_past(moving: &[Point], fixed: &[Point]) -> f64 {
    let own = moving
        .iter()
        .flat_map(|&[x, y]| crossings(fixed, y).map(move |edge| edge - x));
    let other = fixed
        .iter()
        .flat_map(|&[x, y]| crossings(moving, y).map(move |edge| x - edge));
    own.chain(other).fold(f64::NEG_INFINITY, f64::max)
}

/// The x of each point where `outline` crosses the height `y`.
fn crossings(outline: &[Point], y: f64) -> impl Iterator<Item = f64> {
    edges(outline).filter_map(move |[from, to]| {
        let share = (y - from[1]) / (to[1] - from[1]);
        (0.0..=1.0)
            .contains(&share)
            .then(|| from[0] + share * (to[0] - from[0]))
    })
}
