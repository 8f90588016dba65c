//! The reports, and the latest messages of the devices.

use axum::extract::{Path, Query};
use axum::http::header;
use axum::response::IntoResponse;
use clap::{FromArgMatches, Subcommand};
use packers::Invalid;
use serde::Deserialize;
use serde_json::json;

use super::assets::media_type;
use super::query::{Pairs, parse, words};
use super::{Answer, Failure, Shared, as_json};
use crate::store::reports::Question;

/// `NAME` or `NAME.csv`, with the flags of `packd NAME`.
pub(super) async fn report(
    site: Shared,
    Path(name): Path<String>,
    Query(mut pairs): Pairs,
) -> Answer {
    let csv = name.strip_suffix(".csv");
    let name = csv.unwrap_or(&name);
    if !Question::has_subcommand(name) {
        return Err(Failure::missing("report"));
    }
    let find: Vec<_> = pairs
        .extract_if(.., |(key, _)| key == "find")
        .flat_map(|(_, text)| ["--".to_owned(), text])
        .collect();
    let all = std::iter::once(name.to_owned())
        .chain(words(&pairs))
        .chain(find);
    let question = parse(
        Question::augment_subcommands,
        all,
        Question::from_arg_matches,
    )?;
    let report = site.report_reader().await?.answer(&question).await;
    let report = report.map_err(|why| {
        why.downcast::<Invalid>()
            .map_or_else(Failure::unavailable, Into::into)
    })?;
    match csv {
        Some(_) => Ok(([(header::CONTENT_TYPE, media_type("csv"))], report.csv()).into_response()),
        None => as_json(&json!({ "rows": report.rows, "is_cut": report.is_cut })),
    }
}

#[derive(Deserialize)]
pub(super) struct Filter {
    /// A part of the topics of the messages to list.
    #[serde(default)]
    topic: String,
}

pub(super) async fn traffic(site: Shared, Query(Filter { topic }): Query<Filter>) -> Answer {
    let mut reader = site.report_reader().await?;
    as_json(&json!({
        "messages": reader.recent_messages(topic.trim()).await?,
        "refusals": reader.recent_messages("/out/error").await?,
        "strays": site.strays.look(),
    }))
}
