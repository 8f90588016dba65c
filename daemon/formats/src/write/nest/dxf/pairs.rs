//! A DXF's text, as group codes and their values.

use std::fmt::{Display, Write};

use crate::contour::Point;
use crate::write::nest::drawing::number;

#[derive(Default)]
pub(super) struct Pairs(pub(super) String);

impl Pairs {
    /// Codes and values parted by spaces. None of them may be a user's text.
    pub(super) fn words(&mut self, words: &str) {
        self.0
            .extend(words.split_whitespace().flat_map(|word| [word, "\r\n"]));
    }

    pub(super) fn pair(&mut self, code: u16, value: impl Display) {
        let _ = write!(self.0, "{code}\r\n{value}\r\n");
    }

    pub(super) fn point(&mut self, code: u16, [x, y]: Point) {
        self.pair(code, number(x));
        self.pair(code + 10, number(y));
    }

    /// A user's text, on one line and with nothing in it that a reader would take for a command.
    pub(super) fn text(&mut self, code: u16, text: &str) {
        let mut plain = String::new();
        for letter in text.chars() {
            let _ = match letter {
                _ if letter.is_control() => write!(plain, " "),
                '%' if text.contains("%%") => write!(plain, "%%%"),
                '^' => write!(plain, "^ "),
                '\\' if !text.contains('+') => write!(plain, "\\"),
                ' '..='~' if letter != '\\' => write!(plain, "{letter}"),
                '\u{10000}'.. => write!(plain, "?"),
                _ => write!(plain, "\\U+{:04X}", u32::from(letter)),
            };
        }
        self.pair(code, plain);
    }
}
