//! Fills one container, after Araya and Riff, "A beam search approach to the container loading
//! problem": the partial loads whose greedy completions are fullest go on to the next block.

use std::collections::HashSet;

use common::search::{Budget, Meter, poll, sort};
use rayon::prelude::*;

use super::builder::Builder;
use super::load::{Load, Placed};
use super::trials::{self, Outcome};
use super::tuning::{BATCH, WIDTH_PER_BRANCH};

pub(super) struct Beam<'a> {
    builder: Builder<'a>,
    width: usize,
    /// The load of most worth so far.
    pub(super) best: Load,
    /// Whether the width left any choice untried.
    pub(super) was_cut: bool,
}

struct Node {
    load: Load,
    /// Of its greedy completion.
    outcome: Option<Outcome>,
}

struct Child {
    parent: usize,
    placed: Placed,
    outcome: Option<Outcome>,
}

impl<'a> Beam<'a> {
    pub(super) fn new(builder: Builder<'a>, width: usize) -> Self {
        Self {
            builder,
            width,
            best: Load::default(),
            was_cut: false,
        }
    }

    /// Searches from each of the `starts` until the loads are finished, one has `enough` volume, or the meter stops.
    pub(super) fn run(
        &mut self,
        starts: Vec<Load>,
        enough: f64,
        meter: &mut Meter,
        report: impl Fn(u64, f64),
    ) {
        for load in &starts {
            if load.balanced.worth > self.best.balanced.worth {
                self.best = load.clone();
            }
        }
        let outcome = None;
        let mut nodes: Vec<Node> = starts
            .into_iter()
            .map(|load| Node { load, outcome })
            .collect();
        let branches = self.width.div_ceil(WIDTH_PER_BRANCH).max(2);
        let mut most = branches * self.width;
        while !nodes.is_empty() {
            let Some(mut children) = self.branch(&mut nodes, most, meter.budget) else {
                return meter.count(0, 1);
            };
            let is_untried = |child: &&mut Child| child.outcome.is_none();
            let mut untried: Vec<_> = children.iter_mut().filter(is_untried).collect();
            for batch in untried.chunks_mut(BATCH) {
                self.try_out(&nodes, batch, meter);
                report(meter.finished(), self.best.balanced.volume);
                if meter.allowed() == 0 || self.best.balanced.volume >= enough {
                    return;
                }
            }
            nodes = self.select(&nodes, children);
            most = branches;
        }
    }

    /// `None` if interrupted.
    fn branch(&mut self, nodes: &mut [Node], most: usize, budget: Budget) -> Option<Vec<Child>> {
        let moves = |builder: &mut Builder, node: &mut Node| {
            let mut moves = Vec::new();
            while moves.is_empty() && !node.load.spaces.is_empty() {
                poll(budget).ok()?;
                moves.extend(builder.moves(&mut node.load, most));
            }
            Some(moves)
        };
        let new_builder = || self.builder.twin();
        let lists: Option<Vec<Vec<Placed>>> =
            nodes.par_iter_mut().map_init(new_builder, moves).collect();
        let mut children = Vec::new();
        for (parent, list) in lists?.into_iter().enumerate() {
            self.was_cut |= list.len() == most;
            children.extend(list.into_iter().enumerate().map(|(rank, placed)| Child {
                parent,
                placed,
                // The best move is the one that the parent's own completion made.
                outcome: nodes[parent].outcome.filter(|_| rank == 0),
            }));
        }
        Some(children)
    }

    fn try_out(&mut self, nodes: &[Node], batch: &mut [&mut Child], meter: &mut Meter) {
        let affordable = batch.iter().take(meter.allowed());
        let moves: Vec<_> = affordable
            .map(|c| (&nodes[c.parent].load, c.placed))
            .collect();
        let to_beat = self.best.balanced.worth;
        let trials = trials::run(&self.builder, &moves, to_beat, meter.budget);
        meter.count(trials.len(), batch.len());
        for (child, trial) in batch.iter_mut().zip(trials) {
            child.outcome = Some(trial.outcome);
            if let Some(load) = trial.best_load
                && load.balanced.worth > self.best.balanced.worth
            {
                self.best = *load;
            }
        }
    }

    /// The best children. Of those that end with the same boxes loaded, all but one come last.
    fn select(&mut self, nodes: &[Node], children: Vec<Child>) -> Vec<Node> {
        let mut tried: Vec<(Outcome, Child)> = children
            .into_iter()
            .filter_map(|c| Some((c.outcome?, c)))
            .collect();
        sort::falling(&mut tried, |child| child.0.score);
        let mut seen = HashSet::new();
        let (distinct, alike): (Vec<_>, Vec<_>) = (tried.into_iter())
            .partition(|(outcome, _)| seen.insert((outcome.signature, outcome.score.to_bits())));
        self.was_cut |= distinct.len() > self.width;
        let grow = |(outcome, child): (Outcome, Child)| {
            let mut load = nodes[child.parent].load.clone();
            self.builder.place(&mut load, child.placed);
            Node {
                load,
                outcome: Some(outcome),
            }
        };
        let best_first = distinct.into_iter().chain(alike);
        best_first.take(self.width).map(grow).collect()
    }
}
