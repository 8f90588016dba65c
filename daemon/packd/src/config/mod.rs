//! The daemon's settings: defaults, then a TOML file, then `PACKD_` variables, then flags.

mod access;
mod accounts;
mod address;
mod backup;
mod layers;
pub(crate) mod logging;
mod modbus;
mod tls;

use std::net::{Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};
use std::time::Duration;

use packers::Invalid;
use plant::{CellSettings, FishSettings, Settings, check_name, check_range, read_fields};
use serde::Deserialize;
use serde::de::IgnoredAny;

pub(crate) use access::{Access, Endpoint, Login};
use access::{WrittenAccess, WrittenUplink};
use address::Listen;
pub(crate) use address::{BrokerAddress, Port};
pub(crate) use backup::Backup;

use crate::accounts::ResponseTopics;
use crate::home_assistant::HomeAssistant;
use crate::store::Retention;
use logging::LogSettings;
pub(crate) use modbus::Modbus;
use modbus::WrittenModbus;

pub(crate) const fn loopback(port: u16) -> SocketAddr {
    SocketAddr::new(std::net::IpAddr::V4(Ipv4Addr::LOCALHOST), port)
}

pub(crate) const DEFAULT_LISTEN: SocketAddr = loopback(1883);
pub(crate) const DEFAULT_WEBSOCKET: SocketAddr = loopback(9001);
pub(crate) const DEFAULT_HTTP: SocketAddr = loopback(8080);
const DEFAULT_KEEP_ALIVE: u16 = 15;
const DEFAULT_HOLD_AFTER: f64 = 60.0;
const DEFAULT_STOP_AFTER: f64 = 10.0;
const DEFAULT_MAX_RATE: u32 = 1000;
/// Below this, a short stall of the network would cost the connection.
const MIN_KEEP_ALIVE: u16 = 5;

/// The flags of `run` and `demo`.
#[derive(Debug, Default, clap::Args)]
pub(crate) struct Flags {
    /// A TOML file of settings
    #[arg(long, value_name = "FILE")]
    pub(crate) config: Option<PathBuf>,
    /// The SQLite database [default: packd.db]
    #[arg(long, value_name = "FILE")]
    pub(crate) db: Option<PathBuf>,
    /// Where the embedded broker listens [default: 127.0.0.1:1883]
    #[arg(long, value_name = "ADDR", conflicts_with = "broker")]
    pub(crate) listen: Option<String>,
    /// Where the embedded broker listens for WebSocket clients, or `off` [default: 127.0.0.1:9001]
    #[arg(long, value_name = "ADDR", conflicts_with = "broker")]
    pub(crate) websocket: Option<String>,
    /// Join this broker, as mqtt://HOST[:PORT] or mqtts://HOST[:PORT], and start none
    #[arg(long, value_name = "URL")]
    pub(crate) broker: Option<String>,
    /// Where HTTP is served, or `off` [default: 127.0.0.1:8080]
    #[arg(long, value_name = "ADDR")]
    pub(crate) http: Option<String>,
    /// Where Modbus TCP is served [default: off]
    #[arg(long, value_name = "ADDR")]
    pub(crate) modbus: Option<String>,
    /// This daemon's name, which no other on its broker may have [default: edge]
    #[arg(long)]
    pub(crate) name: Option<String>,
    /// text or json [default: text]
    #[arg(long, value_name = "FORMAT")]
    pub(crate) log_format: Option<String>,
    /// error, warn, info, debug or trace [default: info]
    #[arg(long, value_name = "LEVEL")]
    pub(crate) log_level: Option<String>,
}

/// The merged layers, before they are checked.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Written {
    name: Option<String>,
    prefix: Option<String>,
    db: Option<String>,
    listen: Option<String>,
    listen_tls: Option<String>,
    websocket: Option<String>,
    broker: Option<String>,
    http: Option<String>,
    keep_alive: Option<u16>,
    hold_after: Option<f64>,
    stop_after: Option<f64>,
    max_rate: Option<u32>,
    log: LogSettings,
    mqtt: WrittenUplink,
    access: WrittenAccess,
    modbus: WrittenModbus,
    sparkplug: WrittenSparkplug,
    home_assistant: HomeAssistant,
    retention: Retention,
    backup: Backup,
    #[serde(rename = "cells")]
    _cells: Option<IgnoredAny>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct WrittenSparkplug {
    group: Option<String>,
    primary_host: Option<String>,
}

#[derive(Debug, Clone)]
pub(crate) enum Broker {
    Embedded { listen: SocketAddr, websocket: Port },
    External(Endpoint),
}

#[derive(Debug, Clone)]
pub(crate) struct Config {
    pub(crate) name: String,
    pub(crate) db: PathBuf,
    pub(crate) broker: Broker,
    /// Where the embedded broker also listens, with TLS.
    pub(crate) listen_tls: Port,
    pub(crate) http: Port,
    pub(crate) modbus: Modbus,
    /// Sparkplug B is off without one.
    pub(crate) sparkplug_group: Option<String>,
    /// The Sparkplug host that the node waits for.
    pub(crate) sparkplug_host: Option<String>,
    pub(crate) keep_alive: u16,
    /// The longest absence after which the cells carry on by themselves.
    pub(crate) hold_after: Duration,
    /// How long the belts may run on while the database cannot be written.
    pub(crate) stop_after: Duration,
    /// The most messages a second on one input topic.
    pub(crate) max_rate: u32,
    pub(crate) log: LogSettings,
    pub(crate) access: Access,
    pub(crate) home_assistant: HomeAssistant,
    pub(crate) retention: Retention,
    pub(crate) backup: Backup,
    pub(crate) plant: Settings,
}

impl Config {
    /// Reads every layer.
    pub(crate) fn load(flags: &Flags) -> Result<Self, Invalid> {
        let variables = std::env::vars_os().map(|(name, value)| {
            (
                name.to_string_lossy().into(),
                value.to_string_lossy().into(),
            )
        });
        Self::from_layers(flags, variables.collect())
    }

    /// The plant's settings from a file alone, for work that must not depend on where it runs.
    pub(crate) fn plant_only(file: Option<&Path>) -> Result<Settings, Invalid> {
        let flags = Flags {
            config: file.map(Into::into),
            ..Flags::default()
        };
        Self::check_plant(&layers::Layers::read(&flags, Vec::new())?).map(|(plant, _)| plant)
    }

    /// `PREFIX/_node/NAME`
    pub(crate) fn node_topic(&self) -> String {
        format!("{}/_node/{}", self.plant.prefix, self.name)
    }

    pub(crate) fn response_topics(&self) -> ResponseTopics {
        ResponseTopics {
            prefix: self.plant.prefix.clone(),
            reserved: ["spBv1.0".into(), self.home_assistant.prefix.clone()],
            accounts: self.access.accounts.clone(),
        }
    }

    /// `spBv1.0/GROUP/KIND/NAME`, if Sparkplug B is on.
    pub(crate) fn sparkplug_topic(&self, kind: &str) -> Option<String> {
        let group = self.sparkplug_group.as_ref()?;
        Some(format!("spBv1.0/{group}/{kind}/{}", self.name))
    }

    fn from_layers(flags: &Flags, variables: Vec<(String, String)>) -> Result<Self, Invalid> {
        let layers = layers::Layers::read(flags, variables)?;
        Self::check(&layers, flags).map_err(|why| layers.blame(why))
    }

    fn check_plant(layers: &layers::Layers) -> Result<(Settings, Written), Invalid> {
        let mut written: Written = read_fields(&layers.merged)?;
        let mut plant = Settings::default();
        plant.prefix = written.prefix.take().unwrap_or(plant.prefix);
        plant.cells = layers.cells(plant.cells)?;
        plant.validate().map(|()| (plant, written))
    }

    fn check(layers: &layers::Layers, flags: &Flags) -> Result<Self, Invalid> {
        let (plant, written) = Self::check_plant(layers)?;
        let name = written.name.unwrap_or_else(|| "edge".into());
        check_name("name", &name)?;
        let keep_alive = written.keep_alive.unwrap_or(DEFAULT_KEEP_ALIVE);
        if keep_alive < MIN_KEEP_ALIVE {
            return Err(Invalid::new(
                "keep_alive",
                format!("must be at least {MIN_KEEP_ALIVE} seconds"),
            ));
        }
        let db = flags
            .db
            .clone()
            .unwrap_or_else(|| written.db.as_deref().unwrap_or("packd.db").into());
        if db.as_os_str().is_empty() || db == Path::new(":memory:") {
            return Err(Invalid::new("db", "must name a file"));
        }
        let broker = match written.broker {
            Some(url) => Broker::External(
                written
                    .mqtt
                    .endpoint(BrokerAddress::parse(&url)?)
                    .map_err(|why| why.within("mqtt"))?,
            ),
            None => Broker::Embedded {
                listen: written
                    .listen
                    .map_or(Ok(DEFAULT_LISTEN), |text| Listen("listen").parse(&text))?,
                websocket: Listen("websocket")
                    .optional(written.websocket.as_deref(), DEFAULT_WEBSOCKET)?,
            },
        };
        let http = Listen("http").optional(written.http.as_deref(), DEFAULT_HTTP)?;
        let access = written
            .access
            .check(&plant)
            .map_err(|why| why.within("access"))?;
        access.allow_listener("http", http.address())?;
        if let Broker::Embedded { listen, websocket } = broker {
            access.allow_listener("listen", Some(listen))?;
            access.allow_listener("websocket", websocket.address())?;
        }
        let listen_tls = match written.listen_tls.as_deref() {
            None | Some("off") => Port::Off,
            Some(_) if access.tls.is_none() || matches!(broker, Broker::External(_)) => {
                let cause = "needs the embedded broker, access.cert_file and access.key_file";
                return Err(Invalid::new("listen_tls", cause));
            }
            Some(text) => Port::Required(Listen("listen_tls").parse(text)?),
        };
        access.allow_listener("listen_tls", listen_tls.address())?;
        let modbus = written
            .modbus
            .check(&plant)
            .map_err(|why| why.within("modbus"))?;
        if let Some(group) = &written.sparkplug.group {
            check_name("sparkplug.group", group)?;
        }
        if let Some(host) = &written.sparkplug.primary_host {
            check_name("sparkplug.primary_host", host)?;
            if written.sparkplug.group.is_none() {
                return Err(Invalid::new(
                    "sparkplug.primary_host",
                    "needs `sparkplug.group`",
                ));
            }
        }
        let hold_after = written.hold_after.unwrap_or(DEFAULT_HOLD_AFTER);
        // The engine wakes once a second, which must not look like an absence.
        check_range("hold_after", hold_after, 2.0..=1e9)?;
        let stop_after = written.stop_after.unwrap_or(DEFAULT_STOP_AFTER);
        check_range("stop_after", stop_after, 0.0..=1e9)?;
        let max_rate = written.max_rate.unwrap_or(DEFAULT_MAX_RATE);
        check_range("max_rate", max_rate, 1..=1_000_000)?;
        written
            .home_assistant
            .validate()
            .map_err(|why| why.within("home_assistant"))?;
        written
            .retention
            .validate()
            .map_err(|why| why.within("retention"))?;
        written
            .backup
            .validate()
            .map_err(|why| why.within("backup"))?;
        Ok(Self {
            name,
            db,
            broker,
            listen_tls,
            http,
            modbus,
            sparkplug_group: written.sparkplug.group,
            sparkplug_host: written.sparkplug.primary_host,
            keep_alive,
            hold_after: Duration::from_secs_f64(hold_after),
            stop_after: Duration::from_secs_f64(stop_after),
            max_rate,
            log: written.log,
            access,
            home_assistant: written.home_assistant,
            retention: written.retention,
            backup: written.backup,
            plant,
        })
    }
}

/// The name and settings of the fish cell that the demo and the simulator use.
pub(crate) fn first_fish_cell(plant: &Settings) -> Option<(&String, &FishSettings)> {
    plant.cells.iter().find_map(|(name, cell)| match cell {
        CellSettings::Fish(settings) => Some((name, settings)),
        _ => None,
    })
}

#[cfg(test)]
mod tests;
