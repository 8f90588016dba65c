//! What a container holds, as CSV.

use formats::text::spreadsheet;
use serde_json::json;

use super::{Contents, LoadedPallet, Reader};

/// A container of either kind, with all that it holds.
pub(crate) enum Stored {
    Fish(Contents),
    Boxes(LoadedPallet),
}

impl Reader {
    pub(crate) async fn stored(&mut self, name: &str) -> sqlx::Result<Option<Stored>> {
        Ok(match self.contents(name).await? {
            Some(contents) => Some(Stored::Fish(contents)),
            None => self.loaded_pallet(name).await?.map(Stored::Boxes),
        })
    }
}

impl Stored {
    pub(crate) fn report(&self) -> String {
        match self {
            Self::Fish(contents) => container_report(contents),
            Self::Boxes(pallet) => pallet.report(),
        }
    }
}

const COLUMNS: [&str; 18] = [
    "container",
    "layer",
    "fish",
    "length",
    "width",
    "height",
    "x",
    "y",
    "z",
    "angle",
    "placed_at",
    "layer_fill",
    "layer_overlap",
    "salt_grams",
    "mass",
    "lot",
    "grade",
    "tub",
];

/// A row for each fish. A layer's salt stands on its last fish, so that the column adds up.
fn container_report(
    Contents {
        container,
        layers,
        fish,
    }: &Contents,
) -> String {
    let mut rows = Vec::new();
    for placed in fish.chunk_by(|a, b| a.layer == b.layer) {
        let salted = layers.iter().find(|layer| layer.layer == placed[0].layer);
        let rounded = |share: f64| (share * 1e4).round() / 1e4;
        for (number, one) in (1..).zip(placed) {
            let mut row = json!(one);
            row["container"] = json!(container.container);
            row["tub"] = json!(container.tub);
            row["layer_fill"] = json!(salted.map(|layer| rounded(layer.fill)));
            row["layer_overlap"] = json!(salted.map(|layer| rounded(layer.overlap)));
            row["salt_grams"] = json!(
                salted
                    .filter(|_| number == placed.len())
                    .map(|layer| layer.salt_grams)
            );
            rows.push(row);
        }
    }
    spreadsheet::of_objects(&COLUMNS, &rows)
}
