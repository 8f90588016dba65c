//! An SVG's bytes as an XML tree, within limits.

use encoding_rs::{Encoding, UTF_8};
use packers::Invalid;
use roxmltree::{Document, ParsingOptions};

use crate::read::drawing::sketch::{MAX_DEPTH, MAX_ELEMENTS};
use crate::text::decode;

/// The most text that a file's own entities may stand for.
const MAX_EXPANDED_BYTES: usize = 128 << 20;
/// The parser looks through all entities at each use of one, and compares each attribute with the others.
const MAX_ENTITIES: usize = 1000;
const MAX_ATTRIBUTES: usize = 256;

fn refuse(cause: impl Into<String>) -> Invalid {
    Invalid::new("SVG", cause)
}

pub(super) fn decode(bytes: &[u8]) -> Result<String, Invalid> {
    let declared = || {
        let top = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
        let (_, rest) = top.split_once("?>")?.0.split_once("encoding")?;
        Encoding::for_label(rest.split(['"', '\'']).nth(1)?.as_bytes())
            .map(Encoding::output_encoding)
    };
    let encoding = decode::utf16(bytes).or_else(declared).unwrap_or(UTF_8);
    // A byte-order mark overrules the declaration.
    match encoding.decode(bytes) {
        (text, _, false) => Ok(text
            .trim_matches(|c: char| c.is_whitespace() || c == '\0' || c == '\x1A')
            .into()),
        (_, used, true) => Err(refuse(format!(
            "is not valid {}; save it as UTF-8",
            used.name()
        ))),
    }
}

pub(super) fn parse(text: &str) -> Result<Document<'_>, Invalid> {
    check_entities(text)?;
    check_tags(text)?;
    // Illustrator declares its namespaces and styles as entities. White space counts as nodes.
    let options = ParsingOptions {
        allow_dtd: true,
        nodes_limit: 2 * MAX_ELEMENTS as u32,
        ..ParsingOptions::default()
    };
    Document::parse_with_options(text, options).map_err(|why| match why {
        roxmltree::Error::NodesLimitReached => {
            refuse(format!("is past the limit of {MAX_ELEMENTS} elements"))
        }
        why => refuse(format!("is not well-formed XML: {why}")),
    })
}

fn check_entities(text: &str) -> Result<(), Invalid> {
    if text.matches("<!ENTITY").count() > MAX_ENTITIES {
        return Err(refuse(format!(
            "is past the limit of {MAX_ENTITIES} entities"
        )));
    }
    let mut longest = 0;
    for declaration in text.split("<!ENTITY").skip(1) {
        let quoted = declaration.trim_start_matches(|c| c != '"' && c != '\'');
        let value = quoted
            .chars()
            .next()
            .and_then(|quote| Some(quoted[1..].split_once(quote)?.0));
        match value {
            Some(plain) if !plain.contains(['<', '&']) => longest = longest.max(plain.len()),
            _ => {
                return Err(refuse(
                    "declares an entity that holds markup or other entities",
                ));
            }
        }
    }
    match longest.saturating_mul(text.matches('&').count()) <= MAX_EXPANDED_BYTES {
        true => Ok(()),
        false => Err(refuse(format!(
            "has entities that expand past the limit of {} MiB",
            MAX_EXPANDED_BYTES >> 20
        ))),
    }
}

/// The parser recurses, so the depth is counted before it starts.
fn check_tags(mut text: &str) -> Result<(), Invalid> {
    let mut depth = 0usize;
    while let Some((_, tag)) = text.split_once('<') {
        let past = |end: &str| tag.split_once(end).map_or("", |(_, rest)| rest);
        text = match tag.as_bytes() {
            [b'!', b'-', b'-', ..] => past("-->"),
            [b'!', b'[', ..] => past("]]>"),
            [b'?', ..] => past("?>"),
            [b'!', ..] => tag,
            [b'/', ..] => {
                depth = depth.saturating_sub(1);
                tag
            }
            _ => {
                let (mut quote, mut attributes) = (None, 0);
                let closes = |c: char| {
                    if quote.is_none_or(|open| open == c) && (c == '"' || c == '\'') {
                        quote = quote.xor(Some(c));
                    }
                    attributes += usize::from(c == '=' && quote.is_none());
                    c == '>' && quote.is_none()
                };
                let (inside, rest) = tag.split_once(closes).unwrap_or_default();
                if attributes > MAX_ATTRIBUTES {
                    return Err(refuse(format!(
                        "has an element past the limit of {MAX_ATTRIBUTES} attributes"
                    )));
                }
                depth += usize::from(!inside.ends_with('/'));
                rest
            }
        };
        if depth > MAX_DEPTH {
            return Err(refuse(format!(
                "is nested past the limit of {MAX_DEPTH} levels"
            )));
        }
    }
    Ok(())
}
