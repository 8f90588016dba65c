//! A daemon's own topics, under `PREFIX/_node/NAME`.

use std::collections::BTreeMap;

use ring::hmac;
use rumqttc::v5::mqttbytes::QoS;
use rumqttc::v5::mqttbytes::v5::LastWill;
use serde_json::json;
use tokio::sync::watch;

use super::Publication;
use super::claim::{Claim, Role};
use crate::config::{Broker, Config};
use crate::status::Health;
use crate::topics::levels_below;

pub(crate) struct Presence {
    pub(super) prefix: String,
    pub(super) name: String,
    /// Tells this process from an earlier one, or another, of its name.
    pub(super) run: String,
    pub(super) cells: BTreeMap<String, Role>,
    pub(super) health: watch::Receiver<Health>,
    /// With `mqtt.private_ids`, what makes the codes that end its client ids and its shared group.
    key: Option<hmac::Key>,
}

impl Presence {
    pub(crate) fn new(config: &Config, health: watch::Receiver<Health>) -> Self {
        let cells = config.plant.cells.iter();
        let role = |shared| if shared { Role::Shared } else { Role::Owner };
        let login = match &config.broker {
            Broker::External(broker) if broker.private_ids => broker.login.as_ref(),
            _ => None,
        };
        Self {
            key: login.map(|it| hmac::Key::new(hmac::HMAC_SHA256, it.password.as_bytes())),
            prefix: config.plant.prefix.clone(),
            name: config.name.clone(),
            run: format!("{:016x}", fastrand::u64(..)),
            cells: cells
                .map(|(name, cell)| (name.clone(), role(cell.is_shared())))
                .collect(),
            health,
        }
    }

    pub(super) fn has_private_ids(&self) -> bool {
        self.key.is_some()
    }

    /// Mosquitto lets any user take a client id or join a group, if it knows the name.
    fn private(&self, name: String) -> String {
        let Some(key) = &self.key else { return name };
        let code = hmac::sign(key, name.as_bytes());
        format!("{name}-{}", hex::encode(&code.as_ref()[..8]))
    }

    /// The client id of the daemon with this name, if it has this one's settings.
    pub(crate) fn client_id(&self, name: &str) -> String {
        self.private(self.plain_client_id(name))
    }

    /// The same without `mqtt.private_ids`.
    pub(super) fn plain_client_id(&self, name: &str) -> String {
        format!("{}-{name}", self.prefix.replace('/', "-"))
    }

    /// A filter as the broker gets it, with the name that its group has there.
    pub(super) fn filter(&self, path: &str) -> String {
        let shared = path.strip_prefix("$share/");
        match shared.and_then(|rest| rest.split_once('/')) {
            Some((group, topic)) => format!("$share/{}/{topic}", self.private(group.into())),
            None => path.into(),
        }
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
