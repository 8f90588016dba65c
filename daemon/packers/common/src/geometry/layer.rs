//! Equal rectangles on a floor, each as given or turned: the layer of a pallet.
//!
//! [`fullest`] is the recursive five-block heuristic of Morabito and Morales, "A simple and effective
//! recursive procedure for the manufacturer's pallet loading problem", worked from the smallest parts up.

use crate::search::Stop;

const X: usize = 0;
const Y: usize = 1;

/// A layer with more rectangles, or a side with more places to cut, gains too little to be searched.
const MAX_SPOTS: i64 = 600;
const MAX_POINTS: usize = 250;
/// After this many pinwheels only the whole floor is still tried as one. About a fifth of a second.
const MAX_PINWHEELS: usize = 40_000_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spot {
    pub low: [i32; 2],
    pub is_turned: bool,
}

/// How a part of the floor is filled. Cuts are numbers of points.
#[derive(Clone, Copy)]
enum Cut {
    Grid { is_turned: bool },
    Straight { axis: usize, at: usize },
    Pinwheel { x: [usize; 2], y: [usize; 2] },
}

/// One side of the floor.
struct Side {
    /// Every length that rectangles in a row can have, rising from 0.
    points: Vec<i32>,
    /// For two points, the last point within the distance between them.
    between: Vec<Vec<usize>>,
}

impl Side {
    fn new(length: i32, [a, b]: [i32; 2]) -> Option<Self> {
        let sums =
            (0..=length / a).flat_map(|i| (0..=(length - i * a) / b).map(move |j| i * a + j * b));
        let mut points: Vec<i32> = sums.take(100 * MAX_POINTS * MAX_POINTS).collect();
        points.sort_unstable();
        points.dedup();
        (points.len() <= MAX_POINTS).then_some(())?;
        let within = |distance: i32| points.partition_point(|&point| point <= distance) - 1;
        let row = |far: usize| {
            (0..=far)
                .map(|near| within(points[far] - points[near]))
                .collect()
        };
        let between = (0..points.len()).map(row).collect();
        Some(Self { points, between })
    }
}

struct Table {
    item: [i32; 2],
    sides: [Side; 2],
    /// For each pair of points, the best count found for a part of that size, and how.
    best: Vec<Vec<(i64, Cut)>>,
}

/// The fullest layer found, or `None` if it is too large. `spend` hears of the work, and may stop it.
pub fn fullest(
    floor: [i32; 2],
    item: [i32; 2],
    spend: &mut dyn FnMut(usize) -> Result<(), Stop>,
) -> Result<Option<Vec<Spot>>, Stop> {
    let sides =
        (area(floor) / area(item) <= MAX_SPOTS).then(|| floor.map(|side| Side::new(side, item)));
    let Some([Some(along), Some(across)]) = sides else {
        return Ok(None);
    };
    let whole = [along.points.len() - 1, across.points.len() - 1];
    let mut table = Table {
        item,
        sides: [along, across],
        best: Vec::new(),
    };
    let mut tried = 0;
    for x in 0..=whole[X] {
        table.best.push(Vec::new());
        for y in 0..=whole[Y] {
            let (mut best, before) = (table.straight([x, y]), tried);
            if tried < MAX_PINWHEELS || [x, y] == whole {
                tried += table.pinwheels([x, y], &mut best);
            }
            table.best[x].push(best);
            spend(x + y + tried - before)?;
        }
    }
    let mut spots = Vec::new();
    table.lay_out([0, 0], whole, &mut spots);
    Ok(Some(spots))
}

fn area(size: [i32; 2]) -> i64 {
    i64::from(size[X]) * i64::from(size[Y])
}

fn turned(item: [i32; 2], is_turned: bool) -> [i32; 2] {
    if is_turned { [item[Y], item[X]] } else { item }
}

/// The spots of as many rectangles as fit in rows and columns between `low` and `high`.
fn grid(
    low: [i32; 2],
    high: [i32; 2],
    item: [i32; 2],
    is_turned: bool,
) -> impl Iterator<Item = Spot> {
    let size = turned(item, is_turned);
    let starts = move |axis: usize| {
        (0..(high[axis] - low[axis]) / size[axis]).map(move |n| low[axis] + n * size[axis])
    };
    starts(X).flat_map(move |x| {
        starts(Y).map(move |y| Spot {
            low: [x, y],
            is_turned,
        })
    })
}

/// The area that bars of one by `length` cannot cover, after Barnes, "Packing the maximum number of m x n
/// tiles in a large p x q rectangle".
fn uncovered_by_bars(size: [i32; 2], length: i32) -> i64 {
    let rest = size.map(|side| side % length);
    match size.iter().all(|&side| side >= length) {
        true => area(rest).min(area(rest.map(|rest| length - rest))),
        false => 0,
    }
}

impl Table {
    fn size(&self, part: [usize; 2]) -> [i32; 2] {
        [X, Y].map(|axis| self.sides[axis].points[part[axis]])
    }

    /// The best of the two plain grids, and of every cut from edge to edge.
    fn straight(&self, part: [usize; 2]) -> (i64, Cut) {
        let size = self.size(part);
        let plain = |is_turned: bool| {
            let item = turned(self.item, is_turned);
            (
                area([X, Y].map(|axis| size[axis] / item[axis])),
                Cut::Grid { is_turned },
            )
        };
        let cuts = [X, Y].into_iter().flat_map(|axis| {
            (1..part[axis]).map(move |at| {
                let count = |end: usize| {
                    if axis == X {
                        self.best[end][part[Y]].0
                    } else {
                        self.best[part[X]][end].0
                    }
                };
                (
                    count(at) + count(self.sides[axis].between[part[axis]][at]),
                    Cut::Straight { axis, at },
                )
            })
        });
        cuts.chain([plain(true)]).fold(
            plain(false),
            |best, other| if other.0 > best.0 { other } else { best },
        )
    }

    /// Improves `best` by four parts around a fifth, and returns how many such cuts were tried.
    fn pinwheels(&self, [length, width]: [usize; 2], best: &mut (i64, Cut)) -> usize {
        let ([along, across], each, size) =
            (&self.sides, area(self.item), self.size([length, width]));
        let uncovered = self.item.map(|side| uncovered_by_bars(size, side));
        let most = (area(size) - uncovered[X].max(uncovered[Y])) / each;
        // The area that stays empty in the part between these points.
        let waste = |[x0, x1]: [usize; 2], [y0, y1]: [usize; 2]| {
            let size = [
                along.points[x1] - along.points[x0],
                across.points[y1] - across.points[y0],
            ];
            area(size) - each * self.best[along.between[x1][x0]][across.between[y1][y0]].0
        };
        let mut tried = 0;
        for (x1, y1) in (1..length).flat_map(|x| (1..width).map(move |y| (x, y))) {
            if best.0 >= most {
                break;
            }
            let allowed = area(size) - each * (best.0 + 1);
            let first = waste([0, x1], [y1, width]);
            for x2 in (x1 + 1..length).take_while(|_| first <= allowed) {
                let two = first + waste([0, x2], [0, y1]);
                tried += 1;
                for y2 in (y1 + 1..width).take_while(|_| two <= allowed) {
                    let all = two
                        + waste([x2, length], [0, y2])
                        + waste([x1, length], [y2, width])
                        + waste([x1, x2], [y1, y2]);
                    tried += 1;
                    if area(size) - all > each * best.0 {
                        *best = (
                            (area(size) - all) / each,
                            Cut::Pinwheel {
                                x: [x1, x2],
                                y: [y1, y2],
                            },
                        );
                    }
                }
            }
        }
        tried
    }

    fn lay_out(&self, low: [i32; 2], part: [usize; 2], spots: &mut Vec<Spot>) {
        let [length, width] = part;
        let pieces = match self.best[length][width].1 {
            Cut::Grid { is_turned } => {
                let size = self.size(part);
                return spots.extend(grid(
                    low,
                    [low[X] + size[X], low[Y] + size[Y]],
                    self.item,
                    is_turned,
                ));
            }
            Cut::Straight { axis: X, at } => {
                vec![[[0, at], [0, width]], [[at, length], [0, width]]]
            }
            Cut::Straight { at, .. } => vec![[[0, length], [0, at]], [[0, length], [at, width]]],
            Cut::Pinwheel {
                x: [x1, x2],
                y: [y1, y2],
            } => vec![
                [[0, x1], [y1, width]],
                [[0, x2], [0, y1]],
                [[x2, length], [0, y2]],
                [[x1, length], [y2, width]],
                [[x1, x2], [y1, y2]],
            ],
        };
        for spans in pieces {
            let start = [X, Y].map(|axis| low[axis] + self.sides[axis].points[spans[axis][0]]);
            let piece = [X, Y].map(|axis| self.sides[axis].between[spans[axis][1]][spans[axis][0]]);
            self.lay_out(start, piece, spots);
        }
    }
}

/// The layers that are two grids side by side, or four around a hole, with the rectangles turned in every other.
pub fn simple(floor: [i32; 2], item: [i32; 2]) -> Vec<Vec<Spot>> {
    let mut layers: Vec<Vec<Spot>> = Vec::new();
    if area(floor) / area(item) > MAX_SPOTS {
        return layers;
    }
    let ends = |axis: usize, step: i32| (1..=floor[axis] / step).map(move |count| count * step);
    for [x, y] in ends(X, item[X]).flat_map(|x| ends(Y, item[Y]).map(move |y| [x, y])) {
        let first = || grid([0, 0], [x, y], item, false);
        layers.push(first().chain(grid([x, 0], floor, item, true)).collect());
        layers.push(first().chain(grid([0, y], floor, item, true)).collect());
        let turned = [
            (floor[X] - x) / item[Y] * item[Y],
            (floor[Y] - y) / item[X] * item[X],
        ];
        let far = [x + turned[X], y + turned[Y]];
        // Opposite grids must not overlap, so one pair is the longer and the other the wider.
        if (x >= turned[X]) != (y >= turned[Y]) || x == turned[X] || y == turned[Y] {
            let beside = grid([x, 0], [far[X], turned[Y]], item, true).chain(grid(
                [0, y],
                [turned[X], far[Y]],
                item,
                true,
            ));
            layers.push(
                first()
                    .chain(beside)
                    .chain(grid(turned, far, item, false))
                    .collect(),
            );
        }
    }
    layers
}
