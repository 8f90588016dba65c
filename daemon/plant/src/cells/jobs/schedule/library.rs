//! The versions that a cell can still re-plan from or activate. The database has the older ones.

use std::collections::{BTreeMap, VecDeque};

use packers::Invalid;
use packers::schedule::{Calendar, Slot};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::Edition;
use crate::kernel::cell::Attachments;
use crate::kernel::effects::to_json;
use crate::read_fields;

const MAX_NAMES: usize = 200;
/// Besides the latest of each name, and the active one.
const VERSIONS_AT_HAND: usize = 64;

#[derive(Serialize, Deserialize)]
pub(in crate::cells::jobs) struct Stored {
    /// The packer's own fields of the request.
    pub(in crate::cells::jobs) problem: Map<String, Value>,
    pub(in crate::cells::jobs) slots: Vec<Slot>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(in crate::cells::jobs) struct Library {
    latest: BTreeMap<String, u32>,
    /// Newest first.
    at_hand: VecDeque<Edition>,
}

impl Stored {
    pub(super) fn calendar(self) -> Option<Calendar> {
        let problem = read_fields(&Value::Object(self.problem)).ok()?;
        Some(Calendar::new(&problem, &self.slots))
    }
}

impl Edition {
    fn key(&self) -> String {
        format!("schedule/{}/{}", self.version, self.name)
    }

    pub(super) fn open(&self, attachments: &Attachments) -> Option<Stored> {
        serde_json::from_str(attachments.get(&self.key())?).ok()
    }
}

impl Library {
    pub(in crate::cells::jobs) fn require_room(&self, name: &str) -> Result<(), Invalid> {
        if self.latest.len() < MAX_NAMES || self.latest.contains_key(name) {
            return Ok(());
        }
        Err(Invalid::new(
            "name",
            format!("the cell has its limit of {MAX_NAMES} schedules; use one of their names"),
        ))
    }

    pub(in crate::cells::jobs) fn add(
        &mut self,
        name: String,
        mut problem: Map<String, Value>,
        slots: Vec<Slot>,
        active: Option<&Edition>,
        attachments: &mut Attachments,
    ) -> Edition {
        // These say how one version was found, and not what the station needs.
        problem.retain(|field, _| !["previous", "beta", "sweep"].contains(&field.as_str()));
        let version = self.latest.entry(name.clone()).or_default();
        *version += 1;
        let edition = Edition {
            name,
            version: *version,
        };
        attachments.insert(edition.key(), to_json(&Stored { problem, slots }).into());
        self.at_hand.push_front(edition.clone());
        let mut age = 0;
        self.at_hand.retain(|held| {
            age += 1;
            let kept = age <= VERSIONS_AT_HAND
                || Some(held) == active
                || self.latest.get(&held.name) == Some(&held.version);
            if !kept {
                attachments.remove(&held.key());
            }
            kept
        });
        edition
    }

    /// A version, or the latest. `field` is what asked for it.
    pub(in crate::cells::jobs) fn find(
        &self,
        name: &str,
        (field, version): (&str, Option<u32>),
        attachments: &Attachments,
    ) -> Result<(Edition, Stored), Invalid> {
        let latest = *self
            .latest
            .get(name)
            .ok_or_else(|| Invalid::new("name", format!("no schedule is called `{name}`")))?;
        let edition = Edition {
            name: name.into(),
            version: version.unwrap_or(latest),
        };
        let cause = match edition.open(attachments) {
            Some(stored) => return Ok((edition, stored)),
            None if (1..=latest).contains(&edition.version) => {
                format!(
                    "is not among the cell's latest {VERSIONS_AT_HAND} versions; send its request again"
                )
            }
            None => format!("`{name}` has the versions 1 to {latest}"),
        };
        Err(Invalid::new(field, cause))
    }
}
