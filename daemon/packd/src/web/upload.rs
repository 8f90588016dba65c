//! A file from the page: shown as it was read, or queued as a job.

use axum::Extension;
use axum::body::Bytes;
use axum::extract::rejection::BytesRejection;
use axum::extract::{Path, Query};
use formats::read::{RequestFile, RequestFlags};
use formats::text::markup::shorten;
use plant::{JobKind, Request};
use serde_json::json;

use super::guard::Visitor;
use super::jobs::require_memory;
use super::query::{Pairs, flags};
use super::{Answer, Failure, Shared, as_json};
use crate::process::memory;

const MAX_FILE_NAME_CHARS: usize = 48;
/// About how many times its size a table or drawing takes once it is read.
const FILE_GROWTH: u64 = 64;

type Body = Result<Bytes, BytesRejection>;

struct Upload {
    kind: JobKind,
    name: String,
    flags: Vec<(String, String)>,
    bytes: Bytes,
}

impl Upload {
    fn new(kind: &str, mut flags: Vec<(String, String)>, body: Body) -> Result<Self, Failure> {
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
        Ok(Self {
            kind,
            name,
            flags,
            bytes,
        })
    }

    fn read(&self) -> Result<RequestFile, Failure> {
        let needed = match self.bytes.trim_ascii_start().starts_with(b"{") {
            // Its fields are copied to be checked.
            true => 2 * memory::needed_for(&self.bytes),
            false => FILE_GROWTH * self.bytes.len() as u64,
        };
        require_memory(&self.name, needed)?;
        let flags: RequestFlags = flags(&self.flags)?;
        Ok(RequestFile::parse(
            self.kind,
            self.name.as_ref(),
            &self.bytes,
            &flags,
        )?)
    }
}

/// The request that a file makes, which need not be complete yet. Nothing is queued.
pub(super) async fn preview(
    site: Shared,
    Extension(visitor): Extension<Visitor>,
    Path((cell, kind)): Path<(String, String)>,
    Query(pairs): Pairs,
    body: Body,
) -> Answer {
    let upload = Upload::new(&kind, pairs, body)?;
    // Reading takes work and memory, so it is for those who may send the job.
    visitor.sender(&cell, upload.kind.name())?;
    let read = move || {
        let file = upload.read()?;
        as_json(
            &json!({ "request": file.fields, "notes": file.notes, "columns": file.columns, "units": file.unit_names() }),
        )
    };
    site.convert(read).await
}

pub(super) async fn queue(
    site: Shared,
    Extension(visitor): Extension<Visitor>,
    Path((cell, kind)): Path<(String, String)>,
    Query(pairs): Pairs,
    body: Body,
) -> Answer {
    let upload = Upload::new(&kind, pairs, body)?;
    let (kind, sender) = (upload.kind, visitor.sender(&cell, upload.kind.name())?);
    let read = move || {
        let mut file = upload.read()?;
        // A new id each time, since an equal request with an equal id would count as a repeat.
        let id = format!(
            "{} {:04x}",
            shorten(&upload.name, MAX_FILE_NAME_CHARS),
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
