//! Reading an export, or a capture from `mosquitto_sub -v` or `-F %j`.

use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};

use packers::Invalid;
use serde::de::IgnoredAny;

use crate::store::journal::{Entry, Kind, Line};
use formats::text::decode;

/// Above the largest message with every byte escaped.
const MAX_LINE_BYTES: u64 = 8 * plant::MAX_MESSAGE_BYTES as u64;
/// How a comment begins, and the fence around a log that was pasted from Markdown.
const REMARKS: [&[u8]; 3] = [b"#", b"//", b"```"];

/// Gives each entry with its line number.
pub(super) struct LogReader {
    path: PathBuf,
    source: Box<dyn BufRead>,
    /// `PREFIX/`
    root: String,
    line: u64,
    /// A line that was read to see whether it continues the one before.
    unread: Option<Vec<u8>>,
    /// Whether the lines are JSON, which the first one decides.
    json: Option<bool>,
    at: i64,
}

impl LogReader {
    pub(super) fn open(path: &Path, prefix: &str) -> Result<Self, Invalid> {
        let (source, root) = (decode::stream(path)?, format!("{prefix}/"));
        Ok(Self {
            path: path.into(),
            source,
            root,
            line: 0,
            unread: None,
            json: None,
            at: 0,
        })
    }

    fn refuse(&self, cause: impl ToString) -> Invalid {
        Invalid::new(
            format!("{} line {}", decode::name(&self.path), self.line),
            cause.to_string(),
        )
    }

    fn next_line(&mut self) -> Result<Option<Vec<u8>>, Invalid> {
        if self.unread.is_some() {
            return Ok(self.unread.take());
        }
        loop {
            let mut line = Vec::new();
            let read = read_line(&mut (&mut self.source).take(MAX_LINE_BYTES), &mut line);
            self.line += 1;
            match read.map_err(|why| decode::unreadable(&self.path, why))? as u64 {
                0 => return Ok(None),
                MAX_LINE_BYTES => {
                    return Err(
                        self.refuse(format!("is over the limit of {} MiB", MAX_LINE_BYTES >> 20))
                    );
                }
                _ if self.line == 1 && line.iter().take(2).any(|&byte| byte == 0) => {
                    return Err(self
                        .refuse("looks like UTF-16 without a byte-order mark; save it as UTF-8"));
                }
                _ if line.trim_ascii().is_empty() => {}
                _ => return Ok(Some(line.trim_ascii().into())),
            }
        }
    }

    /// Whether a captured message went into packd or came out of it; neither if it is not packd's.
    fn direction(&self, topic: &str) -> Option<Kind> {
        let leaf = topic.strip_prefix(&self.root)?.split('/').nth(1)?;
        Some(if leaf == "in" { Kind::In } else { Kind::Out })
    }

    fn json_entry(&self, text: &[u8]) -> Result<Option<Entry>, Invalid> {
        let line: Line = serde_json::from_slice(text).map_err(|why| {
            let cause = why.to_string();
            let cause = cause.split(" at line ").next().unwrap_or_default();
            self.refuse(format!(
                "is not a log entry: {cause} at column {}",
                why.column()
            ))
        })?;
        let kind = line
            .kind
            .or_else(|| self.direction(&line.topic))
            .filter(|_| !line.is_retained());
        kind.map(|kind| {
            line.into_entry(kind, self.at)
                .map_err(|why| self.refuse(why))
        })
        .transpose()
    }

    /// `TOPIC PAYLOAD`, where a payload with line breaks runs on until the next of packd's topics.
    fn plain_entry(&mut self, text: &[u8]) -> Result<Option<Entry>, Invalid> {
        let (topic, payload) = text.split_at(
            text.iter()
                .position(|&byte| byte == b' ')
                .unwrap_or(text.len()),
        );
        let topic = String::from_utf8_lossy(topic).into_owned();
        let Some(kind) = self.direction(&topic) else {
            return Ok(None);
        };
        let mut payload = match payload.trim_ascii_start() {
            b"(null)" => Vec::new(),
            payload => payload.to_vec(),
        };
        if serde_json::from_slice::<IgnoredAny>(&payload).is_err_and(|why| why.is_eof())
            && !payload.is_empty()
        {
            while let Some(more) = self.next_line()? {
                if more.starts_with(self.root.as_bytes()) || payload.len() as u64 > MAX_LINE_BYTES {
                    self.unread = Some(more);
                    break;
                }
                payload.push(b'\n');
                payload.extend(more);
            }
        }
        Ok(Some(Entry::new(self.at, kind, topic, &payload)))
    }

    fn next_entry(&mut self) -> Result<Option<(u64, Entry)>, Invalid> {
        while let Some(text) = self.next_line()? {
            let line = self.line;
            if REMARKS.iter().any(|mark| text.starts_with(mark)) {
                continue;
            }
            if self.json.is_none() && text.starts_with(b"[") {
                return Err(self.refuse(
                    "begins a JSON list; a log has one object a line, as `jq -c '.[]'` makes of it",
                ));
            }
            let json = *self.json.get_or_insert(text.starts_with(b"{"));
            if let Some(entry) = if json {
                self.json_entry(&text)?
            } else {
                self.plain_entry(&text)?
            } {
                self.at = entry.at;
                return Ok(Some((line, entry)));
            }
        }
        Ok(None)
    }
}

/// Reads up to and with a line's end, which is LF, CR LF or CR.
fn read_line(source: &mut impl BufRead, line: &mut Vec<u8>) -> std::io::Result<usize> {
    loop {
        let buffer = source.fill_buf()?;
        let end = buffer.iter().position(|byte| b"\r\n".contains(byte));
        let taken = end.map_or(buffer.len(), |end| end + 1);
        line.extend(&buffer[..taken]);
        source.consume(taken);
        if line.ends_with(b"\r") && source.fill_buf()?.starts_with(b"\n") {
            line.push(b'\n');
            source.consume(1);
        }
        if end.is_some() || taken == 0 {
            return Ok(line.len());
        }
    }
}

impl Iterator for LogReader {
    type Item = Result<(u64, Entry), Invalid>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_entry().transpose()
    }
}
