//! `packd studio`

use std::io::{Write, stdout};
use std::path::PathBuf;

use packers::Invalid;

use crate::config::logging::{self, Level};
use crate::config::{Broker, Config, Flags};
use crate::daemon::stop_signal;
use crate::studio::Studio;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print the Liquidsoap script that this command drives, and do nothing else
    #[arg(long, exclusive = true)]
    script: bool,
    /// A TOML file of settings, of which `prefix`, `broker` and `[mqtt]` count
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The daemon's broker, as mqtt://HOST[:PORT] or mqtts://HOST[:PORT] [default: mqtt://127.0.0.1:1883]
    #[arg(long, value_name = "URL")]
    broker: Option<String>,
    /// The job cell whose playout to follow
    #[arg(long, value_name = "NAME", default_value = "planning")]
    cell: String,
    /// The socket that the script makes in the folder where Liquidsoap runs
    #[arg(long, value_name = "FILE", default_value = "studio.sock")]
    socket: PathBuf,
}

impl Args {
    pub(super) async fn run(self) -> anyhow::Result<()> {
        if self.script {
            return Ok(stdout().write_all(formats::write::studio_script().as_bytes())?);
        }
        if self.cell.is_empty() || self.cell.contains(['/', '+', '#']) {
            return Err(Invalid::new("--cell", "must be the name of one cell").into());
        }
        let mut flags = Flags {
            config: self.config,
            broker: self.broker,
            ..Flags::default()
        };
        let (broker, config) = loop {
            let config = Config::load(&flags)?;
            match &config.broker {
                Broker::External(broker) => break (broker.clone(), config),
                // The daemon's own broker, which is an external one to this process.
                Broker::Embedded { listen, .. } => flags.broker = Some(format!("mqtt://{listen}")),
            }
        };
        logging::init(&config.log, Level::Info);
        let stop = stop_signal()?;
        let studio = Studio::new(
            format!("{}/{}", config.plant.prefix, self.cell),
            self.socket,
        );
        tokio::select! {
            _ = stop => {}
            () = studio.follow(&broker) => {}
        }
        Ok(())
    }
}
