//! `packd check-config`

use std::io::{Write, stdout};

use crate::config::{Broker, Config, Flags};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    flags: Flags,
}

impl Args {
    pub(super) fn run(self) -> anyhow::Result<()> {
        let config = Config::load(&self.flags)?;
        let broker = match &config.broker {
            Broker::Embedded { listen, .. } => format!("embedded, on {listen}"),
            Broker::External(endpoint) => endpoint.address.to_string(),
        };
        let page = config.http.address().map_or("off".into(), |address| {
            format!("{}://{address}", config.access.scheme())
        });
        let cells: Vec<_> = config
            .plant
            .cells
            .iter()
            .map(|(name, cell)| format!("{name} ({})", cell.kind()))
            .collect();
        Ok(writeln!(
            stdout(),
            "The settings are valid.\n  name      {}\n  broker    {broker}\n  page      {page}\n  database  {}\n  cells     {}",
            config.name,
            config.db.display(),
            cells.join(", ")
        )?)
    }
}
