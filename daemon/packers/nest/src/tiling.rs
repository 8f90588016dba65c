//! Exact fits, for a few straight-sided parts whose area is that of a whole number of sheets.
//!
//! If nothing may be wasted, each convex corner of the free area holds the corner of a part that lies
//! along the corner's first edge. A depth-first search fills the corner with the fewest choices. The
//! free area is a list of edges, and a sheet is full when all of them have cancelled.

use common::geometry::{
    Edge, Point, Ring, bend, cross, distance, dot, edges, encloses, minus, plus, times,
};
use common::search::{Random, sort};

use super::model::{Model, Pose};
use super::orientation::Orientation;
use super::worker::Worker;

const MAX_COPIES: usize = 200;
const MAX_CORNERS: usize = 24;
const MAX_SHAPES: usize = 1000;
/// The choices that the first try of a sheet may make. Later ones have up to 64 times as many.
const FIRST_TRY: usize = 60;
/// Directions that differ by less, as a sine, are the same.
const PARALLEL: f64 = 1e-9;

/// A kind in one orientation.
struct Tile {
    kind: usize,
    orientation: Orientation,
    ring: Ring,
    /// For each corner, the directions to the next and to the one before.
    corners: Vec<[Point; 2]>,
}

pub(super) struct Pieces<'a> {
    model: &'a Model,
    shapes: Vec<Tile>,
    border: Vec<Edge>,
    sheets: usize,
    /// Points this close are the same.
    noise: f64,
}

struct Level {
    /// With the free area on their left.
    free: Vec<Edge>,
    /// The shapes and their centres that are still to be tried, the likeliest last.
    choices: Vec<(usize, Point)>,
    taken: Option<(usize, Point)>,
}

struct Tiler<'a> {
    pieces: &'a Pieces<'a>,
    random: Random,
    left: Vec<usize>,
    full: Vec<Vec<(usize, Point)>>,
    levels: Vec<Level>,
    /// The choices left to this try, and the tries since a sheet was last filled.
    allowance: usize,
    tries: usize,
}

fn direction([from, to]: Edge) -> Point {
    times(minus(to, from), 1.0 / distance(from, to))
}

/// Rises from 0 to 4 as `to` turns counter-clockwise from `from` once round.
fn angle(from: Point, to: Point) -> f64 {
    match cross(from, to) >= -PARALLEL {
        true => 1.0 - dot(from, to),
        false => 3.0 + dot(from, to),
    }
}

impl<'a> Pieces<'a> {
    pub(super) fn new(model: &'a Model) -> Option<Self> {
        let (length, width) = (model.sheet_length?, model.width);
        let sheets = model.area / (length * width);
        let is_plain = model
            .kinds
            .iter()
            .all(|kind| matches!(&kind.rings[..], [ring] if ring.len() <= MAX_CORNERS));
        let shapes: usize = model.kinds.iter().map(|kind| kind.orientations.len()).sum();
        if model.spacing > 0.0
            || (sheets - sheets.round()).abs() > 1e-9
            || sheets < 0.5
            || !is_plain
            || model.copies() > MAX_COPIES
            || shapes > MAX_SHAPES
        {
            return None;
        }
        let mut shapes = Vec::new();
        for (kind, own) in model.kinds.iter().enumerate() {
            for &orientation in &own.orientations {
                let mut ring: Ring = own.rings[0]
                    .iter()
                    .copied()
                    .map(orientation.map())
                    .collect();
                if orientation.mirrored {
                    ring.reverse();
                }
                let corner = |at: usize| {
                    [1, ring.len() - 1]
                        .map(|step| direction([ring[at], ring[(at + step) % ring.len()]]))
                };
                let corners = (0..ring.len()).map(corner).collect();
                shapes.push(Tile {
                    kind,
                    orientation,
                    ring,
                    corners,
                });
            }
        }
        Some(Self {
            model,
            shapes,
            border: edges(&[[0.0, 0.0], [length, 0.0], [length, width], [0.0, width]]).collect(),
            sheets: sheets.round() as usize,
            noise: 1e-9 * length.max(width),
        })
    }

    pub(super) fn worker(&self, random: Random) -> Box<dyn Worker + '_> {
        Box::new(Tiler {
            pieces: self,
            random,
            left: self.model.counts(),
            full: Vec::new(),
            levels: Vec::new(),
            allowance: 0,
            tries: 0,
        })
    }

    /// The free area without a placed ring.
    fn without(&self, free: &[Edge], ring: &[Point]) -> Vec<Edge> {
        let mut free = free.to_vec();
        let mut added: Vec<Edge> = edges(ring).map(|[a, b]| [b, a]).collect();
        while let Some([a, b]) = added.pop() {
            let along = direction([a, b]);
            let at = |point: Point| dot(minus(point, a), along);
            let is_on_line = |point: &Point| cross(along, minus(*point, a)).abs() <= self.noise;
            let cancels = |[c, d]: &Edge| at(*c).min(at(b)) - at(*d).max(0.0) > self.noise;
            let Some(place) = free
                .iter()
                .position(|edge| edge.iter().all(is_on_line) && cancels(edge))
            else {
                free.push([a, b]);
                continue;
            };
            let [c, d] = free.swap_remove(place);
            for (rest, excess) in [([a, d], at(d)), ([c, b], at(b) - at(c))] {
                if excess.abs() > self.noise {
                    if excess > 0.0 {
                        added.push(rest)
                    } else {
                        free.push(rest)
                    }
                }
            }
        }
        free
    }

    /// Quick, and only a filter: a wrong yes leaves edges that never cancel.
    fn may_fit(&self, free: &[Edge], ring: &[Point]) -> bool {
        let parts = |[a, b]: Edge, [c, d]: Edge| {
            let least = self.noise * ((b[0] - a[0]).abs() + (b[1] - a[1]).abs());
            let (first, second) = (bend(a, b, c), bend(a, b, d));
            first.min(second) < -least && first.max(second) > least
        };
        let is_covered = |&[a, b]: &Edge| {
            let [x, y] = times(direction([a, b]), 100.0 * self.noise);
            encloses(ring, plus(times(plus(a, b), 0.5), [y, -x]))
        };
        !edges(ring).any(|own| {
            free.iter()
                .any(|&other| parts(own, other) && parts(other, own))
        }) && !free.iter().any(is_covered)
    }

    fn placed(&self, (shape, centre): (usize, Point)) -> Ring {
        self.shapes[shape]
            .ring
            .iter()
            .map(|&corner| plus(corner, centre))
            .collect()
    }
}

impl Tiler<'_> {
    /// The choices for the corner that has the fewest, and the work of finding them.
    fn level(&mut self, free: Vec<Edge>) -> (Level, usize) {
        let (pieces, mut work) = (self.pieces, 0);
        let mut fewest: Option<Vec<(usize, Point)>> = None;
        let mut corners = Vec::new();
        for &edge in &free {
            let arriving = free
                .iter()
                .filter(|other| distance(other[1], edge[0]) <= 2.0 * pieces.noise);
            let openings =
                arriving.map(|&[from, to]| angle(direction(edge), direction([to, from])));
            let opening = openings.fold(4.0, f64::min);
            corners.extend((opening < 2.0 - 1e-12).then_some((edge, opening)));
        }
        sort::rising(&mut corners, |corner| corner.1);
        for (edge, opening) in corners {
            let (along, most) = (
                direction(edge),
                fewest.as_ref().map_or(usize::MAX, Vec::len),
            );
            let mut choices = Vec::new();
            let shapes = pieces
                .shapes
                .iter()
                .enumerate()
                .filter(|(_, shape)| self.left[shape.kind] > 0);
            for (index, shape) in shapes {
                for (&corner, &[next, before]) in shape.ring.iter().zip(&shape.corners) {
                    let is_along = cross(along, next).abs() <= PARALLEL && dot(along, next) > 0.0;
                    if is_along && choices.len() < most && angle(next, before) <= opening + PARALLEL
                    {
                        let choice = (index, minus(edge[0], corner));
                        work += 15 * free.len() * shape.ring.len();
                        choices.extend(
                            pieces
                                .may_fit(&free, &pieces.placed(choice))
                                .then_some(choice),
                        );
                    }
                }
                work += 2 * shape.ring.len();
            }
            if choices.len() < most {
                fewest = Some(choices);
            }
            if most <= 1 {
                break;
            }
        }
        // A choice that leaves few edges matches its neighbours well, and a large one is best placed early.
        let mut rated = Vec::new();
        for choice in fewest.unwrap_or_default() {
            let (ring, shape) = (pieces.placed(choice), &pieces.shapes[choice.0]);
            let matched = free.len() + ring.len() - pieces.without(&free, &ring).len();
            let size = (pieces.model.kinds[shape.kind].area * pieces.sheets as f64
                / pieces.model.area)
                .sqrt();
            rated.push((
                choice,
                matched as f64 + 2.0 * size + 1.5 * self.random.unit(),
            ));
            work += 30 * free.len() * ring.len();
        }
        sort::rising(&mut rated, |rated| rated.1);
        let choices = rated.into_iter().map(|rated| rated.0).collect();
        (
            Level {
                free,
                choices,
                taken: None,
            },
            work + 200,
        )
    }

    fn give_back(&mut self, choices: impl IntoIterator<Item = (usize, Point)>) {
        for (shape, _) in choices {
            self.left[self.pieces.shapes[shape].kind] += 1;
        }
    }

    fn try_again(&mut self) -> usize {
        let is_exhausted = self.levels.is_empty() && self.allowance > 0 && self.tries > 0;
        let taken: Vec<_> = self
            .levels
            .drain(..)
            .filter_map(|level| level.taken)
            .collect();
        self.give_back(taken);
        self.tries += 1;
        // A full sheet may have taken parts that belong to another.
        if !self.full.is_empty() && (is_exhausted || self.tries.is_multiple_of(256)) {
            let sheet = self.full.swap_remove(self.random.below(self.full.len()));
            self.give_back(sheet);
        }
        self.allowance = FIRST_TRY << self.tries.trailing_zeros().min(6);
        let (level, work) = self.level(self.pieces.border.clone());
        self.levels.push(level);
        work
    }

    fn poses(&self) -> Vec<Pose> {
        let pose = |sheet: u32, &(shape, centre): &(usize, Point)| {
            let Tile {
                kind, orientation, ..
            } = self.pieces.shapes[shape];
            Pose {
                kind,
                orientation,
                centre,
                sheet,
            }
        };
        let sheets = self.full.iter().zip(0..);
        sheets
            .flat_map(|(own, sheet)| own.iter().map(move |choice| pose(sheet, choice)))
            .collect()
    }
}

impl Worker for Tiler<'_> {
    fn note_shortest(&mut self, _: &[Pose], _: f64) {}

    fn step(&mut self, found: &mut Option<Vec<Pose>>) -> usize {
        let pieces = self.pieces;
        if self.left.iter().all(|&count| count == 0) && self.levels.is_empty() {
            *found = Some(self.poses());
            return usize::MAX / 2;
        }
        let Some(mut level) = self.levels.pop_if(|_| self.allowance > 0) else {
            return self.try_again();
        };
        self.give_back(level.taken.take());
        let Some(choice) = level.choices.pop() else {
            return 50;
        };
        self.allowance -= 1;
        self.left[pieces.shapes[choice.0].kind] -= 1;
        let free = pieces.without(&level.free, &pieces.placed(choice));
        level.taken = Some(choice);
        self.levels.push(level);
        if free.is_empty() {
            self.full.push(
                self.levels
                    .drain(..)
                    .filter_map(|level| level.taken)
                    .collect(),
            );
            self.tries = 0;
            return 1000;
        }
        let (level, work) = self.level(free);
        self.levels.push(level);
        work
    }
}
