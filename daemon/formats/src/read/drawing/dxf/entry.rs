//! A DXF's pairs from one code 0 to the next: an entity, a table's entry, or a section's start or end.

use encoding_rs::Encoding;

use super::pairs::{Pairs, Value};
use crate::contour::Point;

/// Room for a polyline or spline of as many pieces as a drawing may have.
const MAX_VALUES: usize = 8_000_000;
/// AutoCAD's own limit.
const MAX_NAME_CHARS: usize = 255;

pub(super) struct Entry<'a> {
    pub(super) kind: &'a [u8],
    /// Where it begins in the file.
    pub(super) place: String,
    pub(super) pairs: Vec<(u16, Value<'a>)>,
}

pub(super) struct Entries<'a> {
    pairs: Pairs<'a>,
    next_kind: &'a [u8],
}

impl<'a> Entries<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self {
            pairs: Pairs::new(bytes),
            next_kind: b"",
        }
    }

    /// The next one, until the mark of the file's end.
    pub(super) fn read(&mut self) -> Result<Option<Entry<'a>>, String> {
        // Padding may follow it on its line.
        if self.next_kind.starts_with(b"EOF") {
            return Ok(None);
        }
        let mut entry = Entry {
            kind: self.next_kind,
            place: self.pairs.place(),
            pairs: Vec::new(),
        };
        while entry.pairs.len() <= MAX_VALUES {
            match self.pairs.read()? {
                (0, kind) => {
                    self.next_kind = kind.bytes();
                    return Ok(Some(entry));
                }
                pair => entry.pairs.push(pair),
            }
        }
        Err(format!(
            "{}: is past the limit of {MAX_VALUES} values in an entity",
            entry.place
        ))
    }
}

impl<'a> Entry<'a> {
    pub(super) fn all(&self, code: u16) -> impl Iterator<Item = Value<'a>> {
        self.pairs
            .iter()
            .filter(move |pair| pair.0 == code)
            .map(|pair| pair.1)
    }

    pub(super) fn number(&self, code: u16, default: f64) -> Result<f64, String> {
        self.all(code).next().map_or(Ok(default), Value::number)
    }

    pub(super) fn numbers(&self, code: u16) -> Result<Vec<f64>, String> {
        self.all(code).map(Value::number).collect()
    }

    /// The point whose x has this code.
    pub(super) fn point(&self, code: u16) -> Result<Point, String> {
        Ok([self.number(code, 0.0)?, self.number(code + 10, 0.0)?])
    }

    /// Whether any of these bits is set in its flags.
    pub(super) fn has_flag(&self, bits: i32) -> Result<bool, String> {
        Ok(self.number(70, 0.0)? as i32 & bits != 0)
    }

    /// In the header, the value of a variable such as `$INSUNITS`.
    pub(super) fn variable(&self, name: &str) -> Option<Value<'a>> {
        let named = self
            .pairs
            .iter()
            .position(|&(code, value)| code == 9 && value.bytes() == name.as_bytes());
        Some(self.pairs.get(named? + 1)?.1)
    }

    pub(super) fn name(&self, code: u16, code_page: &'static Encoding) -> Option<String> {
        let name = decode(self.all(code).next()?.bytes(), code_page);
        Some(name.chars().take(MAX_NAME_CHARS).collect())
    }
}

/// Names are UTF-8 since R2007. Before, they are in the code page, with `\U+00FC` for what that lacks.
pub(super) fn decode(bytes: &[u8], code_page: &'static Encoding) -> String {
    let text = std::str::from_utf8(bytes).map_or_else(|_| code_page.decode(bytes).0, Into::into);
    let mut pieces = text.split("\\U+");
    let mut name = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let escaped = piece.split_at_checked(4).and_then(|(digits, rest)| {
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest))
        });
        name += &escaped.map_or_else(|| format!("\\U+{piece}"), |(c, rest)| format!("{c}{rest}"));
    }
    name
}
