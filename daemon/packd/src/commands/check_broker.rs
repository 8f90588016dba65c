//! `packd check-broker`

use std::io::{Write, stdout};

use anyhow::{Context, ensure};
use packers::Invalid;

use crate::config::{Broker, Config, Flags};
use crate::mqtt::check_broker;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    flags: Flags,
}

impl Args {
    pub(super) async fn run(self) -> anyhow::Result<()> {
        let config = Config::load(&self.flags)?;
        let Broker::External(broker) = &config.broker else {
            let cause = "is not set; name the one to try, as --broker mqtt://HOST";
            return Err(Invalid::new("broker", cause).into());
        };
        let findings = check_broker(broker, &config)
            .await
            .with_context(|| format!("no connection to {}", broker.address))?;
        for finding in &findings {
            match &finding.lack {
                None => writeln!(stdout(), "has    {}", finding.what)?,
                Some(lack) => writeln!(stdout(), "lacks  {}: {lack}", finding.what)?,
            }
        }
        let is_usable = findings.iter().all(|it| !it.is_needed || it.lack.is_none());
        ensure!(is_usable, "this broker lacks what packd needs");
        Ok(writeln!(stdout(), "packd can run on {}.", broker.address)?)
    }
}
