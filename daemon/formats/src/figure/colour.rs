//! Colours, as SVG names them and as DXF numbers them.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Red, green and blue. It is written as `#rrggbb`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Colour(pub(crate) [u8; 3]);

impl Colour {
    pub(crate) const BLACK: Self = Self([0; 3]);

    /// One of AutoCAD's 255. Number 7 is black on paper.
    pub(crate) fn of_index(index: u8) -> Self {
        let (hue, value, floor) = match index {
            0 | 7 => return Self::BLACK,
            8 => return Self([128; 3]),
            9 => return Self([192; 3]),
            250.. => return Self([[51, 91, 132, 173, 214, 255][usize::from(index - 250)]; 3]),
            1..=6 => (f64::from(index - 1), 255.0, 0.0),
            _ => (
                f64::from(index / 10 - 1) / 4.0,
                [255.0, 204.0, 153.0, 127.0, 76.0][usize::from(index % 10 / 2)],
                f64::from(index % 2) / 2.0,
            ),
        };
        Self([5.0, 3.0, 1.0].map(|phase: f64| {
            let sixth = (phase + hue) % 6.0;
            let share = 1.0 - sixth.min(4.0 - sixth).clamp(0.0, 1.0);
            (value * (floor + (1.0 - floor) * share)) as u8
        }))
    }

    pub(crate) fn nearest_index(self) -> u8 {
        let indices = 1..=u8::MAX;
        (indices.min_by_key(|&index| self.difference(Self::of_index(index)))).unwrap_or(7)
    }

    fn difference(self, other: Self) -> u32 {
        let channels = self.0.into_iter().zip(other.0);
        channels.map(|(a, b)| u32::from(a.abs_diff(b))).sum()
    }

    /// The same for colours that differ only by a program's rounding.
    pub(crate) fn rounded(self) -> Self {
        Self(
            self.0
                .map(|channel| ((u16::from(channel) + 8) / 17 * 17) as u8),
        )
    }

    pub(crate) fn is_white(self) -> bool {
        self.0.iter().all(|&channel| channel >= 240)
    }

    pub(crate) fn is_blue(self) -> bool {
        self.0[0] <= 60 && self.0[1] <= 60 && self.0[2] >= 200
    }

    pub(crate) fn is_red(self) -> bool {
        self.0[0] >= 200 && self.0[1] <= 60 && self.0[2] <= 60
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "#{}", hex::encode(self.0))
    }
}

impl From<Colour> for String {
    fn from(colour: Colour) -> Self {
        colour.to_string()
    }
}

impl TryFrom<String> for Colour {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let colour: svgtypes::Color =
            (text.parse()).map_err(|_| format!("`{text:.40}` is not a colour"))?;
        Ok(Self([colour.red, colour.green, colour.blue]))
    }
}
