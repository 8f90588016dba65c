//! Imaginary cells to learn in: varied catches, containers and rules.

use common::search::Random;

use crate::{Container, Fish, Rules};

/// Only ratios matter to the networks, so every cell has fish of this mean length.
const LENGTH: f64 = 500.0;

pub(super) struct Cell {
    pub(super) rules: Rules,
    pub(super) stacks: usize,
    spread: f64,
    breadth: f64,
    breadth_spread: f64,
}

impl Cell {
    /// Most are near a cod plant; a quarter range widely.
    pub(super) fn draw(random: &mut Random) -> Self {
        let unusual = random.unit() < 0.25;
        let mut between = |usual: [f64; 2], wide: [f64; 2]| {
            let [low, high] = if unusual { wide } else { usual };
            let share = if unusual {
                random.unit()
            } else {
                f64::midpoint(random.unit(), random.unit())
            };
            low + (high - low) * share
        };
        let wall = LENGTH / between([0.28, 0.56], [0.22, 0.62]);
        let container = Container {
            length: wall * between([1.0, 1.0], [1.0, 1.5]),
            width: wall,
            ..Container::default()
        };
        let mut rules = Rules {
            container,
            max_overlap: between([0.02, 0.02], [0.005, 0.04]),
            max_fish_overlap: between([0.05, 0.05], [0.02, 0.1]),
            ..Rules::default()
        };
        let spread = between([0.09, 0.22], [0.0, 0.28]);
        let breadth = between([0.46, 0.68], [0.33, 0.85]);
        let breadth_spread = between([0.0, 0.0], [0.0, 0.08]);
        if random.unit() < 0.22 {
            rules.max_overlap = 0.0;
        }
        if random.unit() < 0.07 {
            let reach = [90.0, 90.0, 90.0, 100.0, 135.0][random.below(5)];
            rules.angle_range = Some([-reach, reach]);
        }
        Self {
            rules,
            stacks: if random.unit() < 0.05 { 2 } else { 1 },
            spread,
            breadth,
            breadth_spread,
        }
    }

    pub(super) fn fish(&self, random: &mut Random) -> Fish {
        let mut vary = |spread: f64| loop {
            let deviation = random.normal();
            if deviation.abs() < 2.5 {
                break (1.0 + spread * deviation).max(0.4);
            }
        };
        let length = LENGTH * vary(self.spread);
        Fish {
            length,
            width: length * self.breadth * vary(self.breadth_spread),
            height: 1.0,
        }
    }
}
