//! `packd draw`

use std::io::{Write, stdout};

use packers::Invalid;

use super::StoredContainer;
use crate::store::{Contents, Stored};
use formats::write::fish_layers::{Layers, draw};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    container: StoredContainer,
    /// Only this layer [default: all]
    #[arg(long, value_name = "N")]
    layer: Option<u32>,
}

impl Args {
    pub(super) async fn run(self) -> anyhow::Result<()> {
        let Contents {
            container, fish, ..
        } = match (self.container.contents().await?, self.layer) {
            (Stored::Fish(contents), _) => contents,
            (Stored::Boxes(_), Some(_)) => Err(Invalid::new("--layer", "a pallet has none"))?,
            (Stored::Boxes(pallet), None) => {
                let [request, result] = pallet.as_job();
                let picture = formats::write::load_picture(&request, &result)?;
                return Ok(stdout().write_all(picture.as_bytes())?);
            }
        };
        let mut layers = Layers::new();
        for placed in fish
            .iter()
            .filter(|placed| self.layer.is_none_or(|only| only == placed.layer))
        {
            layers
                .entry((&container.container, placed.layer))
                .or_default()
                .push((placed.fish.clone(), placed.piece(), placed.pose()));
        }
        Ok(stdout().write_all(draw(container.size(), container.shape(), &layers)?.as_bytes())?)
    }
}
