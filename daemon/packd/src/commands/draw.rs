//! `packd draw`

use std::io::{Write, stdout};

use super::Database;
use crate::formats::fish_layers::{Layers, draw};
use crate::store::Reader;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The container, such as line1-7
    container: String,
    /// Only this layer [default: all]
    #[arg(long, value_name = "N")]
    layer: Option<u32>,
    #[command(flatten)]
    database: Database,
}

impl Args {
    pub(super) async fn run(self) -> anyhow::Result<()> {
        let (floor, fish) = Reader::open(&self.database.db)
            .await?
            .container(&self.container)
            .await?;
        let mut layers = Layers::new();
        for (id, layer, size, pose) in fish
            .into_iter()
            .filter(|fish| self.layer.is_none_or(|only| only == fish.1))
        {
            layers
                .entry((&self.container, layer))
                .or_default()
                .push((id, size, pose));
        }
        Ok(stdout().write_all(draw(floor, &layers)?.as_bytes())?)
    }
}
