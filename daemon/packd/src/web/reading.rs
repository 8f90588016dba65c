//! Reading an uploaded file in a process of its own, since a small file may unpack to any size.
//!
//! The daemon writes an [`Order`] on one line, and then the file. The child writes a status on one
//! line, the answer for the browser on another, and then the request. The daemon parses neither.

use std::io::{self, BufRead, Read, Write};

use axum::body::Bytes;
use axum::http::StatusCode;
use formats::read::{RequestFile, RequestFlags};
use packers::Invalid;
use plant::{JobKind, Request};
use rustix::process::Resource;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::failure::Failure;
use super::query::flags;
use crate::process::child::{self, Death};
use crate::process::memory::Memory;

/// The hidden subcommand.
pub(crate) const SUBCOMMAND: &str = "reading-process";
const MAX_PROCESSOR_SECONDS: u64 = 120;
/// How often the daemon may hold the child's answer, on its way to the engine or the browser.
const ANSWER_COPIES: u64 = 4;

#[derive(Serialize, Deserialize)]
pub(super) struct Order {
    pub(super) kind: JobKind,
    pub(super) name: String,
    pub(super) flags: Vec<(String, String)>,
    /// The job's id. Without one the file is only shown, and need not make a whole request.
    pub(super) id: Option<String>,
}

pub(super) struct Reading {
    /// JSON for the browser.
    pub(super) answer: String,
    /// Empty for a file that is only shown.
    pub(super) request: String,
}

impl Order {
    /// Blocks until the child has ended.
    pub(super) fn carry_out(&self, file: &Bytes) -> Result<Reading, Failure> {
        let memory = Memory::detect().for_message();
        let order = serde_json::to_vec(self).map_err(Failure::unavailable)?;
        let input = [&order[..], b"\n", file];
        let output = child::ask(SUBCOMMAND, &input, memory / ANSWER_COPIES);
        let refuse = |status, cause| Failure(status, format!("{}: {cause}", self.name));
        let too_large = |cause| refuse(StatusCode::PAYLOAD_TOO_LARGE, cause);
        let output = output
            .unwrap_or_else(|why| Err(Death::Other(format!("it could not be started: {why}"))))
            .map_err(|death| match death {
                Death::TooLarge => too_large(format!(
                    "needs too much memory to be read; the daemon can spare {} MB",
                    memory >> 20
                )),
                Death::TooSlow => too_large(format!(
                    "takes more than the limit of {MAX_PROCESSOR_SECONDS} s to read"
                )),
                Death::Other(cause) => refuse(
                    StatusCode::SERVICE_UNAVAILABLE,
                    format!("the process that read it died: {cause}"),
                ),
            })?;
        match String::from_utf8_lossy(&output)
            .splitn(3, '\n')
            .collect::<Vec<_>>()[..]
        {
            ["read", answer, request] => Ok(Reading {
                answer: answer.into(),
                request: request.into(),
            }),
            [_, ref refusal @ ..] => Err(Failure(StatusCode::BAD_REQUEST, refusal.join("\n"))),
            [] => Err(Failure::unavailable("the file's reader gave no answer")),
        }
    }

    /// The answer for the browser, and the request if it is to be queued.
    fn read(&self, bytes: &[u8]) -> Result<(Value, Option<Value>), Invalid> {
        let flags: RequestFlags = flags(&self.flags)?;
        let mut file = RequestFile::parse(self.kind, self.name.as_ref(), bytes, &flags)?;
        let Some(id) = &self.id else {
            let mut shown =
                json!({ "notes": file.notes, "columns": file.columns, "units": file.unit_names() });
            shown["request"] = file.fields;
            return Ok((shown, None));
        };
        file.set("id", id.as_str().into());
        // Only here can a refusal name the file's own line. The cell alone can judge a re-planning.
        match Request::read(self.kind, file.fields.clone()) {
            Err(why) if why.field != "base" => Err(file.locate(why)),
            _ => Ok((json!({ "id": id, "notes": file.notes }), Some(file.fields))),
        }
    }
}

/// The child's side.
pub(crate) fn serve() -> anyhow::Result<()> {
    let pool = child::confine(1, Memory::detect().for_message())?;
    child::lower(Resource::Cpu, MAX_PROCESSOR_SECONDS)?;
    let (mut line, mut bytes) = (String::new(), Vec::new());
    io::stdin().lock().read_line(&mut line)?;
    io::stdin().read_to_end(&mut bytes)?;
    let order: Order = serde_json::from_str(&line)?;
    let mut out = io::BufWriter::new(io::stdout());
    match pool.install(|| order.read(&bytes)) {
        Ok((answer, None)) => writeln!(out, "read\n{answer}")?,
        Ok((answer, Some(request))) => write!(out, "read\n{answer}\n{request}")?,
        Err(why) => write!(out, "refused\n{why}")?,
    }
    Ok(out.flush()?)
}
