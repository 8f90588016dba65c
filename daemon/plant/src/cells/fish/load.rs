//! What a container of fish holds: its layers, the sums over the salted ones, and whose fish they are.

use packers::fish::{Rules, Stack};
use serde::{Deserialize, Serialize};

use super::messages::Origin;
use crate::kernel::record::{ContainerRecord, Figures, LayerRecord};
use crate::line::ContainerStatus;
use crate::line::round_to_grams;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Load {
    pub(super) stack: Stack,
    salted: Tally,
    /// That of its first fish.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) origin: Option<Origin>,
    /// Its floor lacks the salt that its heights count on.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) awaits_floor_salt: bool,
}

/// Sums over salted layers.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Tally {
    pub(super) layers: u32,
    count: u32,
    fill: f64,
    overlap: f64,
    salt_grams: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    mass: Option<f64>,
}

impl Tally {
    pub(super) fn add(&mut self, layer: &Figures) {
        self.layers = self.layers.saturating_add(1);
        self.count = self.count.saturating_add(layer.count);
        self.fill += layer.fill;
        self.overlap += layer.overlap;
        self.salt_grams += layer.salt_grams;
        self.mass = layer
            .mass
            .map(|mass| round_to_grams(mass + self.mass.unwrap_or_default()))
            .or(self.mass);
    }

    pub(super) fn mean(&self, height: f64) -> Figures {
        let layers = f64::from(self.layers.max(1));
        Figures::new(
            self.count,
            self.fill / layers,
            self.overlap / layers,
            height,
            self.salt_grams,
            self.mass,
        )
    }
}

impl Load {
    pub(super) fn new(rules: &Rules) -> Self {
        Self {
            stack: Stack::empty(rules),
            salted: Tally::default(),
            origin: None,
            awaits_floor_salt: rules.floor_salt_grams > 0,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.stack.layer() == 1 && self.stack.fish().is_empty()
    }

    pub(super) fn salt_floor(&mut self, grams: u32) {
        self.awaits_floor_salt = false;
        self.salted.salt_grams += u64::from(grams);
    }

    pub(super) fn salt(&mut self, container: &str, rules: &Rules, grams: u32) -> LayerRecord {
        let (layer, open) = (self.stack.layer(), self.stack.figures());
        let figures = Figures::new(
            open.count,
            open.fill,
            open.overlap,
            open.height,
            grams.into(),
            open.mass.map(round_to_grams),
        );
        self.stack.salt(rules);
        self.salted.add(&figures);
        LayerRecord {
            container: container.into(),
            layer,
            figures,
        }
    }

    pub(super) fn record(
        &self,
        container: &str,
        tub: Option<String>,
        status: ContainerStatus,
    ) -> ContainerRecord {
        ContainerRecord {
            container: container.into(),
            size: self.stack.container(),
            shape: self.stack.tub(),
            tub,
            layers: self.salted.layers,
            closed: status != ContainerStatus::Open,
            abandoned: status == ContainerStatus::Abandoned,
            figures: self.salted.mean(self.stack.top()),
        }
    }
}
