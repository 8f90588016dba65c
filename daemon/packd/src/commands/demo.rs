//! `packd demo`

use std::net::{SocketAddr, TcpListener};
use std::time::Duration;

use packers::Invalid;
use plant::{CellSettings, PalletSettings};

use crate::config::logging::{self, Level};
use crate::config::{
    Broker, Config, DEFAULT_LISTEN, DEFAULT_WEBSOCKET, Flags, Port, first_fish_cell,
};
use crate::daemon::{Daemon, stop_signal};
use crate::simulation::demo::{Line, stack_boxes};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    flags: Flags,
    /// Stop after this many fish [default: run until Ctrl-C]
    #[arg(long, value_name = "N")]
    fish: Option<u64>,
    /// The most fish a minute; the paper's line does 25
    #[arg(long, value_name = "N", default_value_t = 180, value_parser = clap::value_parser!(u32).range(1..))]
    rate: u32,
}

impl Args {
    pub(super) async fn run(self) -> anyhow::Result<()> {
        let mut config = Config::load(&self.flags)?;
        logging::init(&config.log, Level::Warn);
        // Made-up fish must not reach a real database or robot through a file or a variable.
        let scratch = tempfile::Builder::new().prefix("packd-demo-").tempdir()?;
        config.db = self
            .flags
            .db
            .clone()
            .unwrap_or_else(|| scratch.path().join("demo.db"));
        if self.flags.broker.is_none() && self.flags.listen.is_none() {
            let listen = or_any_port(DEFAULT_LISTEN);
            let websocket = match config.broker {
                Broker::Embedded { websocket, .. } if self.flags.websocket.is_some() => websocket,
                _ => Port::IfFree(DEFAULT_WEBSOCKET),
            };
            config.broker = Broker::Embedded { listen, websocket };
        }
        if self.flags.modbus.is_none() {
            config.modbus.listen = None;
        }
        if let Port::IfFree(usual) = config.http {
            config.http = Port::Required(or_any_port(usual));
        }
        if self.flags.config.is_none() && self.flags.broker.is_none() {
            let mut settings = PalletSettings::default();
            // The fish need the cores more.
            (settings.spare_passes, settings.seconds) = (Some(0), 0.1);
            let cells = &mut config.plant.cells;
            cells
                .entry("pallets".into())
                .or_insert(CellSettings::Pallet(settings));
        }
        let root_of = |kind| {
            let (name, _) = config
                .plant
                .cells
                .iter()
                .find(|(_, cell)| cell.kind() == kind)?;
            Some(format!("{}/{name}", config.plant.prefix))
        };
        let (cell, settings) = first_fish_cell(&config.plant)
            .ok_or_else(|| Invalid::new("cells", "the demo needs a fish cell"))?;

        let stop = stop_signal()?;
        let daemon = Daemon::start(&config).await?;
        let line = Line {
            page: daemon.page.clone(),
            job_root: root_of("jobs"),
            broker: daemon.broker.clone(),
            root: format!("{}/{cell}", config.plant.prefix),
            settings: settings.clone(),
            fish: self.fish,
            cycle: Duration::from_secs(60) / self.rate,
        };
        let mut health = daemon.health.clone();
        let (finish, finished) = tokio::sync::oneshot::channel::<()>();
        let played = async {
            let _stops_the_daemon = finish;
            tokio::select! {
                () = stop => Ok(()),
                played = async {
                    health.wait_for(|health| health.broker).await?;
                    let Some(pallets) = root_of("pallet") else {
                        return line.run(&config.db).await;
                    };
                    tokio::select! {
                        played = line.run(&config.db) => played,
                        played = stack_boxes(&line.broker, &pallets) => played,
                    }
                } => played,
            }
        };
        let stopped = async { drop(finished.await) };
        let (served, played) = tokio::join!(daemon.run(stopped), played);
        served.and(played)
    }
}

fn or_any_port(usual: SocketAddr) -> SocketAddr {
    TcpListener::bind(usual).map_or(SocketAddr::new(usual.ip(), 0), |_| usual)
}
