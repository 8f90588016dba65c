//! A daemon's own topics, under `PREFIX/_node/NAME`.

use std::collections::BTreeMap;

use rumqttc::v5::mqttbytes::QoS;
use rumqttc::v5::mqttbytes::v5::LastWill;
use serde_json::json;
use tokio::sync::watch;

use super::Publication;
use super::claim::{Claim, Role};
use crate::config::Config;
use crate::status::Health;
use crate::topics::levels_below;

pub(crate) struct Presence {
    pub(super) prefix: String,
    pub(super) name: String,
    /// Tells this process from an earlier one, or another, of its name.
    pub(super) run: String,
    pub(super) cells: BTreeMap<String, Role>,
    pub(super) health: watch::Receiver<Health>,
}

impl Presence {
    pub(crate) fn new(config: &Config, health: watch::Receiver<Health>) -> Self {
        let cells = config.plant.cells.iter();
        let role = |shared| if shared { Role::Shared } else { Role::Owner };
        Self {
            prefix: config.plant.prefix.clone(),
            name: config.name.clone(),
            run: format!("{:016x}", fastrand::u64(..)),
            cells: cells
                .map(|(name, cell)| (name.clone(), role(cell.is_shared())))
                .collect(),
            health,
        }
    }

    /// The client id of the daemon with this name.
    pub(crate) fn client_id(&self, name: &str) -> String {
        format!("{}-{name}", self.prefix.replace('/', "-"))
    }

    pub(super) fn topic_of(&self, name: &str, leaf: &str) -> String {
        format!("{}/_node/{name}/{leaf}", self.prefix)
    }

    pub(super) fn topic(&self, leaf: &str) -> String {
        self.topic_of(&self.name, leaf)
    }

    pub(super) fn cell_topic(&self, cell: &str, leaf: &str) -> String {
        format!("{}/{cell}/{leaf}", self.prefix)
    }

    /// Names a cell's last owner. It is under `_node`, where no daemon's name begins with `_`.
    pub(super) fn owner_topic(&self, cell: &str) -> String {
        self.topic_of("_cell", &format!("{cell}/owner"))
    }

    /// The cells that it shares with no other daemon.
    pub(super) fn owned_cells(&self) -> impl Iterator<Item = &String> {
        let owned = self.cells.iter().filter(|(_, role)| **role == Role::Owner);
        owned.map(|(cell, _)| cell)
    }

    /// The levels of a topic below the prefix.
    pub(super) fn levels<'t>(&self, topic: &'t str) -> Vec<&'t str> {
        levels_below(&self.prefix, topic)
    }

    pub(super) fn online(&self) -> Publication {
        Publication::retained(self.topic("status"), "online".into())
    }

    pub(super) fn offline(&self) -> Publication {
        Publication::retained(self.topic("status"), "offline".into())
    }

    pub(super) fn will(&self) -> LastWill {
        let Publication { topic, payload, .. } = self.offline();
        LastWill::new(topic, payload, QoS::AtLeastOnce, true, None)
    }

    pub(super) fn answer(&self) -> Publication {
        Publication::new(self.topic("here"), json!({ "run": self.run }).to_string())
    }

    pub(super) fn report(&self, health: &Health) -> Publication {
        Publication::retained(self.topic("health"), json!(health).to_string())
    }

    /// The claim again, for a caller to whom the broker has not sent the retained one.
    pub(super) fn repeat(&self, claim: &Claim) -> Publication {
        let mut claim = claim.clone();
        claim.starting = false;
        claim.cells.values_mut().for_each(|it| it.taken_from = None);
        Publication::new(self.topic("cells"), json!(claim).to_string())
    }

    pub(super) fn announce(&self, claim: &Claim) -> Publication {
        Publication::retained(self.topic("cells"), json!(claim).to_string())
    }
}
