//! How far a cell's handshakes have come. It is stored with every message that moves it on.

use std::collections::{BTreeMap, VecDeque};

use serde::{Deserialize, Serialize};

use crate::writes::Mask;

/// So that ten times a number, and a digit, fit a signed register.
const LAST_NUMBER: u16 = 3000;
/// How many commands back a late answer is still passed on.
const REMEMBERED: usize = 8;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Progress {
    /// By source.
    pub(crate) events: BTreeMap<String, Taken>,
    /// By device.
    pub(crate) commands: BTreeMap<String, Commands>,
    /// Each signal as the cell was last told it.
    pub(crate) signals: BTreeMap<String, bool>,
    /// The registers that the PLC writes.
    pub(crate) inputs: Vec<u16>,
    /// For each row, those of them that it writes again and again.
    pub(crate) repeated: Vec<Mask>,
    /// The clients have written for long enough to show which those are.
    pub(crate) knows_writers: bool,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Taken {
    /// The event's registers, from its number to its number again.
    pub(crate) words: Vec<u16>,
    pub(crate) result: u16,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Commands {
    /// Numbers and ids, newest first.
    shown: VecDeque<(u16, String)>,
    /// The last that was passed on.
    pub(crate) answer: u16,
}

impl Taken {
    pub(crate) fn number(&self) -> u16 {
        self.words.first().copied().unwrap_or(0)
    }
}

impl Commands {
    pub(crate) const fn new() -> Self {
        Self {
            shown: VecDeque::new(),
            answer: 0,
        }
    }

    pub(crate) fn latest(&self) -> u16 {
        self.shown.front().map_or(0, |(number, _)| *number)
    }

    pub(crate) fn number_of(&self, id: &str) -> Option<u16> {
        self.shown.iter().find(|it| it.1 == id).map(|it| it.0)
    }

    pub(crate) fn id_of(&self, number: u16) -> Option<&str> {
        self.shown.iter().find(|it| it.0 == number).map(|it| &*it.1)
    }

    /// Gives a command the next number after `skip` others, but never one that the PLC has just answered.
    pub(crate) fn add(&mut self, id: &str, skip: u16, answered: u16) {
        let start = self.latest() + skip % LAST_NUMBER;
        let mut numbers = (start..).map(|before| before % LAST_NUMBER + 1);
        let is_free = |&number: &u16| {
            ![answered, self.answer / 10].contains(&number) && self.id_of(number).is_none()
        };
        let number = numbers.find(is_free).unwrap_or(1);
        self.shown.push_front((number, id.into()));
        self.shown.truncate(REMEMBERED);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_wrap_and_pass_over_zero_and_a_standing_answer() {
        let mut commands = Commands::new();
        let numbers = [("a", 2998), ("b", 0), ("c", 0), ("d", 0), ("e", 2995)].map(|(id, skip)| {
            commands.add(id, skip, 2);
            commands.latest()
        });
        assert_eq!(numbers, [2999, 3000, 1, 3, 4]);
        assert_eq!(
            (commands.id_of(3000), commands.number_of("c")),
            (Some("b"), Some(1))
        );
    }
}
