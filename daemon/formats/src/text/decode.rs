//! Opening a file or standard input as text.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use packers::Invalid;

/// What to call a file in a message.
pub fn name(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".into()
    } else {
        path.display().to_string()
    }
}

/// The refusal of a file that cannot be read.
pub fn unreadable(path: &Path, why: impl std::fmt::Display) -> Invalid {
    Invalid::new(name(path), format!("cannot be read: {why}"))
}

fn open(path: &Path) -> Result<Box<dyn Read>, Invalid> {
    if path == Path::new("-") {
        return Ok(Box::new(std::io::stdin()));
    }
    Ok(Box::new(
        File::open(path).map_err(|why| unreadable(path, why))?,
    ))
}

/// Drops a byte-order mark, and turns the UTF-16 that one announces into UTF-8.
fn without_bom(bytes: impl Read) -> impl Read {
    DecodeReaderBytesBuilder::new()
        .utf8_passthru(true)
        .strip_bom(true)
        .build(bytes)
}

/// Knows UTF-16 by its byte-order mark, or by the zero byte of its first letter.
pub(crate) fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Streams a file that may be too large to hold.
pub fn stream(path: &Path) -> Result<Box<dyn BufRead>, Invalid> {
    Ok(Box::new(BufReader::new(without_bom(open(path)?))))
}

/// Reads a whole file of at most `limit` bytes.
pub fn read_bytes(path: &Path, limit: usize) -> Result<Vec<u8>, Invalid> {
    let mut bytes = Vec::new();
    open(path)?
        .take(limit as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|why| unreadable(path, why))?;
    if bytes.len() > limit {
        return Err(Invalid::new(
            name(path),
            format!("is over the limit of {} MiB", limit >> 20),
        ));
    }
    Ok(bytes)
}

/// Reads a whole file of at most `limit` bytes as [`unicode`].
pub fn read_unicode(path: &Path, limit: usize) -> Result<String, Invalid> {
    unicode(&read_bytes(path, limit)?, path)
}

/// Decodes a format that is Unicode by its standard, such as JSON or TOML.
pub fn unicode(bytes: &[u8], path: &Path) -> Result<String, Invalid> {
    let mut text = Vec::new();
    without_bom(bytes)
        .read_to_end(&mut text)
        .map_err(|why| unreadable(path, why))?;
    if text.iter().take(2).any(|&byte| byte == 0) {
        return Err(Invalid::new(
            name(path),
            "looks like UTF-16 without a byte-order mark; save it as UTF-8",
        ));
    }
    String::from_utf8(text).map_err(|why| {
        let valid = &why.as_bytes()[..why.utf8_error().valid_up_to()];
        let line = valid.iter().filter(|&&byte| byte == b'\n').count() + 1;
        Invalid::new(
            name(path),
            format!("line {line} is not UTF-8 text; save the file as UTF-8"),
        )
    })
}
