//! Jobs from a dropped file, and their results in every form.

use axum::extract::{Path, Query};
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use clap::{Args, Command};
use jobs::{Containers, read_fields};
use packers::Invalid;
use packers::cargo::{Access, Placement};
use plant::{JobKind, loading_steps};
use serde_json::{Value, json};

use super::assets::media_type;
use super::query::{Pairs, flags};
use super::{Answer, Failure, Shared, as_json};
use crate::process::memory::{self, Memory};
use crate::store::StoredJob;
use formats::write::OutputOptions;

const LISTED_JOBS: u32 = 100;
/// A result is drawn from users' text, so it runs no script and loads nothing.
const RESULT_POLICY: &str = "sandbox; default-src 'none'; style-src 'unsafe-inline'";

fn require_memory(what: &str, needed: u64) -> Result<(), Failure> {
    let refuse = |why| Failure(StatusCode::PAYLOAD_TOO_LARGE, format!("{what}: {why}"));
    Memory::detect().check(needed).map_err(refuse)
}

pub(super) async fn list(site: Shared) -> Answer {
    as_json(&json!(site.reader().await?.jobs(LISTED_JOBS).await?))
}

/// A finished job's kind, request and result, made into an answer by `write`.
async fn with_job(
    site: &Shared,
    cell: &str,
    number: i64,
    write: impl FnOnce(JobKind, Value, Value) -> Answer + Send + 'static,
) -> Answer {
    let job = site.reader().await?.numbered_job(cell, number).await?;
    let finished = job.and_then(
        |StoredJob {
             summary,
             request,
             result,
         }| Some((JobKind::named(&summary.kind)?, request, result?)),
    );
    let (kind, request, result) = finished.ok_or_else(|| Failure::missing("result"))?;
    site.convert(move || {
        require_memory(
            "result",
            memory::needed_for(request.as_bytes()) + memory::needed_for(result.as_bytes()),
        )?;
        write(
            kind,
            serde_json::from_str(&request)?,
            serde_json::from_str(&result)?,
        )
    })
    .await
}

/// The result's figures, its forms, and for a load its boxes.
pub(super) async fn summary(site: Shared, Path((cell, number)): Path<(String, i64)>) -> Answer {
    with_job(&site, &cell, number, |kind, request, mut result| {
        let loads = matches!(kind, JobKind::Cargo | JobKind::LoadOrder | JobKind::Pallet);
        let load = loads.then(|| loading_steps(&request, &result)).transpose()?;
        let load = load.map(|boxes| shown_load(&request, &result, boxes)).transpose()?;
        let left_out = [result["unplaced"].take(), result["left"].take()].into_iter().find(Value::is_array);
        let containers = result["containers"].as_array().filter(|_| kind == JobKind::Cargo).cloned();
        let placed = result["placements"].as_array().or(result["slots"].as_array()).map(Vec::len);
        let (split_groups, sheets) = (result["split_groups"].take(), result["placements"].as_array().and_then(|all| all.iter().filter_map(|one| one["sheet"].as_u64()).max()));
        let has_masses = request["boxes"].as_array().is_some_and(|boxes| boxes.iter().all(|row| !row["mass"].is_null()));
        if let Some(figures) = result.as_object_mut() {
            figures.retain(|_, value| value.is_number() || value.is_string());
        }
        as_json(&json!({ "figures": result, "formats": formats_of(kind), "load": load, "left_out": left_out,
            "placed": placed, "sheets": sheets, "containers": containers, "split_groups": split_groups,
            "has_masses": has_masses, "units": request["units"] }))
    })
    .await
}

/// A job's request, to change and run again.
pub(super) async fn request(site: Shared, Path((cell, number)): Path<(String, i64)>) -> Answer {
    let job = site.reader().await?.numbered_job(&cell, number).await?;
    let request = job.ok_or_else(|| Failure::missing("job"))?.request;
    Ok(([(header::CONTENT_TYPE, media_type("json"))], request).into_response())
}

fn shown_load(request: &Value, result: &Value, boxes: Vec<Placement>) -> Result<Value, Invalid> {
    let containers = Containers::read(request, result)?;
    let last = boxes
        .iter()
        .filter_map(|placed| placed.container)
        .max()
        .unwrap_or(1);
    let described = |number: u32| {
        let kind = containers.vehicle(number).map(|vehicle| &vehicle.id);
        let mut container = json!(containers.numbered(number)?);
        container["type"] = json!(kind);
        Some(container)
    };
    Ok(json!({
        "container": request["container"],
        "containers": (1..=last).map_while(described).collect::<Vec<_>>(),
        "door": read_fields(&request["access"]) == Ok(Some(Access::Door)),
        "loaded": containers.loaded,
        "boxes": boxes,
    }))
}

fn formats_of(kind: JobKind) -> Vec<String> {
    let command = OutputOptions::augment_args(Command::new("query"));
    let all = command
        .get_arguments()
        .filter(|flag| flag.get_id() == "format")
        .flat_map(clap::Arg::get_possible_values);
    let suits = |name: &String| {
        flags::<OutputOptions>(&[("format".into(), name.clone())])
            .is_ok_and(|options| options.check(kind).is_ok())
    };
    all.map(|format| format.get_name().into())
        .filter(suits)
        .collect()
}

pub(super) async fn result(
    site: Shared,
    Path((cell, number)): Path<(String, i64)>,
    Query(pairs): Pairs,
) -> Answer {
    with_job(&site, &cell, number, move |kind, request, result| {
        let text = flags::<OutputOptions>(&pairs)?.write(kind, &request, &result)?;
        let format = pairs
            .iter()
            .find(|(key, _)| key == "format")
            .map_or("json", |(_, format)| format);
        Ok((
            [
                (header::CONTENT_TYPE, media_type(format)),
                (header::CONTENT_SECURITY_POLICY, RESULT_POLICY),
            ],
            text,
        )
            .into_response())
    })
    .await
}
