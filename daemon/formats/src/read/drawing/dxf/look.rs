//! An entity's colour and line type, which it may take from its layer or its block.

use super::entry::Entry;
use crate::figure::{Colour, Pen};

/// In micrometres. Every line type with gaps becomes this one.
const DASHES: [u32; 2] = [3000, 1500];

#[derive(Clone, Copy, Default)]
enum Source<T> {
    #[default]
    Layer,
    Block,
    Own(T),
}

impl<T: Copy> Source<T> {
    fn resolved(self, layer: Self, block: Self) -> Self {
        match self {
            Self::Layer => layer,
            Self::Block => block,
            own => own,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Look {
    /// With its number, unless it is a true colour.
    colour: Source<(Colour, Option<u8>)>,
    is_dashed: Source<bool>,
}

impl Look {
    pub(super) fn of(entry: &Entry) -> Self {
        let number = |code| entry.all(code).next()?.number().ok();
        // A layer that is off has its number negated.
        let colour = match (
            number(420),
            number(62).map(|index| u8::try_from(index.abs() as i64)),
        ) {
            (Some(packed), _) => {
                let [_, channels @ ..] = (packed as i64 as u32).to_be_bytes();
                Source::Own((Colour(channels), None))
            }
            (_, Some(Ok(0))) => Source::Block,
            (_, Some(Ok(index))) => Source::Own((Colour::of_index(index), Some(index))),
            _ => Source::Layer,
        };
        let kind = entry
            .all(6)
            .next()
            .map(|name| String::from_utf8_lossy(name.bytes()).to_uppercase());
        let is_dashed = match kind.as_deref() {
            None | Some("BYLAYER" | "") => Source::Layer,
            Some("BYBLOCK") => Source::Block,
            Some(kind) => {
                let words = [
                    "DASH", "DOT", "HIDDEN", "CENTER", "PHANTOM", "DIVIDE", "ISO", "CHAIN",
                ];
                Source::Own(words.iter().any(|word| kind.contains(word)))
            }
        };
        Self { colour, is_dashed }
    }

    pub(super) fn resolved(self, layer: Self, block: Self) -> Self {
        Self {
            colour: self.colour.resolved(layer.colour, block.colour),
            is_dashed: self.is_dashed.resolved(layer.is_dashed, block.is_dashed),
        }
    }

    pub(super) fn pen(self, layer: &str, is_filled: bool) -> Pen {
        let (colour, index) = match self.colour {
            Source::Own(own) => own,
            _ => (Colour::BLACK, Some(7)),
        };
        let is_dashed = matches!(self.is_dashed, Source::Own(true)) && !is_filled;
        Pen {
            layer: layer.into(),
            stroke: (!is_filled).then_some(colour),
            fill: is_filled.then_some(colour),
            index,
            dashes: if is_dashed { DASHES.into() } else { Vec::new() },
            ..Pen::default()
        }
    }
}
