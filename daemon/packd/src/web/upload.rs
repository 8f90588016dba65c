//! A file from the page: shown as it was read, or queued as a job.

use axum::Extension;
use axum::body::Bytes;
use axum::extract::rejection::BytesRejection;
use axum::extract::{Path, Query};
use axum::http::header;
use axum::response::IntoResponse;
use formats::text::markup::shorten;
use plant::JobKind;

use super::guard::Visitor;
use super::query::Pairs;
use super::reading::Order;
use super::{Answer, Failure, Shared};

const MAX_FILE_NAME_CHARS: usize = 48;

type Body = Result<Bytes, BytesRejection>;

fn order(
    kind: &str,
    mut flags: Vec<(String, String)>,
    body: Body,
) -> Result<(Order, Bytes), Failure> {
    let kind = JobKind::named(kind).ok_or_else(|| Failure::missing("kind of job"))?;
    let name = flags.extract_if(.., |(key, _)| key == "file").last();
    let (name, limit) = (
        name.map_or("upload".into(), |(_, name)| name),
        plant::MAX_MESSAGE_BYTES >> 20,
    );
    let bytes = body.map_err(|why| {
        Failure(
            why.status(),
            format!("{name}: was cut short, or is over the limit of {limit} MiB"),
        )
    })?;
    let order = Order {
        kind,
        name,
        flags,
        id: None,
    };
    Ok((order, bytes))
}

fn answer(json: String) -> Answer {
    Ok(([(header::CONTENT_TYPE, "application/json")], json).into_response())
}

/// The request that a file makes, which need not be complete yet. Nothing is queued.
pub(super) async fn preview(
    site: Shared,
    Path((_, kind)): Path<(String, String)>,
    Query(pairs): Pairs,
    body: Body,
) -> Answer {
    let (order, bytes) = order(&kind, pairs, body)?;
    answer(site.convert(move || order.carry_out(&bytes)).await?.answer)
}

pub(super) async fn queue(
    site: Shared,
    Extension(visitor): Extension<Visitor>,
    Path((cell, kind)): Path<(String, String)>,
    Query(pairs): Pairs,
    body: Body,
) -> Answer {
    let (mut order, bytes) = order(&kind, pairs, body)?;
    // A new id each time, since an equal request with an equal id would count as a repeat.
    let name = shorten(&order.name, MAX_FILE_NAME_CHARS);
    order.id = Some(format!("{name} {:04x}", fastrand::u16(..)));
    let sender = visitor.sender(&cell, &kind)?;
    let reading = site.convert(move || order.carry_out(&bytes)).await?;
    site.submit(&cell, &kind, reading.request, sender).await?;
    answer(reading.answer)
}
