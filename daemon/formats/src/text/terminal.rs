//! Users' text in messages, where it must not steer a terminal or pass for another line.

use packers::Invalid;

use crate::text::markup::shorten;

/// Messages quote what was read, which may be megabytes long.
const MAX_CHARS: usize = 2000;

/// Whether it ends a line, begins a terminal's command, or turns the text around it.
pub(crate) fn steers(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// On one line, with such characters spelt out as `\n` or `\u{1b}`.
pub fn printable(text: &str) -> String {
    let mut printed = String::new();
    for c in shorten(text, MAX_CHARS).chars() {
        match steers(c) {
            true => printed.extend(c.escape_default()),
            false => printed.push(c),
        }
    }
    printed
}

/// The same for both parts of a refusal.
pub fn printable_refusal(why: Invalid) -> Invalid {
    Invalid::new(printable(&why.field), printable(&why.cause))
}
