//! The fish between the camera and the pick point.

use std::collections::VecDeque;

use packers::fish::Fish;
use serde::{Deserialize, Serialize};

use super::messages::{Pick, Skin};

/// How many finished fish are remembered, so that a repeated event about one is harmless.
const GONE_REMEMBERED: usize = 128;
/// A fish that this many later ones have passed is probably not coming, so no space is kept for it.
const OVERTAKES_UNTIL_DOUBTED: u32 = 3;
/// A fish that this many later ones have passed is written off.
const OVERTAKES_UNTIL_MISSING: u32 = 1000;

/// A measured fish. `number` is unique in its cell, which `id` need not be.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Measured {
    pub(super) number: u64,
    pub(super) id: String,
    pub(super) size: Fish,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) pick: Option<Pick>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) skin: Option<Skin>,
    pub(super) overtaken: u32,
}

/// A fish that arrived before its measurement.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Stray {
    pub(super) number: u64,
    pub(super) id: String,
}

impl Stray {
    fn timer_key(&self) -> String {
        format!("measurement/{}", self.number)
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Belt {
    seen: u64,
    coming: VecDeque<Measured>,
    strays: Vec<Stray>,
    gone: VecDeque<String>,
}

impl Belt {
    pub(super) fn next_number(&mut self) -> u64 {
        self.seen += 1;
        self.seen
    }

    pub(super) fn len(&self) -> usize {
        self.coming.len() + self.strays.len()
    }

    pub(super) fn push(&mut self, fish: Measured) {
        self.coming.push_back(fish);
    }

    /// Takes a fish off the belt. Of two with one id, it is the first that is still expected.
    pub(super) fn take(&mut self, id: &str) -> Option<Measured> {
        let index = self
            .coming
            .iter()
            .position(|fish| fish.id == id && fish.overtaken == 0);
        let index = index.or_else(|| self.coming.iter().rposition(|fish| fish.id == id))?;
        self.coming.remove(index)
    }

    /// Notes that fish `number` got ahead of all measured before it, and returns those written off.
    pub(super) fn overtake(&mut self, number: u64) -> Vec<Measured> {
        for fish in self
            .coming
            .iter_mut()
            .take_while(|fish| fish.number < number)
        {
            fish.overtaken += 1;
        }
        let missing = self
            .coming
            .iter()
            .take_while(|fish| fish.overtaken >= OVERTAKES_UNTIL_MISSING);
        self.coming.drain(..missing.count()).collect()
    }

    /// The sizes of the fish that are likely to come, in order.
    pub(super) fn expected(&self) -> impl Iterator<Item = Fish> {
        let likely = self
            .coming
            .iter()
            .filter(|fish| fish.overtaken < OVERTAKES_UNTIL_DOUBTED);
        likely.map(|fish| fish.size)
    }

    pub(super) fn push_stray(&mut self, id: &str) {
        let number = self.next_number();
        self.strays.push(Stray {
            number,
            id: id.into(),
        });
    }

    pub(super) fn has_stray(&self, id: &str) -> bool {
        self.strays.iter().any(|stray| stray.id == id)
    }

    pub(super) fn take_stray(&mut self, id: &str) -> Option<Stray> {
        self.strays.extract_if(.., |stray| stray.id == id).next()
    }

    pub(super) fn stray_keys(&self) -> impl Iterator<Item = String> {
        self.strays.iter().map(Stray::timer_key)
    }

    pub(super) fn take_expired_stray(&mut self, key: &str) -> Option<Stray> {
        self.strays
            .extract_if(.., |stray| stray.timer_key() == key)
            .next()
    }

    pub(super) fn remember_gone(&mut self, id: String) {
        self.gone.push_front(id);
        self.gone.truncate(GONE_REMEMBERED);
    }

    pub(super) fn is_gone(&self, id: &str) -> bool {
        self.gone.iter().any(|gone| gone == id)
    }
}
