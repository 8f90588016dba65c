//! Answers `in/result` from the database, on a thread of its own so that the line never waits for it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use plant::{CellSettings, ErrorCode, parse_object, read_fields};
use tokio::sync::mpsc;
use tokio::time::{sleep, timeout};

use super::requester::Requester;
use crate::config::Config;
use crate::mqtt::Publication;
use crate::process::memory::Memory;
use crate::process::priority;
use crate::store::Reader;
use crate::store::journal::Entry;
use crate::store::result_part::{ANSWER_LEAF, Part, PartRequest};

const MAX_WAITING: usize = 64;
const MAX_REQUEST_BYTES: usize = 4096;
/// Commands share the link to the broker with the parts.
const BYTES_PER_SECOND: f64 = 2e6;
/// SQLite reads a result whole, so the last one is kept this long for its next part.
const KEEP_RESULT_FOR: Duration = Duration::from_secs(10);
/// How many copies of a result exist while it is read.
const READING_COPIES: u64 = 3;

struct Question {
    cell: String,
    requester: Requester,
    request: PartRequest,
    /// Whether other daemons hear it too, and may have the job.
    others_hear: bool,
}

pub(super) struct Results {
    prefix: String,
    node: String,
    /// The job cells, and whether each is shared.
    cells: BTreeMap<String, bool>,
    questions: mpsc::Sender<Question>,
    answers: mpsc::Receiver<Vec<Publication>>,
}

impl Results {
    pub(super) fn start(config: &Config, memory: Memory) -> std::io::Result<Self> {
        let ((questions, asked), (answered, answers)) =
            (mpsc::channel(MAX_WAITING), mpsc::channel(1));
        let lookup = Lookup {
            db: config.db.clone(),
            node: config.name.clone(),
            max_result_bytes: memory.for_message() / READING_COPIES,
            reader: None,
            kept: None,
        };
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_time()
            .build()?;
        std::thread::Builder::new()
            .name("results".into())
            .spawn(move || {
                priority::give_way(priority::WEB);
                runtime.block_on(lookup.serve(asked, answered));
            })?;
        let cells = config
            .plant
            .cells
            .iter()
            .filter(|(_, cell)| matches!(cell, CellSettings::Jobs(_)));
        Ok(Self {
            prefix: config.plant.prefix.clone(),
            node: config.name.clone(),
            cells: cells
                .map(|(name, cell)| (name.clone(), cell.is_shared()))
                .collect(),
            questions,
            answers,
        })
    }

    /// Takes a request, and returns what is to be published at once. Nothing if `cell` has no jobs.
    pub(super) fn ask(&self, cell: &str, entry: &Entry) -> Option<Vec<Publication>> {
        let shared = *self.cells.get(cell)?;
        let requester = Requester::of(entry, &self.prefix, cell);
        let request = match read(entry, &requester) {
            Ok(request) => request,
            Err((code, why)) => return Some(requester.refuse(code, &why)),
        };
        if let Some(node) = request.node.as_ref().filter(|node| **node != self.node) {
            let why = format!("node: the cell is served by `{}`, not `{node}`", self.node);
            return Some(if shared {
                Vec::new()
            } else {
                requester.refuse(ErrorCode::Invalid, &why)
            });
        }
        let asked = self.questions.try_send(Question {
            cell: cell.into(),
            requester,
            others_hear: shared && request.node.is_none(),
            request,
        });
        Some(asked.err().map_or_else(Vec::new, |full| {
            let why = format!("result: {MAX_WAITING} requests are already waiting");
            full.into_inner().requester.refuse(ErrorCode::Busy, &why)
        }))
    }

    pub(super) async fn next(&mut self) -> Option<Vec<Publication>> {
        self.answers.recv().await
    }
}

/// An error is its code and message.
fn read(entry: &Entry, requester: &Requester) -> Result<PartRequest, (ErrorCode, String)> {
    if let Some(why) = &requester.bad_reply_to {
        return Err((ErrorCode::Invalid, why.clone()));
    }
    if entry.oversize.is_some() || entry.payload.len() > MAX_REQUEST_BYTES {
        return Err((
            ErrorCode::TooLarge,
            format!("payload: is over the limit of {MAX_REQUEST_BYTES} bytes"),
        ));
    }
    let fields =
        parse_object(&entry.payload).map_err(|why| (ErrorCode::Malformed, why.to_string()))?;
    let request = read_fields(&fields).and_then(PartRequest::validated);
    request.map_err(|why| (ErrorCode::Invalid, why.to_string()))
}

struct Lookup {
    db: PathBuf,
    node: String,
    max_result_bytes: u64,
    reader: Option<Reader>,
    /// A result, with its cell and its job's number.
    kept: Option<((String, i64), String)>,
}

impl Lookup {
    async fn serve(
        mut self,
        mut asked: mpsc::Receiver<Question>,
        answered: mpsc::Sender<Vec<Publication>>,
    ) {
        loop {
            let question = match timeout(KEEP_RESULT_FOR, asked.recv()).await {
                Ok(Some(question)) => question,
                Ok(None) => return,
                Err(_) => {
                    (self.reader, self.kept) = (None, None);
                    continue;
                }
            };
            let publications = self.answer(&question).await.unwrap_or_else(|why| {
                question
                    .requester
                    .refuse(ErrorCode::Busy, &format!("result: cannot be read: {why}"))
            });
            let bytes: usize = publications.iter().map(|sent| sent.payload.len()).sum();
            let _ = answered.send(publications).await;
            sleep(Duration::from_secs_f64(bytes as f64 / BYTES_PER_SECOND)).await;
        }
    }

    async fn answer(&mut self, question: &Question) -> anyhow::Result<Vec<Publication>> {
        let Question {
            cell,
            requester,
            request,
            others_hear,
        } = question;
        let reader = match &mut self.reader {
            Some(reader) => reader,
            none => none.insert(Reader::open(&self.db).await?),
        };
        let Some(job) = reader
            .job_outcome(cell, request.name(), request.number)
            .await?
        else {
            let why = format!("job: `{}` is not in the database", request.name());
            return Ok(if *others_hear {
                Vec::new()
            } else {
                requester.refuse(ErrorCode::UnknownJob, &why)
            });
        };
        if let Some(bytes) = job
            .result_bytes
            .filter(|&bytes| bytes as u64 > self.max_result_bytes)
        {
            let why = format!(
                "result: the daemon lacks the memory to read its {bytes} bytes; use `packd jobs`"
            );
            return Ok(requester.refuse(ErrorCode::TooLarge, &why));
        }
        let key = (cell.clone(), job.number);
        self.kept.take_if(|(kept, _)| *kept != key);
        if self.kept.is_none() && job.result_bytes.is_some() {
            self.kept = Some((key, reader.job_result(cell, job.number).await?));
        }
        let result = self.kept.as_ref().map(|(_, result)| result.as_str());
        Ok(
            match Part::cut(request, requester.id.as_ref(), &self.node, &job, result) {
                Ok(part) => [requester.answer(ANSWER_LEAF, part)]
                    .into_iter()
                    .chain(requester.receipt())
                    .collect(),
                Err(why) => requester.refuse(ErrorCode::Invalid, &why.to_string()),
            },
        )
    }
}
