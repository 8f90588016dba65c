//! `packd report`

use std::io::{Write, stdout};

use super::StoredContainer;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    container: StoredContainer,
}

impl Args {
    pub(super) async fn run(self) -> anyhow::Result<()> {
        Ok(stdout().write_all(self.container.contents().await?.report().as_bytes())?)
    }
}
