//! Which of a few airings fill one free stretch best, by a short search over their subsets.

use crate::model::{Block, Model};

const MAX_NODES: usize = 300;

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) kind: usize,
    pub(super) minutes: i32,
    pub(super) starts: [i32; 2],
    pub(super) value: f64,
    /// Those that are chosen air in the order of this.
    pub(super) order: i32,
}

#[derive(Default)]
pub(super) struct Packer {
    pub(super) candidates: Vec<Candidate>,
    /// Each as its kind and start.
    chosen: Vec<(usize, i32)>,
    pub(super) best: Vec<(usize, i32)>,
    best_value: f64,
    /// The value of leaving no minute free.
    full_value: f64,
    nodes: usize,
}

impl Packer {
    /// Leaves the best of the candidates in `best`, and gives the steps of work.
    pub(super) fn choose(&mut self, model: &Model, stretch: Block, full_value: f64) -> usize {
        self.candidates.sort_by_key(|own| own.order);
        self.best.clear();
        (self.best_value, self.full_value, self.nodes) = (0.0, full_value, 0);
        self.extend(model, 0, (stretch.start, stretch.minutes()), 0.0);
        10 + self.nodes * (3 + self.candidates.len() / 4)
    }

    fn extend(&mut self, model: &Model, from: usize, (time, free): (i32, i32), value: f64) {
        let whole = value + if free == 0 { self.full_value } else { 0.0 };
        if whole > self.best_value {
            self.best_value = whole;
            self.best.clone_from(&self.chosen);
        }
        self.nodes += 1;
        for at in from..self.candidates.len() {
            let own = self.candidates[at];
            if time > own.starts[1] || self.nodes > MAX_NODES {
                continue;
            }
            let start = model.rules(own.kind).aligned(time.max(own.starts[0]));
            self.chosen.push((own.kind, start));
            let rest = (start + own.minutes, free - own.minutes);
            self.extend(model, at + 1, rest, value + own.value);
            self.chosen.pop();
        }
    }
}
