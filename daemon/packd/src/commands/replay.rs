//! `packd replay`

use std::io::{BufWriter, Write, stdout};
use std::path::PathBuf;

use crate::config::Config;
use crate::replay::replay;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// An export, or a capture from `mosquitto_sub -v` or `-F %j`; `-` reads standard input
    log: PathBuf,
    /// Exit 1 at the first output that differs from the recorded one
    #[arg(long)]
    check: bool,
    /// The settings that a capture was made under; an export carries its own
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

impl Args {
    pub(super) fn run(self) -> anyhow::Result<()> {
        let settings = Config::plant_only(self.config.as_deref())?;
        let mut out = BufWriter::new(stdout());
        let replayed = replay(&self.log, settings, self.check, &mut out);
        let flushed = out.flush();
        let matched = replayed?;
        if self.check {
            eprintln!("packd: all {matched} recorded outputs match");
        }
        Ok(flushed?)
    }
}
