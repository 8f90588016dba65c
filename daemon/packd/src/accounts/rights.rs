//! What each role may send and read.

use std::fmt;

use plant::JobKind;
use serde::Deserialize;

use super::hash::PasswordHash;
use crate::topics::levels_below;

/// What a planner sends, besides jobs.
const PLANNING: [&str; 4] = ["cancel", "result", "activate", "deactivate"];
/// Where Sparkplug hosts say whether they are online.
const HOST_STATES: &str = "spBv1.0/STATE/+";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Role {
    Viewer,
    Operator,
    Planner,
    /// A Sparkplug host.
    Scada,
    Device,
    /// The one password of `access.username`, which every client shares.
    #[serde(skip)]
    Shared,
}

#[derive(Clone)]
pub(crate) enum Secret {
    Plain(String),
    Hashed(PasswordHash),
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Secret")
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Account {
    pub(crate) name: String,
    pub(crate) secret: Secret,
    pub(crate) roles: Vec<Role>,
    /// The cells that it may send to; all if there are none.
    pub(crate) cells: Vec<String>,
    /// The inputs that it may send as a device.
    pub(crate) sources: Vec<String>,
    /// Filters of the topics outside the prefix that it may use.
    pub(crate) topics: Vec<String>,
}

impl Account {
    /// Whether it may see the page, and every cell.
    pub(crate) fn may_view(&self) -> bool {
        self.roles.iter().any(|&role| role != Role::Device)
    }

    pub(crate) fn may_send(&self, cell: &str, source: &str) -> bool {
        let allows = |role: &Role| match role {
            Role::Viewer | Role::Scada => false,
            Role::Operator => source == "operator",
            Role::Planner => JobKind::named(source).is_some() || PLANNING.contains(&source),
            Role::Device => self.sources.iter().any(|own| own == source),
            Role::Shared => true,
        };
        self.has_cell(cell) && self.roles.iter().any(allows)
    }

    pub(crate) fn may_publish(&self, prefix: &str, topic: &str) -> bool {
        let is_shared = self.roles.contains(&Role::Shared);
        match &levels_below(prefix, topic)[..] {
            [cell, "in", source @ ..] => self.may_send(cell, &source.join("/")),
            // By this a second daemon finds the first.
            ["_node", _, "call"] => is_shared,
            [_, ..] => false,
            [] if self.roles.contains(&Role::Scada) && covers(HOST_STATES, topic) => true,
            [] => self.may_use(topic),
        }
    }

    /// Whether it may publish on a topic outside the prefix, or have packd answer there.
    pub(super) fn may_use(&self, topic: &str) -> bool {
        self.roles.contains(&Role::Shared) || self.has_topic(topic)
    }

    pub(crate) fn may_subscribe(&self, prefix: &str, filter: &str) -> bool {
        let filter = match filter.strip_prefix("$share/") {
            // A member of the daemons' group would take their jobs.
            Some(shared) => match shared.split_once('/') {
                Some(("packd", _)) => return self.roles.contains(&Role::Shared),
                other => other.map_or("", |(_, filter)| filter),
            },
            None => filter,
        };
        match levels_below(prefix, filter)[..] {
            _ if self.may_view() => true,
            ["_node", _, "status" | "health"] => true,
            [cell, ..] => self.has_cell(cell),
            _ => self.has_topic(filter),
        }
    }

    fn has_cell(&self, cell: &str) -> bool {
        self.cells.is_empty() || self.cells.iter().any(|own| own == cell)
    }

    fn has_topic(&self, topic: &str) -> bool {
        self.topics.iter().any(|own| covers(own, topic))
    }
}

/// Whether a filter matches a topic, or all that another filter does.
fn covers(filter: &str, topic: &str) -> bool {
    let mut levels = topic.split('/');
    for wanted in filter.split('/') {
        match (wanted, levels.next()) {
            ("#", _) => return true,
            ("+", Some(level)) if level != "#" => {}
            (_, level) if level == Some(wanted) => {}
            _ => return false,
        }
    }
    levels.next().is_none()
}
