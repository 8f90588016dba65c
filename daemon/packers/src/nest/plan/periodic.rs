//! Lattices: many copies of one part in equal rows, in which every other row may be shifted and turned.
//!
//! The rows run along one side of the material, and each is pushed up to those before it. That gives the
//! hexagonal packing of discs, and the double lattices of Kuperberg and Kuperberg for other shapes.

use std::sync::Arc;

use super::planner::Planner;
use super::sheets::{Plan, Sheet};
use super::{blocks, greedy, patterns};
use crate::meter::{Stop, poll};
use crate::nest::model::{FIT, Model, Pose};
use crate::nest::orientation::Orientation;
use crate::nest::polygon::cover;
use crate::nest::tuning::{ADDED_AREA, LATTICE_COPIES, LATTICE_KINDS};
use crate::nest::{first_fit, hull::Hull};
use crate::plane::{Bounds, Point, Ring, edges, minus, outward};
use crate::{Budget, parallel, sort};

/// The shifts of one row against another that are tried, as equal steps of the pitch.
const PHASES: usize = 48;
const MAX_CORNERS: usize = 48;
const MAX_ORIENTATIONS: usize = 8;
/// Lattices are compared on up to this many copies, and only the best is laid out in full.
const SAMPLE: usize = 1500;
/// How many of the closest shifts are laid out.
const CLOSEST: usize = 3;

/// A unit of work for each kind that has many copies. Offers the plan of their lattices, and returns those.
pub(super) fn offer(planner: &mut Planner) -> Result<Vec<Arc<Sheet>>, Stop> {
    let (model, budget) = (planner.model, planner.meter.budget);
    let mut kinds: Vec<_> = (0..model.kinds.len())
        .filter(|&kind| model.kinds[kind].count >= LATTICE_COPIES)
        .collect();
    let area = |&kind: &usize| model.kinds[kind].area * model.kinds[kind].count as f64;
    sort::falling(&mut kinds, area);
    kinds.truncate(LATTICE_KINDS);
    if kinds.iter().map(area).sum::<f64>() < 0.5 * model.area {
        return Ok(Vec::new());
    }
    let mut lattices = Vec::new();
    for (done, &kind) in (1..).zip(&kinds) {
        planner.allowed()?;
        for stock in 0..model.stock.len() {
            let poses = best(model, kind, stock, budget)?;
            lattices.extend((!poses.is_empty()).then(|| Sheet::new(model, stock, poses)));
        }
        if done == kinds.len() {
            planner.offer(plan(model, &lattices, budget)?);
        }
        planner.count(1);
    }
    Ok(lattices)
}

fn plan(model: &Model, lattices: &[Arc<Sheet>], budget: Budget) -> Result<Plan, Stop> {
    let (mut plan, mut lattices) = (Plan::default(), lattices.to_vec());
    sort::rising(&mut lattices, |sheet| {
        model.stock[sheet.stock].cost / sheet.area
    });
    for sheet in &lattices {
        let (kind, count) = sheet.counts[0];
        let left = model.kinds[kind].count - plan.counts(model)[kind];
        let times = if model.kinds.len() == 1 {
            left.div_ceil(count)
        } else {
            left / count
        };
        let free = model.stock[sheet.stock]
            .count
            .saturating_sub(plan.used(sheet.stock));
        patterns::repeat(&mut plan, sheet, times.min(free), model);
    }
    let plan = greedy::complete(plan, model, 0, &|rest| first_fit::pack(rest, budget))?;
    if model.sheet_length.is_some() {
        return Ok(plan.arranged(model));
    }
    let layouts: Vec<_> = plan
        .runs
        .iter()
        .map(|(sheet, times)| (&sheet.poses[..], *times))
        .collect();
    Ok(Plan::of([Sheet::new(
        model,
        0,
        blocks::join(model, &layouts),
    )]))
}

/// The lattice with the most copies on one sheet, up to all of them, and then the shortest.
fn best(model: &Model, kind: usize, stock: usize, budget: Budget) -> Result<Vec<Pose>, Stop> {
    let (own, material) = (&model.kinds[kind], model.stock[stock]);
    let covered = cover(
        vec![own.rings[0].clone()],
        MAX_CORNERS,
        ADDED_AREA / 4.0 * own.area,
    );
    let outline = match &covered[..] {
        [only] => only.clone(),
        _ => Hull::new(&covered.concat()).ring,
    };
    let mut orientations = own.orientations.clone();
    orientations.retain(|&lying| material.holds(&own.hull.bounds(lying)));
    sort::rising(&mut orientations, |&lying| {
        own.hull.bounds(lying).size().into_iter().product::<f64>() as f32 as f64
    });
    orientations.truncate(MAX_ORIENTATIONS);
    let mut trials = Vec::new();
    for (index, &first) in orientations.iter().enumerate() {
        let is_partner = |other: &&Orientation| {
            ((other.degrees - first.degrees).abs() % 180.0 + 1e-6) % 180.0 < 2e-6
        };
        for &second in orientations[index..].iter().filter(is_partner) {
            trials.extend([false, true].map(|is_swapped| ([first, second], is_swapped)));
        }
    }
    let layouts = parallel::try_map(trials, |(pair, is_swapped)| {
        poll(budget)?;
        let swap = |[x, y]: Point| if is_swapped { [y, x] } else { [x, y] };
        let shape = |lying: Orientation| {
            let Bounds { low, high } = own.hull.bounds(lying);
            let mut ring: Ring = outline
                .iter()
                .map(|&corner| swap(minus(lying.map()(corner), low)))
                .collect();
            if lying.mirrored != is_swapped {
                ring.reverse();
            }
            (ring, swap(minus(high, low)))
        };
        // On a strip, rows along its length are as long as the copies need.
        let lengths = match (material.sheet_length, is_swapped) {
            (Some(length), _) => length,
            (None, false) => f64::INFINITY,
            (None, true) => own.count as f64 * (own.hull.bounds(pair[0]).size()[0] + model.spacing),
        };
        let rows = Rows {
            shapes: pair.map(shape),
            room: swap([lengths, material.width]),
            spacing: model.spacing,
            wanted: own.count,
            is_strip: material.sheet_length.is_none(),
            is_swapped,
        };
        let pose = |(row, corner): (usize, Point)| model.pose(kind, pair[row], swap(corner), 0);
        Ok(rows.best().into_iter().map(pose).collect::<Vec<_>>())
    })?;
    let better = |a: &Vec<Pose>, b: &Vec<Pose>| {
        b.len()
            .cmp(&a.len())
            .then(model.length(a).total_cmp(&model.length(b)))
    };
    Ok(layouts.into_iter().min_by(better).unwrap_or_default())
}

/// Rows along y that follow each other along x.
struct Rows {
    /// For the even and the odd rows: the outline about the lower left corner of the part's box, and that box.
    shapes: [(Ring, Point); 2],
    room: Point,
    spacing: f64,
    wanted: usize,
    is_strip: bool,
    /// Whether this y is the material's x.
    is_swapped: bool,
}

/// The row's shape and the corner of a copy.
type Spot = (usize, Point);

impl Rows {
    fn best(&self) -> Vec<Spot> {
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
    let heights = |ring: &[Point]| {
        let Bounds { low, high } = Bounds::around(ring.iter().copied());
        [low[1], high[1]]
    };
    let ([low, high], [bottom, top]) = (heights(fixed), heights(&raised));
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
