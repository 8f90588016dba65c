//! A place for one container within the robot's reach.

use packers::fish::{Container, Rules, Stack};
use serde::{Deserialize, Serialize};

use crate::{ContainerRecord, Figures, LayerRecord};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Bay {
    pub(super) stack: Stack,
    /// The container's name, given when the first fish is sent to it.
    container: Option<String>,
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

impl Bay {
    pub(super) fn new(size: Container) -> Self {
        Self {
            stack: Stack::new(size),
            container: None,
            salted: Tally::default(),
        }
    }

    pub(super) fn container(&self) -> Option<&str> {
        self.container.as_deref()
    }

    pub(super) fn begin(&mut self, container: String) {
        self.container = Some(container);
    }

    /// Whether a change to an empty container of `size` would change nothing.
    pub(super) fn is_as_new(&self, size: Container) -> bool {
        self.salted.layers == 0 && self.stack.fish().is_empty() && self.stack.container() == size
    }

    pub(super) fn salt(&mut self, rules: &Rules, grams: u32) -> LayerRecord {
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
            container: self.container.clone().unwrap_or_default(),
            layer,
            figures,
        }
    }

    pub(super) fn record(&self, closed: bool) -> Option<ContainerRecord> {
        Some(ContainerRecord {
            container: self.container.clone()?,
            size: self.stack.container(),
            layers: self.salted.layers,
            closed,
            figures: self.salted.mean(self.stack.top()),
        })
    }
}
