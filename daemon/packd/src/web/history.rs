//! What each container holds.

use axum::extract::{Path, Query};
use axum::http::header;
use axum::response::IntoResponse;
use packers::fish::{Piece, Pose};
use serde::Deserialize;
use serde_json::{Value, json};

use super::assets::media_type;
use super::{Answer, Failure, Shared, as_json};
use crate::store::{Contents, PlacedFish, Stored};

#[derive(Deserialize)]
pub(super) struct Search {
    /// A part of a container's name, or the start of the date on which it was opened.
    #[serde(default)]
    search: String,
    /// The UTC times between which it was open.
    from: Option<String>,
    to: Option<String>,
}

impl Search {
    fn times(&self) -> [&str; 2] {
        [
            self.from.as_deref().unwrap_or(""),
            self.to.as_deref().unwrap_or("~"),
        ]
    }
}

pub(super) async fn list(site: Shared, Query(wanted): Query<Search>) -> Answer {
    as_json(&json!(
        site.reader()
            .await?
            .containers(wanted.search.trim(), wanted.times())
            .await?
    ))
}

pub(super) async fn pallets(site: Shared, Query(wanted): Query<Search>) -> Answer {
    as_json(&json!(
        site.reader()
            .await?
            .pallets(wanted.search.trim(), wanted.times())
            .await?
    ))
}

async fn contents(site: &Shared, name: &str) -> Result<Stored, Failure> {
    site.reader()
        .await?
        .stored(name)
        .await?
        .ok_or_else(|| Failure::missing("container"))
}

pub(super) async fn container(site: Shared, Path(name): Path<String>) -> Answer {
    let Contents {
        container,
        layers,
        fish,
    } = match contents(&site, &name).await? {
        Stored::Fish(contents) => contents,
        Stored::Boxes(pallet) => return as_json(&json!(pallet)),
    };
    as_json(
        &json!({ "container": container, "layers": layers, "fish": fish.iter().map(outlined).collect::<Vec<_>>() }),
    )
}

pub(super) async fn report(site: Shared, Path(name): Path<String>) -> Answer {
    Ok((
        [(header::CONTENT_TYPE, media_type("csv"))],
        contents(&site, &name).await?.report(),
    )
        .into_response())
}

pub(super) fn corners(piece: &Piece, pose: Pose) -> Vec<[f64; 2]> {
    piece
        .at(pose)
        .into_iter()
        .map(|corner| corner.map(f64::round))
        .collect()
}

pub(super) fn outlined(fish: &PlacedFish) -> Value {
    json!({
        "id": fish.fish, "layer": fish.layer, "length": fish.length, "width": fish.width,
        "lot": fish.lot, "grade": fish.grade, "corners": corners(&fish.piece(), fish.pose()),
    })
}
