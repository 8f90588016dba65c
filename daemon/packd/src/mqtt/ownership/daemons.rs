//! What a broker's messages say about its daemons, and what follows from that for this one.

use std::collections::{BTreeMap, BTreeSet};

use packers::Invalid;
use plant::check_name;
use serde_json::Value;

use crate::mqtt::Presence;
use crate::mqtt::claim::{CellClaim, Claim, Role};

#[derive(Default)]
struct Daemon {
    online: bool,
    answered: bool,
    /// Version 0.1.0 publishes none.
    claim: Option<Claim>,
}

pub(super) struct Daemons<'a> {
    own: &'a Presence,
    by_name: BTreeMap<String, Daemon>,
    /// The last state of each of this daemon's cells that has one.
    pub(super) states: BTreeMap<String, Vec<u8>>,
    /// The same for their retained signals.
    pub(super) signals: BTreeMap<String, Vec<u8>>,
    /// The daemons that the cells' own topics name as their last owners.
    pub(super) last_owners: BTreeSet<String>,
    /// A retained message has come to a wildcard, so every daemon's claim has come too.
    pub(super) are_all_known: bool,
    /// A cell that gave a receipt for this run's test message.
    receipted: Option<String>,
    /// The last daemon to publish a claim that excludes this one.
    pub(super) rival: Option<String>,
}

impl<'a> Daemons<'a> {
    pub(super) fn new(own: &'a Presence) -> Self {
        Self {
            own,
            by_name: BTreeMap::new(),
            states: BTreeMap::new(),
            signals: BTreeMap::new(),
            last_owners: BTreeSet::new(),
            are_all_known: false,
            receipted: None,
            rival: None,
        }
    }

    pub(super) fn hear(&mut self, topic: &str, payload: &[u8], retained: bool) {
        let json = || serde_json::from_slice::<Value>(payload).unwrap_or_default();
        match self.own.levels(topic)[..] {
            ["_node", name, "status"] => self.named(name).online = payload == b"online",
            // An answer of this very process may come late, through a connection that had stalled.
            ["_node", name, "here"] if !retained && json()["run"] != self.own.run => {
                self.named(name).answered = true
            }
            ["_node", name, "cells"] => {
                let claim: Option<Claim> = serde_json::from_slice(payload).ok();
                let conflict = claim.as_ref().and_then(|it| self.conflict(it));
                if name != self.own.name && conflict.is_some() {
                    self.rival = Some(name.into());
                }
                self.named(name).claim = claim;
            }
            ["_node", _, "call"] if retained => self.are_all_known |= json()["run"] == self.own.run,
            ["_node", "_cell", cell, "owner"] if self.own.cells.contains_key(cell) => {
                if let Some(name) = json()["name"].as_str()
                    && name != self.own.name
                    && check_name("name", name).is_ok()
                {
                    self.last_owners.insert(name.into());
                    self.rival = Some(name.into());
                }
            }
            [cell, "state"] if payload.is_empty() => _ = self.states.remove(cell),
            [cell, "state"] if self.own.cells.contains_key(cell) => {
                self.states.insert(cell.into(), payload.into());
            }
            [cell, "in", "signals"] if retained => {
                _ = self.signals.insert(cell.into(), payload.into())
            }
            [cell, "receipt"] if json()["id"] == self.own.run => self.receipted = Some(cell.into()),
            _ => {}
        }
    }

    fn conflict(&self, claim: &Claim) -> Option<&'a String> {
        claim.conflict(&self.own.cells, self.own.has_private_ids())
    }

    /// Whether the daemon of this name last ran with `mqtt.private_ids`, if it has made a claim.
    pub(super) fn had_private_ids(&self, name: &str) -> Option<bool> {
        Some(self.by_name.get(name)?.claim.as_ref()?.private_ids)
    }

    fn has_open_container(&self, cell: &str) -> bool {
        let state = self.states.get(cell).map(|it| serde_json::from_slice(it));
        let state: Value = state.and_then(Result::ok).unwrap_or_default();
        let names = |field| state[field].as_str().is_some_and(|it| !it.is_empty());
        names("container") || names("loading")
    }

    pub(super) fn note_alive(&mut self, name: &str) {
        self.named(name).answered = true;
    }

    fn named(&mut self, name: &str) -> &mut Daemon {
        self.by_name.entry(name.into()).or_default()
    }

    fn others(&self) -> impl Iterator<Item = (&String, &Daemon)> {
        let all = self.by_name.iter();
        all.filter(|(name, _)| **name != self.own.name)
    }

    /// A start that never ended stops counting once another daemon has taken its cells.
    fn may_live(&self, daemon: &Daemon) -> bool {
        let is_current = |(cell, held): (&String, &CellClaim)| {
            self.last_claim(cell)
                .is_some_and(|(_, last)| last.term == held.term)
        };
        let claim = daemon.claim.as_ref();
        daemon.online || claim.is_some_and(|it| it.starting && it.cells.iter().any(is_current))
    }

    /// The daemons that may be alive and would keep this one out.
    pub(super) fn to_call(&self) -> Vec<String> {
        let matters = |name: &String, daemon: &Daemon| match &daemon.claim {
            // This run's own mark outlasts a connection that was cut.
            claim if *name == self.own.name => {
                claim.as_ref().is_none_or(|it| it.run != self.own.run)
            }
            Some(claim) => self.conflict(claim).is_some(),
            None => !self.states.is_empty(),
        };
        let all = self.by_name.iter();
        all.filter(|(name, daemon)| {
            self.may_live(daemon) && !daemon.answered && matters(name, daemon)
        })
        .map(|(name, _)| name.clone())
        .collect()
    }

    /// The live daemons that do not say which cells they serve.
    fn unclaiming(&self) -> Vec<&str> {
        self.others()
            .filter(|(_, daemon)| daemon.answered && daemon.claim.is_none())
            .map(|(name, _)| name.as_str())
            .collect()
    }

    /// The cells that one of those may serve, which only a message to the cell can show.
    pub(super) fn to_test(&self) -> Vec<String> {
        match self.unclaiming()[..] {
            [] => Vec::new(),
            _ => self.states.keys().cloned().collect(),
        }
    }

    /// Fails if a live daemon has this one's name, or one of its cells.
    pub(super) fn check(&self) -> Result<(), Invalid> {
        let own = self.by_name.get(&self.own.name);
        if own.is_some_and(|namesake| namesake.answered) {
            let cause = "another packd on the broker has this name. Stop one of the two. \
                         A second daemon needs both a name and cells of its own";
            return Err(Invalid::new("name", cause));
        }
        let live = self.others().filter(|(_, daemon)| daemon.answered);
        let claimed = live.filter_map(|(name, daemon)| {
            let cell = self.conflict(daemon.claim.as_ref()?)?;
            Some((cell, name.clone()))
        });
        let tested = self.receipted.iter();
        let tested = tested.map(|cell| (cell, self.unclaiming().join("` or `")));
        match claimed.chain(tested).next() {
            None => Ok(()),
            Some((cell, owner)) => {
                let differs = self.had_private_ids(&owner) == Some(!self.own.has_private_ids());
                let remedy = match self.own.cells.get(cell) {
                    Some(Role::Shared) if differs => {
                        "To share it, both need `shared` and the same `mqtt.private_ids`"
                    }
                    _ => "Stop that daemon, or take the cell out of these settings",
                };
                let owner = match &*owner {
                    "" => "another daemon".into(),
                    name => format!("the daemon `{name}`"),
                };
                let cause = format!(
                    "{owner} already serves this cell on the broker, and two would double \
                     every command. {remedy}"
                );
                Err(Invalid::new(format!("cells.{cell}"), cause))
            }
        }
    }

    /// Who served a cell last, and in which term.
    fn last_claim(&self, cell: &str) -> Option<(&String, &CellClaim)> {
        let claims = self.by_name.iter();
        claims
            .filter_map(|(name, daemon)| Some((name, daemon.claim.as_ref()?.cells.get(cell)?)))
            .max_by_key(|(name, held)| (held.term, **name == self.own.name))
    }

    /// The other daemon that served a cell last. Of 0.1.0 daemons, each that may have.
    fn predecessors(&self, cell: &str, role: Role) -> Vec<&str> {
        match self.last_claim(cell) {
            Some((name, _)) if *name == self.own.name => Vec::new(),
            Some((_, held)) if (held.role, role) == (Role::Shared, Role::Shared) => Vec::new(),
            Some((name, _)) => vec![name],
            // A state without a claim is this daemon's own, if it ran here as 0.1.0.
            None if self.knows_own_name() || !self.states.contains_key(cell) => Vec::new(),
            None => self
                .others()
                .filter(|(_, daemon)| daemon.claim.is_none() && !daemon.answered)
                .map(|(name, _)| name.as_str())
                .collect(),
        }
    }

    fn knows_own_name(&self) -> bool {
        let own = self.by_name.get(&self.own.name);
        own.is_some_and(|own| own.claim.is_none())
    }

    /// The daemons whose sessions must lose these cells, each with whether it is marked online.
    pub(super) fn to_displace(&self) -> Vec<(String, bool, BTreeSet<String>)> {
        let lost = |name: &str, daemon: &Daemon, cell: &str, role| {
            let last = self.predecessors(cell, role).contains(&name);
            match daemon.claim.as_ref().map(|claim| claim.cells.get(cell)) {
                Some(held) => {
                    held.is_some_and(|it| it.role.excludes(role)) && (last || self.may_live(daemon))
                }
                None => last,
            }
        };
        self.others()
            .filter_map(|(name, daemon)| {
                let cells = self.own.cells.iter();
                let cells: BTreeSet<_> = cells
                    .filter(|(cell, role)| lost(name, daemon, cell, **role))
                    .map(|(cell, _)| cell.clone())
                    .collect();
                (!cells.is_empty()).then(|| (name.clone(), daemon.online, cells))
            })
            .collect()
    }

    /// The claim that the broker holds under this daemon's name.
    pub(super) fn earlier_claim(&self) -> Claim {
        let own = self.by_name.get(&self.own.name);
        Claim {
            starting: false,
            ..own.and_then(|own| own.claim.clone()).unwrap_or_default()
        }
    }

    pub(super) fn next_claim(&self) -> Claim {
        let mut cells = self.earlier_claim().cells;
        cells.values_mut().for_each(|held| held.role = Role::Former);
        for (cell, &role) in &self.own.cells {
            let claim = match self.last_claim(cell) {
                Some((name, held)) if *name == self.own.name => CellClaim {
                    role,
                    ..held.clone()
                },
                last => {
                    let open = self.has_open_container(cell);
                    let from = self.predecessors(cell, role).join(" or ");
                    CellClaim {
                        role,
                        term: last.map_or(1, |(_, held)| held.term.saturating_add(1)),
                        taken_from: (open && !from.is_empty()).then_some(from),
                    }
                }
            };
            cells.insert(cell.clone(), claim);
        }
        Claim {
            run: self.own.run.clone(),
            starting: true,
            private_ids: self.own.has_private_ids(),
            cells,
        }
    }
}
