//! Jobs from a dropped file, and their results in every form.

use axum::extract::{Path, Query};
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use clap::{Args, Command};
use jobs::JobKind;
use jobs::internal::{Load, Summary};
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
        let mut answer = json!(Summary::of(&result)?);
        let load = kind.row().has_boxes.then(|| Load::read(&request, &result));
        let load = load.transpose()?;
        let has_masses = |load: &Load| {
            !load.types.is_empty() && load.types.values().all(|row| row.mass.is_some())
        };
        answer["has_masses"] = load.as_ref().is_some_and(has_masses).into();
        answer["load"] = load.map(|load| shown_load(&request, load)).into();
        answer["formats"] = formats_of(kind).into();
        // These go to the page as they are.
        answer["units"] = request["units"].clone();
        answer["split_groups"] = result["split_groups"].take();
        answer["containers"] = (kind == JobKind::Cargo)
            .then(|| result["containers"].take())
            .into();
        if let Some(figures) = result.as_object_mut() {
            figures.retain(|_, value| value.is_number() || value.is_string());
        }
        answer["figures"] = result;
        as_json(&answer)
    })
    .await
}

/// A job's request, to change and run again.
pub(super) async fn request(site: Shared, Path((cell, number)): Path<(String, i64)>) -> Answer {
    let job = site.reader().await?.numbered_job(&cell, number).await?;
    let request = job.ok_or_else(|| Failure::missing("job"))?.request;
    Ok(([(header::CONTENT_TYPE, media_type("json"))], request).into_response())
}

fn shown_load(request: &Value, load: Load) -> Value {
    let (containers, boxes) = (load.containers, load.boxes);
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
    json!({
        "container": request["container"],
        "containers": (1..=last).map_while(described).collect::<Vec<_>>(),
        "door": load.by_door,
        "loaded": containers.loaded,
        "boxes": boxes,
    })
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
