//! How much of a gap is likely to stay empty.
//!
//! Araya, Guerrero and Nuñez's VCS asks whether any boxes add up to the gap. This asks how likely
//! it is that they are still at hand, so a gap that only one rare box fills is not free.

use crate::cargo::model::Model;

const MAX_CELLS: i32 = 2048;

pub(in crate::cargo::best) struct Waste {
    shift: u32,
    expected: Vec<f32>,
}

impl Waste {
    pub(super) fn new(model: &Model, axis: usize, at_hand: f32) -> Self {
        let shift = 32 - (model.hold.high[axis] / MAX_CELLS).leading_zeros();
        let cells = (model.hold.high[axis] >> shift) as usize + 1;
        let boxes = model.total(|_| 1.0) as f32;
        let mut supply = vec![0.0; cells];
        for kind in model.kinds.iter().filter(|kind| kind.count > 0) {
            let share = kind.count as f32 / boxes / kind.poses.len() as f32;
            for pose in &kind.poses {
                supply[(pose.size[axis] >> shift).max(1) as usize] += share * at_hand;
            }
        }
        let sides: Vec<usize> = (1..cells).filter(|&side| supply[side] > 0.0).collect();
        let (mut filled, mut expected) = (vec![1.0; cells], vec![0.0; cells]);
        for gap in 1..cells {
            let shorter = sides.iter().take_while(|&&side| side <= gap);
            let ways: f32 = shorter.map(|&side| supply[side] * filled[gap - side]).sum();
            filled[gap] = ways / (1.0 + ways);
            expected[gap] = (1.0 - filled[gap]) * (expected[gap - 1] + (1 << shift) as f32);
        }
        Self { shift, expected }
    }

    pub(in crate::cargo::best) fn of(&self, gap: i32) -> f32 {
        self.expected[(gap >> self.shift) as usize]
    }
}
