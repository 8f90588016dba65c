//! One pass of beam search. Each level places one more figure.

use std::collections::HashSet;
use std::hash::{Hash, Hasher};

use common::search::Random;

use super::front::{Figure, GridRoom, Move, Surface};

/// The candidates kept for each place in the beam, since some turn out to be the same.
const SURPLUS: usize = 2;

struct Node<Front> {
    front: Front,
    /// The copies of each kind still to place.
    left: Box<[u16]>,
    /// Names the figures placed, whatever their order.
    placed_key: u64,
    earned: f32,
    /// Its last move in the trail.
    trail: usize,
}

struct Candidate {
    cost: f32,
    parent: u32,
    chosen: Move,
}

pub(super) struct Beam<'a, S: Surface> {
    surface: &'a S,
    figures: &'a [Figure],
    pub(super) room: GridRoom,
    width: usize,
    /// By figure.
    prices: Vec<f32>,
    /// The best first.
    nodes: Vec<Node<S::Front>>,
    expanded: usize,
    candidates: Vec<Candidate>,
    /// No candidate at this cost or more can be among the best.
    cutoff: f32,
    /// Moves, each with the index of the one before. Index 0 is the start.
    trail: Vec<Option<(u32, Move)>>,
    pub(super) is_over: bool,
}

impl<'a, S: Surface> Beam<'a, S> {
    pub(super) fn new(
        surface: &'a S,
        figures: &'a [Figure],
        room: GridRoom,
        width: usize,
        prices: Vec<f32>,
        left: Box<[u16]>,
    ) -> Self {
        let root = Node {
            front: surface.empty(&room),
            left,
            placed_key: 0,
            earned: 0.0,
            trail: 0,
        };
        Self {
            surface,
            figures,
            room,
            width,
            prices,
            nodes: vec![root],
            expanded: 0,
            candidates: Vec::new(),
            cutoff: f32::MAX,
            trail: vec![None],
            is_over: false,
        }
    }

    /// Expands one node, or makes the next level. Returns the work done.
    pub(super) fn step(&mut self) -> usize {
        let Some(node) = self.nodes.get_mut(self.expanded) else {
            return self.descend();
        };
        let parent = self.expanded as u32;
        let mut offer = |chosen: Move, waste: f32| {
            let cost = waste - node.earned - self.prices[chosen.figure as usize];
            if cost < self.cutoff {
                self.candidates.push(Candidate {
                    cost,
                    parent,
                    chosen,
                });
            }
        };
        let work = (self.surface).moves(&mut node.front, &node.left, &self.room, &mut offer);
        self.expanded += 1;
        if self.candidates.len() > 3 * SURPLUS * self.width {
            self.keep_best();
        }
        work
    }

    fn keep_best(&mut self) {
        let kept = SURPLUS * self.width;
        if self.candidates.len() > kept {
            let (_, first_dropped, _) =
                (self.candidates).select_nth_unstable_by(kept, Candidate::order);
            self.cutoff = first_dropped.cost;
            self.candidates.truncate(kept);
        }
    }

    fn descend(&mut self) -> usize {
        self.keep_best();
        self.candidates.sort_unstable_by(Candidate::order);
        let mut seen = HashSet::with_capacity(self.candidates.len());
        let mut children = Vec::with_capacity(self.width.min(self.candidates.len()));
        for Candidate { parent, chosen, .. } in self.candidates.drain(..) {
            let parent = &self.nodes[parent as usize];
            let kind = self.figures[chosen.figure as usize].kind;
            let front = self.surface.apply(&parent.front, chosen, &self.room);
            let kind_key = Random::new(kind as u64).bits();
            let placed_key = parent.placed_key.wrapping_add(kind_key);
            let mut key = Mixer(placed_key);
            front.hash(&mut key);
            if seen.insert(key.finish()) {
                let mut left = parent.left.clone();
                left[kind] -= 1;
                let earned = parent.earned + self.prices[chosen.figure as usize];
                children.push(Node {
                    front,
                    left,
                    placed_key,
                    earned,
                    trail: self.trail.len(),
                });
                self.trail.push(Some((parent.trail as u32, chosen)));
                if children.len() == self.width {
                    break;
                }
            }
        }
        let work = children.len() * (400 + self.left().len() / 8);
        (self.expanded, self.cutoff, self.is_over) = (0, f32::MAX, children.is_empty());
        if !self.is_over {
            self.nodes = children;
            self.is_over = self.is_complete();
        }
        work
    }

    pub(super) fn is_complete(&self) -> bool {
        self.left().iter().all(|&left| left == 0)
    }

    /// The copies of each kind that the best node has not placed.
    pub(super) fn left(&self) -> &[u16] {
        &self.nodes[0].left
    }

    /// The best node's moves, the last first.
    pub(super) fn moves(&self) -> impl Iterator<Item = Move> {
        std::iter::successors(self.trail[self.nodes[0].trail], |&(before, _)| {
            self.trail[before as usize]
        })
        .map(|(_, chosen)| chosen)
    }
}

impl Candidate {
    /// A total order, so that no result depends on how the sort treats ties.
    fn order(a: &Self, b: &Self) -> std::cmp::Ordering {
        let key = |of: &Self| (of.parent, of.chosen.figure, of.chosen.row, of.chosen.column);
        a.cost.total_cmp(&b.cost).then_with(|| key(a).cmp(&key(b)))
    }
}

/// A quick hash that is the same in every run. A collision only loses a node.
struct Mixer(u64);

impl Hasher for Mixer {
    fn write(&mut self, bytes: &[u8]) {
        for word in bytes.as_chunks().0 {
            self.0 = (self.0.rotate_left(23) ^ u64::from_ne_bytes(*word))
                .wrapping_mul(0x9e37_79b9_7f4a_7c15);
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
