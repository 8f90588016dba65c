//! One block's registers, read and written as the fields of messages.

use serde_json::{Map, Value};

use crate::map::{BLOCK, Kind, Register};
use crate::options::WordOrder;

pub(crate) struct Registers {
    pub(crate) words: [u16; BLOCK],
    pub(crate) order: WordOrder,
}

impl Registers {
    fn places(&self, at: usize) -> [usize; 2] {
        match self.order {
            WordOrder::HighFirst => [at, at + 1],
            WordOrder::LowFirst => [at + 1, at],
        }
    }

    fn long(&self, at: usize) -> u32 {
        let [high, low] = self.places(at).map(|place| u32::from(self.words[place]));
        high << 16 | low
    }

    /// A choice that is not listed stays a number, for the cell to refuse.
    pub(crate) fn read(&self, registers: &[Register]) -> Map<String, Value> {
        let value = |&Register { at, kind, .. }: &Register| match kind {
            Kind::Word | Kind::Own => self.words[at].into(),
            Kind::Scaled(1.0) => self.long(at).cast_signed().into(),
            Kind::Scaled(scale) => (f64::from(self.long(at).cast_signed()) / scale).into(),
            Kind::Name => self.long(at).into(),
            Kind::Choice(words) => {
                let word = words.get(usize::from(self.words[at]).wrapping_sub(1));
                word.map_or(self.words[at].into(), |&word| Value::from(word))
            }
        };
        registers
            .iter()
            .map(|it| (it.field.into(), value(it)))
            .collect()
    }

    /// A field that is missing, or has no number, is written as 0.
    pub(crate) fn write(&mut self, registers: &[Register], fields: &Value) {
        for &Register {
            at, field, kind, ..
        } in registers
        {
            let value = fields.pointer(&format!("/{field}")).unwrap_or(&Value::Null);
            let number = match (kind, value) {
                (Kind::Choice(words), _) => words
                    .iter()
                    .position(|word| value == word)
                    .map_or(0, |it| it as i64 + 1),
                (Kind::Name, Value::String(name)) => name.parse::<u32>().map_or(0, Into::into),
                (_, Value::String(text)) => (!text.is_empty()).into(),
                (_, Value::Bool(flag)) => (*flag).into(),
                (Kind::Scaled(scale), _) => (value.as_f64().unwrap_or(0.0) * scale).round() as i64,
                _ => value.as_i64().unwrap_or(0),
            };
            if kind.words() == 2 {
                // Counters wrap, as a PLC's do. No length comes near the end.
                let [high, low] = self.places(at);
                (self.words[high], self.words[low]) = ((number >> 16) as u16, number as u16);
            } else {
                self.words[at] = number.clamp(0, u16::MAX.into()) as u16;
            }
        }
    }
}
