//! The cells as they stand, and orders to them.

use std::time::Duration;

use axum::Extension;
use axum::extract::Path;
use axum::http::StatusCode;
use packers::fish::Pose;
use serde_json::{Value, json};
use tokio::sync::oneshot;
use tokio::time::timeout;

use super::guard::Visitor;
use super::{Answer, Failure, Shared, Site, as_json, history};
use crate::status::Submission;
use crate::store::journal::now;

/// The page speaks for a person, and never for a device.
const ORDERS: [&str; 4] = ["operator", "cancel", "activate", "deactivate"];
const VERDICT_PATIENCE: Duration = Duration::from_secs(10);

pub(super) async fn list(site: Shared) -> Answer {
    let cells = site.readings.read().cells.into_iter().map(|(name, cell)| {
        let state: Value = serde_json::from_str(&cell.state).unwrap_or_default();
        let progress = Some(cell.progress).filter(|progress| progress["job"] == state["job"]);
        json!({ "name": name, "kind": cell.kind, "state": state, "progress": progress })
    });
    as_json(
        &json!({ "node": site.node, "now": now(), "health": *site.health.borrow(), "cells": cells.collect::<Vec<_>>() }),
    )
}

/// A live cell's open containers, its belt and the fill of its latest layers or pallets.
pub(super) async fn floor(site: Shared, Path(cell): Path<String>) -> Answer {
    let (mut reader, mut open) = (site.reader().await?, Vec::new());
    let reading = site.readings.read().cells.remove(&cell).unwrap_or_default();
    let state: Value = serde_json::from_str(&reading.state).unwrap_or_default();
    let command = state["in_doubt"].as_str().unwrap_or_default();
    if reading.kind == "pallet" {
        return as_json(&reader.pallet_floor(&cell, command).await?);
    }
    for container in reader.open_containers(&cell).await? {
        let layer = container.layers + 1;
        let fish = reader
            .placed_fish(&container.container, Some(layer))
            .await?;
        let in_doubt = reader.commanded_fish(command, &container.container).await?;
        let in_doubt = in_doubt.as_ref().map(history::outlined);
        open.push(json!({ "container": container, "layer": layer, "in_doubt": in_doubt, "fish": fish.iter().map(history::outlined).collect::<Vec<_>>() }));
    }
    let at_rest = Pose {
        x: 0.0,
        y: 0.0,
        z: 0.0,
        angle: 0.0,
    };
    let belt = reader.belt(&cell).await?.into_iter().map(|fish| {
        json!({ "id": fish.id, "length": fish.length, "width": fish.width, "corners": history::corners(&fish.piece(), at_rest) })
    });
    as_json(
        &json!({ "open": open, "belt": belt.collect::<Vec<_>>(), "trend": reader.latest_layers(&cell).await? }),
    )
}

pub(super) async fn order(
    site: Shared,
    Extension(visitor): Extension<Visitor>,
    Path((cell, source)): Path<(String, String)>,
    payload: String,
) -> Answer {
    if !ORDERS.contains(&source.as_str()) {
        return Err(Failure::missing("order"));
    }
    let sender = visitor.sender(&cell, &source)?;
    site.submit(&cell, &source, payload, sender).await?;
    as_json(&json!({}))
}

impl Site {
    /// Returns once the message is on disk.
    pub(super) async fn submit(
        &self,
        cell: &str,
        source: &str,
        payload: String,
        sender: Option<String>,
    ) -> Result<(), Failure> {
        if !self.readings.read().cells.contains_key(cell) {
            return Err(Failure::missing("cell"));
        }
        // An order that waited for the disk could start the line long after it was given.
        let is_pause = || {
            let order = (source == "operator").then(|| plant::parse_object(payload.as_bytes()));
            order.is_some_and(|order| order.is_ok_and(|it| it["action"] == "pause"))
        };
        if !self.health.borrow().database && !is_pause() {
            return Err(Failure::unavailable(
                "the database cannot be written, so nothing is taken",
            ));
        }
        let (verdict, told) = oneshot::channel();
        let submission = Submission {
            message: Some((format!("{}/{cell}/in/{source}", self.prefix), payload)),
            sender,
            bookmark: None,
            verdict,
        };
        self.submitter
            .try_send(submission)
            .map_err(|_| Failure::unavailable("the daemon is busy; try again"))?;
        match timeout(VERDICT_PATIENCE, told).await {
            Ok(Ok(outcome)) => outcome.map_err(|why| Failure(StatusCode::BAD_REQUEST, why.message)),
            _ => Err(Failure::unavailable(
                "the daemon has not recorded it yet, and may still do so",
            )),
        }
    }
}
