//! `[modbus]`

use std::net::{IpAddr, SocketAddr};

use packers::Invalid;
use plant::{CellSettings, Settings, check_range};
use registers::{Options, Signal, WordOrder};
use serde::Deserialize;

use super::address::Listen;

/// As many blocks as Modbus has addresses for.
const MAX_CELLS: usize = 327;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct WrittenModbus {
    listen: Option<String>,
    allow: Vec<String>,
    cells: Vec<String>,
    word_order: WordOrder,
    signals: Vec<Signal>,
    heartbeat: Option<f64>,
}

#[derive(Debug, Clone)]
pub(crate) struct Modbus {
    /// It is off without one.
    pub(crate) listen: Option<SocketAddr>,
    /// Each network's address, and how many of its bits count.
    allow: Vec<(IpAddr, u32)>,
    /// The cell of each block of registers. An empty name keeps a block free.
    pub(crate) cells: Vec<String>,
    pub(crate) blocks: Options,
}

impl WrittenModbus {
    pub(super) fn check(self, plant: &Settings) -> Result<Modbus, Invalid> {
        let listen = self.listen.filter(|text| text != "off");
        let listen = listen.map(|it| Listen("listen").parse(&it)).transpose()?;
        let is_open = |address: &SocketAddr| !address.ip().to_canonical().is_loopback();
        if let Some(open) = listen.filter(|address| is_open(address) && self.allow.is_empty()) {
            let cause = format!(
                "{open} is open to other machines, and Modbus has no login; list the PLCs' addresses in modbus.allow"
            );
            return Err(Invalid::new("listen", cause));
        }
        let is_live = |name: &&String| {
            let cell = plant.cells.get(*name);
            cell.is_some_and(|cell| !matches!(cell, CellSettings::Jobs(_)))
        };
        let live: Vec<_> = plant.cells.keys().filter(is_live).cloned().collect();
        let cells = match (self.cells, live.len()) {
            (listed, _) if !listed.is_empty() => listed,
            (_, 1) => live.clone(),
            (none, _) if listen.is_none() => none,
            // By their names, a new cell could move another robot's registers.
            _ => {
                return Err(Invalid::new(
                    "cells",
                    "must list the cells in the order of their blocks",
                ));
            }
        };
        if cells.len() > MAX_CELLS {
            return Err(Invalid::new("cells", format!("holds over {MAX_CELLS}")));
        }
        for (index, name) in cells.iter().enumerate().filter(|(_, it)| !it.is_empty()) {
            if !live.contains(name) || cells[..index].contains(name) {
                let cause = format!("`{name}` is listed twice, or is not a cell with a robot");
                return Err(Invalid::new("cells", cause));
            }
        }
        let heartbeat = self.heartbeat.unwrap_or(5.0);
        check_range("heartbeat", heartbeat, 0.5..=3600.0)?;
        let allow = self.allow.iter().map(|text| {
            network(text.trim()).ok_or_else(|| {
                let cause =
                    format!("must hold addresses, as 10.0.0.5 or 10.0.0.0/24, not `{text}`");
                Invalid::new("allow", cause)
            })
        });
        Ok(Modbus {
            listen,
            allow: allow.collect::<Result<_, _>>()?,
            cells,
            blocks: Options {
                word_order: self.word_order,
                signals: self.signals,
                heartbeat,
            },
        })
    }
}

fn network(text: &str) -> Option<(IpAddr, u32)> {
    let (address, bits) = text.split_once('/').unzip();
    let address: IpAddr = address.unwrap_or(text).parse().ok()?;
    let all = if address.is_ipv4() { 32 } else { 128 };
    let bits = bits.map_or(Some(all), |bits| bits.parse().ok())?;
    (bits <= all).then_some((address, bits))
}

impl Modbus {
    /// Without a list, the listener is on loopback.
    pub(crate) fn allows(&self, peer: IpAddr) -> bool {
        let holds = |&(network, bits): &(IpAddr, u32)| match (network, peer.to_canonical()) {
            (IpAddr::V4(a), IpAddr::V4(b)) => (a.to_bits() ^ b.to_bits()).leading_zeros() >= bits,
            (IpAddr::V6(a), IpAddr::V6(b)) => (a.to_bits() ^ b.to_bits()).leading_zeros() >= bits,
            _ => false,
        };
        self.allow.is_empty() || self.allow.iter().any(holds)
    }
}
