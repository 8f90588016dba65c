//! Jobs from a dropped file, and their results in every form.

use axum::Extension;
use axum::body::Bytes;
use axum::extract::rejection::BytesRejection;
use axum::extract::{Path, Query};
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use clap::{Args, Command};
use jobs::{Containers, read_fields};
use packers::Invalid;
use packers::cargo::{Access, Placement};
use plant::{JobKind, Request, loading_steps};
use serde_json::{Value, json};

use super::assets::media_type;
use super::guard::Visitor;
use super::{Answer, Failure, Shared, as_json};
use crate::process::memory::{self, Memory};
use crate::store::StoredJob;
use formats::read::RequestFile;
use formats::read::RequestFlags;
use formats::text::markup::shorten;
use formats::write::OutputOptions;

const LISTED_JOBS: u32 = 100;
const MAX_FILE_NAME_CHARS: usize = 48;
/// About how many times its size a table or drawing takes once it is read.
const FILE_GROWTH: u64 = 64;
/// A result is drawn from users' text, so it runs no script and loads nothing.
const RESULT_POLICY: &str = "sandbox; default-src 'none'; style-src 'unsafe-inline'";

type Pairs = Query<Vec<(String, String)>>;

/// Reads a query as the flags of `packd solve`.
fn flags<T: Args>(pairs: &[(String, String)]) -> Result<T, Invalid> {
    let words = pairs.iter().map(|(name, value)| {
        if value.is_empty() {
            format!("--{name}")
        } else {
            format!("--{name}={value}")
        }
    });
    let command = T::augment_args(
        Command::new("query")
            .no_binary_name(true)
            .disable_help_flag(true),
    );
    command
        .try_get_matches_from(words)
        .and_then(|matches| T::from_arg_matches(&matches))
        .map_err(|why| {
            Invalid::new(
                "options",
                why.to_string()
                    .lines()
                    .next()
                    .unwrap_or_default()
                    .trim_start_matches("error: "),
            )
        })
}

fn require_memory(what: &str, needed: u64) -> Result<(), Failure> {
    let refuse = |why| Failure(StatusCode::PAYLOAD_TOO_LARGE, format!("{what}: {why}"));
    Memory::detect().check(needed).map_err(refuse)
}

pub(super) async fn list(site: Shared) -> Answer {
    as_json(&json!(site.reader().await?.jobs(LISTED_JOBS).await?))
}

pub(super) async fn upload(
    site: Shared,
    Extension(visitor): Extension<Visitor>,
    Path((cell, kind)): Path<(String, String)>,
    Query(mut pairs): Pairs,
    bytes: Result<Bytes, BytesRejection>,
) -> Answer {
    let kind = JobKind::named(&kind).ok_or_else(|| Failure::missing("kind of job"))?;
    let sender = visitor.sender(&cell, kind.name())?;
    let name = pairs
        .extract_if(.., |(key, _)| key == "file")
        .last()
        .map_or("upload".into(), |(_, name)| name);
    let limit = plant::MAX_MESSAGE_BYTES >> 20;
    let bytes = bytes.map_err(|why| {
        Failure(
            why.status(),
            format!("{name}: was cut short, or is over the limit of {limit} MiB"),
        )
    })?;
    let read = move || {
        let needed = match bytes.trim_ascii_start().starts_with(b"{") {
            // Its fields are copied to be checked.
            true => 2 * memory::needed_for(&bytes),
            false => FILE_GROWTH * bytes.len() as u64,
        };
        require_memory(&name, needed)?;
        let mut file =
            RequestFile::parse(kind, name.as_ref(), &bytes, &flags::<RequestFlags>(&pairs)?)?;
        // A new id each time, since an equal request with an equal id would count as a repeat.
        let id = format!(
            "{} {:04x}",
            shorten(&name, MAX_FILE_NAME_CHARS),
            fastrand::u16(..)
        );
        file.set("id", id.as_str().into());
        // Only here can a refusal name the file's own line. The cell alone can judge a re-planning.
        if let Err(why) = Request::read(kind, file.fields.clone())
            && why.field != "base"
        {
            return Err(file.locate(why).into());
        }
        Ok((
            file.fields.to_string(),
            json!({ "id": id, "notes": file.notes }),
        ))
    };
    let (request, answer) = site.convert(read).await?;
    site.submit(&cell, kind.name(), request, sender).await?;
    as_json(&answer)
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
        if let Some(figures) = result.as_object_mut() {
            figures.retain(|_, value| value.is_number() || value.is_string());
        }
        as_json(&json!({ "figures": result, "formats": formats_of(kind), "load": load, "left_out": left_out }))
    })
    .await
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
