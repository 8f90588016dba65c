//! `packd report`

use std::io::{Write, stdout};

use super::StoredContainer;
use crate::store::report::container_report;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    container: StoredContainer,
}

impl Args {
    pub(super) async fn run(self) -> anyhow::Result<()> {
        Ok(stdout().write_all(container_report(&self.container.contents().await?).as_bytes())?)
    }
}
