//! A container of fish, with the sums over its salted layers.

use packers::fish::{Container, Rules, Stack};
use serde::{Deserialize, Serialize};

use crate::kernel::record::{ContainerRecord, Figures, LayerRecord};
use crate::line::ContainerStatus;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Tub {
    pub(super) stack: Stack,
    salted: Tally,
}

/// Sums over salted layers.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Tally {
    pub(super) layers: u32,
    count: u32,
    fill: f64,
    overlap: f64,
    salt_grams: u64,
}

impl Tally {
    pub(super) fn add(&mut self, layer: &Figures) {
        self.layers = self.layers.saturating_add(1);
        self.count = self.count.saturating_add(layer.count);
        self.fill += layer.fill;
        self.overlap += layer.overlap;
        self.salt_grams += layer.salt_grams;
    }

    pub(super) fn mean(&self, height: f64) -> Figures {
        let layers = f64::from(self.layers.max(1));
        Figures::new(
            self.count,
            self.fill / layers,
            self.overlap / layers,
            height,
            self.salt_grams,
        )
    }
}

impl Tub {
    pub(super) fn new(size: Container) -> Self {
        Self {
            stack: Stack::new(size),
            salted: Tally::default(),
        }
    }

    pub(super) fn salt(&mut self, container: &str, rules: &Rules, grams: u32) -> LayerRecord {
        let (layer, open) = (self.stack.layer(), self.stack.figures());
        let figures = Figures::new(
            open.count,
            open.fill,
            open.overlap,
            open.height,
            grams.into(),
        );
        self.stack.salt(rules);
        self.salted.add(&figures);
        LayerRecord {
            container: container.into(),
            layer,
            figures,
        }
    }

    pub(super) fn record(&self, container: &str, status: ContainerStatus) -> ContainerRecord {
        ContainerRecord {
            container: container.into(),
            size: self.stack.container(),
            layers: self.salted.layers,
            closed: status != ContainerStatus::Open,
            abandoned: status == ContainerStatus::Abandoned,
            figures: self.salted.mean(self.stack.top()),
        }
    }
}
