//! Invented plants to train on: a pallet, rules and a mix of boxes, in millimetres.

use common::physics::Stacking;
use common::search::Random;

use crate::best::item::{Item, Pose};
use crate::best::setting::Setting;

/// Footprints that divide a 600 × 400 module, as most retail cartons nearly do.
const MODULES: [[i32; 2]; 8] = [
    [600, 400],
    [600, 200],
    [600, 266],
    [400, 300],
    [400, 266],
    [400, 200],
    [400, 150],
    [300, 200],
];

pub(super) struct Product {
    pub setting: Setting,
    pub items: Vec<Item>,
    pub open: usize,
}

fn pick<T: Copy>(random: &mut Random, options: &[T]) -> T {
    options[random.below(options.len())]
}

fn between(random: &mut Random, least: i32, most: i32) -> i32 {
    least + random.below((most - least + 1) as usize) as i32
}

impl Product {
    pub(super) fn invent(random: &mut Random) -> Self {
        let (rules, sizes) = match random.below(10) {
            0..3 => blocks(random),
            3..9 => cartons(random),
            _ => parcels(random),
        };
        let densities = pick(random, &[0.0, 1.0]);
        let item = |&[x, y, z]: &[i32; 3]| {
            let pose = |size: [i32; 3], mass| Pose {
                size: size.map(|side| side as f32),
                mass,
                stackable: true,
                max_load: f32::INFINITY,
                max_pressure: f32::INFINITY,
            };
            let mass = (x * y * z) as f32 * (1.0 + 2.0 * densities * random.unit() as f32);
            let mut poses = vec![pose([x, y, z], mass), pose([y, x, z], mass)];
            poses.truncate(if x == y { 1 } else { 2 });
            Item {
                poses,
                floor: false,
            }
        };
        let items: Vec<Item> = sizes.iter().map(item).collect();
        let open = if random.below(24) == 0 { 2 } else { 1 };
        let setting = Setting::new(rules, f32::INFINITY, &items, open);
        Self {
            setting,
            items,
            open,
        }
    }
}

fn rules(walls: [i32; 3], support: f64, level_tolerance: i32, gap: i32) -> Stacking {
    Stacking {
        walls,
        support,
        level_tolerance,
        gap,
    }
}

/// Every side is a multiple of one unit.
fn blocks(random: &mut Random) -> (Stacking, Vec<[i32; 3]>) {
    let walls = [0; 3].map(|_| between(random, 8, 11));
    let least = pick(random, &[1, 1, 1, 2]);
    let most = [0; 2].map(|_| pick(random, &[4, 5, 5, 6]));
    let mut sides = || [most[0], most[0], most[1]].map(|most| 100 * between(random, least, most));
    let sizes = (0..128).map(|_| sides()).collect();
    let support = pick(random, &[0.0, 0.0, 0.0, 0.0, 0.5, 0.75]);
    (rules(walls.map(|side| 100 * side), support, 0, 0), sizes)
}

/// A catalogue of cartons, some a little under a module and some of any size.
fn cartons(random: &mut Random) -> (Stacking, Vec<[i32; 3]>) {
    let [length, width] = pick(
        random,
        &[[1200, 800], [1200, 800], [1200, 1000], [1100, 1100]],
    );
    let walls = [length, width, 50 * between(random, 22, 40)];
    let (modular, step) = (between(random, 2, 9), pick(random, &[1, 5, 10, 10, 10]));
    let (lowest, range) = (between(random, 80, 160), between(random, 120, 280));
    let kinds = pick(random, &[3, 8, 20, 40, 60, 100, 100, 128]);
    let mut carton = || {
        let [x, y] = match between(random, 1, 10) <= modular {
            true => pick(random, &MODULES).map(|side| side - pick(random, &[0, 0, 10, 10, 20, 30])),
            false => {
                let long = between(random, 240, 420) + pick(random, &[0, 0, 0, 170]);
                [long, between(random, 130, 300).min(long)]
            }
        };
        let z = lowest + (between(random, 0, range) + between(random, 0, range)) / 2;
        [x, y, z].map(|side| (side + step / 2) / step * step)
    };
    let catalogue: Vec<_> = (0..kinds).map(|_| carton()).collect();
    let sizes = (0..128).map(|_| pick(random, &catalogue)).collect();
    let support = pick(random, &[0.5, 0.6, 0.7, 0.7, 0.7, 0.75, 0.75, 0.8, 0.9]);
    let tolerance = pick(random, &[0, 5, 10, 10, 10, 15, 20]);
    let gap = pick(random, &[0, 0, 0, 0, 0, 0, 5, 10]);
    (rules(walls, support, tolerance, gap), sizes)
}

/// Sides of any length, small or large, under any rules.
fn parcels(random: &mut Random) -> (Stacking, Vec<[i32; 3]>) {
    let walls = [0; 3].map(|_| between(random, 800, 1400));
    let most = between(random, 300, 700);
    let least = most * between(random, 3, 7) / 10;
    let kinds = pick(random, &[1, 4, 128, 128, 128]);
    let catalogue: Vec<_> = (0..kinds)
        .map(|_| [0; 3].map(|_| between(random, least, most)))
        .collect();
    let sizes = (0..128).map(|_| pick(random, &catalogue)).collect();
    let support = pick(random, &[0.0, 0.3, 0.6, 0.75, 1.0]);
    (rules(walls, support, pick(random, &[0, 10, 30]), 0), sizes)
}
