//! A connected daemon's part: it answers calls, and watches for a daemon that did not call.

use anyhow::bail;
use rumqttc::v5::mqttbytes::QoS;
use rumqttc::v5::mqttbytes::v5::{Filter, RetainForwardRule};
use serde::Deserialize;
use serde_json::json;

use super::answerer::Answerer;
use super::daemons::Daemons;
use crate::mqtt::claim::{Claim, Role};
use crate::mqtt::{LinkEvent, Presence, Publication};

/// What a daemon sends to a cell's `in/_owner`, to see whether anyone gives a receipt.
#[derive(Deserialize)]
struct Question<'a> {
    id: &'a str,
}

pub(in crate::mqtt) struct Owner<'a> {
    own: &'a Presence,
    claim: Claim,
    _answerer: Option<Answerer>,
    /// The last other daemon that came online during this connection.
    newcomer: Option<String>,
    /// The last of its cells whose state another client published.
    foreign_state: Option<String>,
}

impl<'a> Owner<'a> {
    pub(super) fn new(own: &'a Presence, claim: Claim, answerer: Option<Answerer>) -> Self {
        Self {
            own,
            claim: Claim {
                starting: false,
                ..claim
            },
            _answerer: answerer,
            newcomer: None,
            foreign_state: None,
        }
    }

    /// The claim for a broker that has seen no daemon yet.
    pub(in crate::mqtt) fn first_claim(own: &Presence) -> Publication {
        own.announce(&Daemons::new(own).next_claim())
    }

    pub(in crate::mqtt) fn announcements(&self) -> [Publication; 2] {
        [self.own.online(), self.own.announce(&self.claim)]
    }

    pub(in crate::mqtt) fn takeovers(&self) -> Vec<LinkEvent> {
        let served = self.claim.cells.iter();
        served
            .filter(|(_, held)| held.role != Role::Former)
            .filter_map(|(cell, held)| {
                let (cell, from) = (cell.clone(), held.taken_from.clone()?);
                Some(LinkEvent::TakenOver { cell, from })
            })
            .collect()
    }

    /// A cell's state goes out only after the commit that holds its takeover. The claim then drops it.
    pub(in crate::mqtt) fn note_sent(&mut self, topic: &str) -> Option<Publication> {
        let [cell, "state", ..] = self.own.levels(topic)[..] else {
            return None;
        };
        self.claim.cells.get_mut(cell)?.taken_from.take()?;
        Some(self.own.announce(&self.claim))
    }

    /// At QoS 0, so that the broker keeps none of this for a daemon that is away. A client that
    /// hears its own messages cannot tell another daemon's state from its own.
    pub(in crate::mqtt) fn filters(&self, hears_itself: bool) -> Vec<Filter> {
        let states = self
            .own
            .cells
            .keys()
            .map(|cell| self.own.cell_topic(cell, "state"));
        let signs = states.chain([self.own.topic_of("+", "status")]);
        std::iter::once(self.own.topic("call"))
            .chain(signs.filter(|_| !hears_itself))
            .map(|path| Filter {
                nolocal: true,
                retain_forward_rule: RetainForwardRule::Never,
                ..Filter::new(path, QoS::AtMostOnce)
            })
            .collect()
    }

    /// A kept session also brings the states of cells from earlier settings.
    pub(in crate::mqtt) fn watches(&self, topic: &str) -> bool {
        matches!(
            self.own.levels(topic)[..],
            ["_node", ..] | [_, "state"] | [_, "in", "_owner"]
        )
    }

    /// Returns the answer to a call. Fails, so that the broker is surveyed again, if another daemon
    /// seems to serve one of the cells.
    pub(in crate::mqtt) fn hear(
        &mut self,
        topic: &str,
        payload: &[u8],
    ) -> anyhow::Result<Option<Publication>> {
        match self.own.levels(topic)[..] {
            ["_node", _, "call"] => {
                return Ok(Some(self.own.answer()));
            }
            // Answered here, since the engine may be waiting for its disk. Some brokers keep
            // this daemon's own question for it.
            [cell, "in", "_owner"] if self.own.cells.contains_key(cell) => {
                let asker = serde_json::from_slice::<Question>(payload).ok();
                return Ok(asker.filter(|it| it.id != self.own.run).map(|asker| {
                    let receipt = json!({ "id": asker.id, "topic": topic }).to_string();
                    Publication::new(self.own.cell_topic(cell, "receipt"), receipt)
                }));
            }
            ["_node", name, "status"] if name != self.own.name && payload == b"online" => {
                self.newcomer = Some(name.into());
            }
            [cell, "state"] if self.own.cells.contains_key(cell) && !payload.is_empty() => {
                self.foreign_state = Some(cell.into());
            }
            _ => {}
        }
        // Either alone is harmless.
        if let (Some(name), Some(cell)) = (&self.newcomer, &self.foreign_state) {
            bail!("the daemon `{name}` has come online, and may serve the cell `{cell}`");
        }
        Ok(None)
    }
}
