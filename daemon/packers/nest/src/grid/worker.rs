//! One worker: it runs ever wider beams, and raises the price of the figures that get left over,
//! so that the next beam places those while there is still a choice of gaps.

use common::search::Random;

use super::beam::Beam;
use super::figures::{Grid, Surfaces};
use super::front::{Figure, Surface};
use crate::model::Pose;
use crate::tuning::{LATE_SHARE, LEARN, PRICE_NOISE, REMEMBER, SHARE, WIDEN};
use crate::worker::Worker;

/// The most bytes that one beam may hold.
const MEMORY: usize = 24 << 20;
const MAX_WIDTH: usize = 8000;
const BYTES_A_MOVE: usize = 48;

pub(super) struct BeamWorker<'a, S: Surface> {
    grid: &'a Grid<'a>,
    surface: &'a S,
    random: Random,
    length: f64,
    width: f32,
    /// For each kind, what it has gained in price, as a share of its cells.
    premiums: Vec<f32>,
    beam: Option<Beam<'a, S>>,
}

impl Grid<'_> {
    pub(crate) fn worker(&self, random: Random) -> Box<dyn Worker + '_> {
        match &self.surface {
            Surfaces::Skyline(skyline) => Box::new(BeamWorker::new(self, skyline, random)),
            Surfaces::Bitboard(bitboard) => Box::new(BeamWorker::new(self, bitboard, random)),
        }
    }
}

impl<'a, S: Surface> BeamWorker<'a, S> {
    pub(super) fn new(grid: &'a Grid<'a>, surface: &'a S, random: Random) -> Self {
        Self {
            grid,
            surface,
            random,
            length: f64::MAX,
            width: 1.0,
            premiums: vec![0.0; grid.model.kinds.len()],
            beam: None,
        }
    }

    fn next_beam(&mut self) -> Option<Beam<'a, S>> {
        let Grid { model, figures, .. } = self.grid;
        let room = self.grid.room_below(self.length)?;
        let bytes =
            model.copies() * BYTES_A_MOVE + 4 * model.kinds.len() + 2 * self.surface.front_size();
        let widest = (MEMORY / bytes).clamp(1, MAX_WIDTH);
        let width = (self.width as usize).min(widest);
        // Past the widest beam, start again narrow: other prices will find other layouts.
        self.width = if width == widest {
            1.0
        } else {
            self.width * WIDEN
        };
        let shares: Vec<f32> = (self.premiums.iter())
            .map(|premium| premium + PRICE_NOISE * self.random.unit() as f32)
            .collect();
        let price = |figure: &Figure| figure.price + shares[figure.kind] * figure.cells as f32;
        let prices = figures.iter().map(price).collect();
        let left = model.kinds.iter().map(|kind| kind.count as u16).collect();
        Some(Beam::new(self.surface, figures, room, width, prices, left))
    }

    fn learn(&mut self, beam: &Beam<S>) {
        let kinds = &self.grid.model.kinds;
        let copies = self.grid.model.copies() as f32;
        for ((premium, &left), kind) in self.premiums.iter_mut().zip(beam.left()).zip(kinds) {
            *premium = *premium * REMEMBER + LEARN * f32::from(left) / kind.count as f32;
        }
        for (rank, chosen) in beam.moves().enumerate() {
            let kind = self.grid.figures[chosen.figure as usize].kind;
            self.premiums[kind] +=
                LEARN * S::LATE * (1.0 - rank as f32 / (LATE_SHARE * copies)).max(0.0)
                    / kinds[kind].count as f32;
        }
    }
}

impl<S: Surface> Worker for BeamWorker<'_, S> {
    fn note_shortest(&mut self, _: &[Pose], length: f64) {
        self.length = self.length.min(length);
        let room = self.grid.room_below(self.length);
        self.beam
            .take_if(|beam| room.is_none_or(|room| room.columns < beam.room.columns));
    }

    fn step(&mut self, found: &mut Option<Vec<Pose>>) -> usize {
        if let Some(beam) = self.beam.as_mut().filter(|beam| !beam.is_over) {
            return beam.step();
        }
        if let Some(beam) = self.beam.take() {
            if beam.is_complete() {
                let poses: Vec<Pose> = beam.moves().map(|chosen| self.grid.pose(chosen)).collect();
                self.length = self.grid.model.length(&poses);
                *found = Some(poses);
            } else {
                self.learn(&beam);
            }
        }
        self.beam = self.next_beam();
        if self.beam.is_some() {
            1000 + 20 * self.grid.figures.len()
        } else {
            SHARE
        }
    }
}
