//! The pitch and the shifts at which alternating rows of one part hold the most copies.

use common::geometry::{Bounds, Point, Ring, edges, outward};
use common::search::sort;

use crate::model::FIT;

/// The shifts of one row against another that are tried, as equal steps of the pitch.
const PHASES: usize = 48;
/// Lattices are compared on up to this many copies, and only the best is laid out in full.
const SAMPLE: usize = 1500;
/// How many of the closest shifts are laid out.
const CLOSEST: usize = 3;

/// Rows along y that follow each other along x.
pub(super) struct Rows {
    /// For the even and the odd rows: the outline about the lower left corner of the part's box, and that box.
    pub(super) shapes: [(Ring, Point); 2],
    pub(super) room: Point,
    pub(super) spacing: f64,
    pub(super) wanted: usize,
    pub(super) is_strip: bool,
    /// Whether this y is the material's x.
    pub(super) is_swapped: bool,
}

/// The row's shape and the corner of a copy.
pub(super) type Spot = (usize, Point);

impl Rows {
    pub(super) fn best(&self) -> Vec<Spot> {
        let across = |(ring, _): &(Ring, Point)| {
            let turned: Ring = ring.iter().map(|&[x, y]| [y, -x]).collect();
            clearance(&turned, &turned, 0.0, self.spacing)
        };
        let tight = self.shapes.iter().map(across).fold(0.0, f64::max);
        // A pitch that spreads a row over the whole side lets the next one come closer.
        let spare = self.room[1] - self.shapes[0].1[1].max(self.shapes[1].1[1]);
        let steps = (spare / tight + FIT).floor();
        let spread = [steps + 0.5, steps, steps - 0.5, steps - 1.0].map(|steps| spare / steps);
        let spread = spread
            .into_iter()
            .filter(|&pitch| pitch > tight * (1.0 + 1e-6) && pitch < 2.0 * tight && steps < 100.0);
        let sample = if self.is_strip {
            self.wanted.min(SAMPLE)
        } else {
            self.wanted
        };
        let (mut merit, mut best) = ((0, f64::MIN), None);
        for pitch in [tight].into_iter().chain(spread) {
            let gaps = [0, 1].map(|from| [0, 1].map(|to| self.gaps(from, to, pitch)));
            let closest = |gaps: &[f64]| {
                let mut phases: Vec<_> = (0..PHASES).collect();
                sort::rising(&mut phases, |&phase| gaps[phase]);
                phases.truncate(CLOSEST);
                phases
            };
            for forth in closest(&gaps[0][1]).into_iter().chain([0, PHASES / 2]) {
                for back in closest(&gaps[1][0])
                    .into_iter()
                    .chain([(PHASES - forth) % PHASES])
                {
                    for first in [0, (PHASES - forth) % PHASES] {
                        let (spots, length) = self.lay(pitch, &gaps, first, [forth, back], sample);
                        if (spots.len(), -length) > merit {
                            merit = (spots.len(), -length);
                            best = Some((pitch, gaps.clone(), first, [forth, back]));
                        }
                    }
                }
            }
        }
        best.map_or_else(Vec::new, |(pitch, gaps, first, shifts)| {
            self.lay(pitch, &gaps, first, shifts, self.wanted).0
        })
    }

    /// For each phase, how far a row of one shape must lie beyond a row of another.
    fn gaps(&self, from: usize, to: usize, pitch: f64) -> Vec<f64> {
        let ([_, high], [_, other]) = (self.shapes[from].1, self.shapes[to].1);
        let reach = ((high.max(other) + self.spacing) / pitch)
            .ceil()
            .min(1000.0) as i32
            + 1;
        let gap = |phase: usize| {
            let shifts = (-reach..=reach)
                .map(|copy| (f64::from(copy) + phase as f64 / PHASES as f64) * pitch);
            let shifts = shifts.filter(|shift| {
                (-1.1 * other - self.spacing..1.1 * high + self.spacing).contains(shift)
            });
            let gap = |shift| {
                clearance(
                    &self.shapes[from].0,
                    &self.shapes[to].0,
                    shift,
                    self.spacing,
                )
            };
            shifts.map(gap).fold(f64::MIN, f64::max)
        };
        (0..PHASES).map(gap).collect()
    }

    /// The spots, and the length that they take on the material.
    fn lay(
        &self,
        pitch: f64,
        gaps: &[[Vec<f64>; 2]; 2],
        first: usize,
        shifts: [usize; 2],
        wanted: usize,
    ) -> (Vec<Spot>, f64) {
        let (mut rows, mut phase, mut count) = (Vec::<(usize, usize, f64, usize)>::new(), first, 0);
        let longest = 2.0 * self.shapes[0].1[0].max(self.shapes[1].1[0]) + self.spacing;
        while rows.len() < 2 * wanted && (self.is_swapped || count < wanted) {
            let shape = rows.len() % 2;
            let newest = rows.last().map_or(0.0, |row| row.2);
            let near = rows
                .iter()
                .rev()
                .take_while(|row| row.2 + 2.0 * longest > newest);
            let beyond = |&(other, own, x, _): &(usize, usize, f64, usize)| {
                x + gaps[other][shape][(PHASES + phase - own) % PHASES]
            };
            let x = near.map(beyond).fold((newest - longest).max(0.0), f64::max);
            let size = self.shapes[shape].1.map(|side| side * (1.0 - FIT));
            if x + size[0] > self.room[0] {
                break;
            }
            let spare = self.room[1] - size[1] - pitch * phase as f64 / PHASES as f64;
            let copies = ((spare / pitch + 1.0) as usize).min(wanted);
            rows.push((shape, phase, x, copies));
            (phase, count) = ((phase + shifts[shape]) % PHASES, count + copies);
        }
        // Of rows along the material's length, only as much is needed as holds the copies.
        let filled = rows.iter().filter(|row| row.3 > 0).count().max(1);
        let shortest = rows
            .iter()
            .map(|row| row.3)
            .filter(|&copies| copies > 0)
            .min()
            .unwrap_or(0);
        let enough = wanted.div_ceil(filled) + 1;
        let most = if self.is_swapped && shortest >= enough {
            enough
        } else {
            usize::MAX
        };
        let row = |&(shape, phase, x, copies): &(usize, usize, f64, usize)| {
            (0..copies.min(most)).map(move |copy| {
                (
                    shape,
                    [x, (copy as f64 + phase as f64 / PHASES as f64) * pitch],
                )
            })
        };
        let mut spots: Vec<Spot> = rows.iter().flat_map(row).collect();
        let axis = usize::from(self.is_swapped);
        let end = |&(shape, corner): &Spot| corner[axis] + self.shapes[shape].1[axis];
        if spots.len() > wanted {
            spots.select_nth_unstable_by(wanted, |a, b| {
                end(a)
                    .total_cmp(&end(b))
                    .then(a.1[1 - axis].total_cmp(&b.1[1 - axis]))
            });
            spots.truncate(wanted);
        }
        let length = spots.iter().map(end).fold(0.0, f64::max);
        (spots, length)
    }
}

/// How far along x `moving` must go, once it is raised by `rise`, to be `spacing` clear of `fixed` and
/// wholly beyond it. Both run counter-clockwise.
fn clearance(fixed: &[Point], moving: &[Point], rise: f64, spacing: f64) -> f64 {
    // Edges that only touch along x do not hold each other up.
    let graze =
        1e-9 * (fixed[0][0].abs() + fixed[0][1].abs() + fixed[1][0].abs() + fixed[1][1].abs());
    let turned = |ring: &[Point], rise: f64| -> Ring {
        ring.iter().map(|&[x, y]| [-x, -y - rise]).collect()
    };
    let raised: Ring = moving.iter().map(|&[x, y]| [x, y + rise]).collect();
    let heights = |Bounds { low, high }| [low[1], high[1]];
    let [[low, high], [bottom, top]] = [fixed, &raised].map(Bounds::of).map(heights);
    if bottom + graze >= high + spacing || top - graze <= low - spacing {
        return f64::MIN;
    }
    corners_beyond(fixed, &raised, spacing).max(corners_beyond(
        &turned(moving, rise),
        &turned(fixed, 0.0),
        spacing,
    ))
}

/// The same for the corners of `moving` alone.
fn corners_beyond(fixed: &[Point], moving: &[Point], spacing: f64) -> f64 {
    let mut most = f64::MIN;
    // Only the edges that rise face along x.
    for [a, b] in edges(fixed).filter(|[a, b]| b[1] > a[1]) {
        let [out, up] = outward([a, b]).map(|share| share * spacing);
        let slope = (b[0] - a[0]) / (b[1] - a[1]);
        for &[x, y] in moving
            .iter()
            .filter(|corner| corner[1] >= a[1] - spacing && corner[1] <= b[1] + spacing)
        {
            if (a[1]..=b[1]).contains(&(y - up)) {
                most = most.max(a[0] + out + (y - up - a[1]) * slope - x);
            }
            for end in [a, b]
                .into_iter()
                .filter(|end| (y - end[1]).abs() < spacing)
            {
                most =
                    most.max(end[0] + (spacing * spacing - (y - end[1]) * (y - end[1])).sqrt() - x);
            }
        }
    }
    most
}
