//! Made-up fish: the demo's plant, and Table IV of Mirmotahari, Berg and Høvin measured for any packer.

pub(crate) mod catch;
pub(crate) mod demo;
pub(crate) mod errors;
pub(crate) mod plot;
mod published;
pub(crate) mod report;

use std::collections::VecDeque;

use packers::fish::{Batch, LayerFigures, Piece, quality};
use packers::{Budget, Invalid, Method};
use plant::FishSettings;

use catch::{Shape, Stream};
use errors::{Errors, RealLayers};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Packer {
    /// The paper's rows
    Paper,
    /// packd's packer with no search
    Greedy,
    /// packd's packer, as a cell runs it
    Best,
}

impl Packer {
    fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Greedy => "greedy",
            Self::Best => "best",
        }
    }
}

/// One packer on one catch.
pub(crate) struct Trial {
    pub(crate) packer: Packer,
    /// The catch's mean length.
    pub(crate) centimetres: u32,
    pub(crate) fish: u64,
    pub(crate) sorted: bool,
    pub(crate) deviation: f64,
    pub(crate) width_ratio: f64,
    pub(crate) shape: Shape,
    pub(crate) errors: Errors,
    pub(crate) seed: u64,
    pub(crate) settings: FishSettings,
}

impl Trial {
    /// Packs the catch in constant memory, calling `tick` for each fish.
    pub(crate) fn run(&self, tick: &dyn Fn()) -> Result<Row, Invalid> {
        let mut rules = self.settings.rules();
        rules.method = if self.packer == Packer::Paper {
            Method::Paper
        } else {
            Method::Best
        };
        let budget = Budget::new(if self.packer == Packer::Best {
            self.settings.effort
        } else {
            0
        });
        let mut real = RealLayers::new(self.errors, &rules, !self.seed);
        let mut batch = Batch::new(rules, self.settings.containers, self.settings.seed)?;
        let stream = Stream::new(
            f64::from(self.centimetres) * 10.0,
            self.deviation,
            self.width_ratio,
            self.seed,
        );
        let mut random = fastrand::Rng::with_seed(self.seed.rotate_left(32));
        let mut catch = stream
            .take(self.fish, self.sorted)
            .map(|size| self.shape.of(size, &mut random));
        let mut belt: VecDeque<Piece> = VecDeque::new();
        let mut row = Row::new(self);
        loop {
            belt.extend(
                catch
                    .by_ref()
                    .take(self.settings.lookahead + 1 - belt.len()),
            );
            let Some(fish) = belt.pop_front() else {
                return Ok(row);
            };
            let step = batch.pack_piece(&fish, belt.make_contiguous(), budget)?;
            let closed = real.lay(&fish, &step);
            // A container's top layer may be ended by the rim, which the paper's table does not have.
            if let Some(container) = step.changed {
                row.containers += 1;
                row.layers_in_containers += u64::from(container.layer() - 1);
            } else if let Some(layer) = closed {
                row.add(&layer);
            }
            tick();
        }
    }
}

/// A trial's sums over its salted layers, less each container's top one.
pub(crate) struct Row {
    packer: Packer,
    centimetres: u32,
    fish: u64,
    layers: u64,
    fill: f64,
    fill_squared: f64,
    overlap: f64,
    worst_fill: f64,
    worst_overlap: f64,
    containers: u64,
    layers_in_containers: u64,
}

/// The columns of Table IV. All but quality are percentages.
#[derive(Debug, Clone, Copy)]
struct Measures {
    fill: f64,
    overlap: f64,
    worst_fill: f64,
    worst_overlap: f64,
    quality: f64,
}

impl Row {
    fn new(trial: &Trial) -> Self {
        Self {
            packer: trial.packer,
            centimetres: trial.centimetres,
            fish: trial.fish,
            layers: 0,
            fill: 0.0,
            fill_squared: 0.0,
            overlap: 0.0,
            worst_fill: f64::INFINITY,
            worst_overlap: 0.0,
            containers: 0,
            layers_in_containers: 0,
        }
    }

    fn add(&mut self, layer: &LayerFigures) {
        self.layers += 1;
        self.fill += layer.fill;
        self.fill_squared += layer.fill * layer.fill;
        self.overlap += layer.overlap;
        self.worst_fill = self.worst_fill.min(layer.fill);
        self.worst_overlap = self.worst_overlap.max(layer.overlap);
    }

    /// Nothing if no layer was salted.
    fn measures(&self) -> Option<Measures> {
        let (fill, overlap) = (
            self.fill / self.layers as f64,
            self.overlap / self.layers as f64,
        );
        (self.layers > 0).then(|| Measures {
            fill: 100.0 * fill,
            overlap: 100.0 * overlap,
            worst_fill: 100.0 * self.worst_fill,
            worst_overlap: 100.0 * self.worst_overlap,
            quality: quality(fill, overlap),
        })
    }

    /// The standard error of the mean fill, in points.
    fn fill_error(&self) -> Option<f64> {
        let layers = self.layers as f64;
        let variance =
            (self.fill_squared - self.fill * self.fill / layers).max(0.0) / (layers - 1.0);
        (self.layers > 1).then(|| 100.0 * (variance / layers).sqrt())
    }

    fn layers_a_container(&self) -> Option<f64> {
        (self.containers > 0).then(|| self.layers_in_containers as f64 / self.containers as f64)
    }
}
