//! `packd run`

use crate::config::logging::{self, Level};
use crate::config::{Config, Flags};
use crate::daemon::{Daemon, stop_signal};
use crate::process::memory;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    flags: Flags,
}

impl Args {
    pub(super) async fn run(self) -> anyhow::Result<()> {
        memory::save_address_space();
        let config = Config::load(&self.flags)?;
        logging::init(&config.log, Level::Info);
        let stop = stop_signal()?;
        Daemon::start(&config).await?.run(stop).await
    }
}
