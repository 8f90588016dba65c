//! All that was drawn for a part, as its `figures` in a request carry it from a drawing to the layout.

mod colour;

use serde::{Deserialize, Serialize};

pub(crate) use colour::Colour;

use crate::contour::{Affine, Curve, Point, transform};

/// The layers on which packd draws the sheets and the parts' labels. They are not read back.
pub(crate) const SHEET_LAYER: &str = "packd-sheet";
pub(crate) const LABEL_LAYER: &str = "packd-labels";
/// The height of a capital letter, by which DXF sizes text, as a share of the font size.
pub(crate) const CAPITAL_HEIGHT: f64 = 0.72;
/// The usual width of a letter, likewise.
pub(crate) const LETTER_WIDTH: f64 = 0.55;

/// How something was drawn.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Pen {
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(crate) layer: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) stroke: Option<Colour>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) fill: Option<Colour>,
    /// Whether the fill follows SVG's rule `nonzero`, and not `evenodd`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) nonzero: bool,
    /// The colour's number, if a DXF gave one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) index: Option<u8>,
    /// In micrometres, as are the dashes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) width: Option<u32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) dashes: Vec<u32>,
}

impl Pen {
    pub(crate) fn colour(&self) -> Colour {
        self.stroke.or(self.fill).unwrap_or(Colour::BLACK)
    }

    /// Whether it paints an area and no line.
    pub(crate) fn only_fills(&self) -> bool {
        self.stroke.is_none() && self.fill.is_some()
    }
}

/// In the order of cutting: a part is worked on while the sheet still holds it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Purpose {
    Mark,
    Hole,
    Outline,
}

/// One line of text.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Text {
    pub(crate) text: String,
    /// From its own axes, in which the font size is 1 and the baseline is the x axis.
    pub(crate) place: Affine,
    /// The share of its length that lies before the origin: 0, 0.5 or 1.
    #[serde(default)]
    pub(crate) anchor: f64,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) font: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) bold: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) italic: bool,
}

impl Text {
    pub(crate) fn plain(text: String, place: Affine, anchor: f64) -> Self {
        Self {
            text,
            place,
            anchor,
            font: String::new(),
            bold: false,
            italic: false,
        }
    }

    /// The line through the middle of its letters. The length is a guess, as no font is at hand.
    pub(crate) fn midline(&self) -> [Point; 2] {
        let length = self.text.chars().count() as f64 * LETTER_WIDTH;
        [0.0, 1.0]
            .map(|end| (self.place).apply([(end - self.anchor) * length, CAPITAL_HEIGHT / 2.0]))
    }
}

/// What one pen drew for one purpose. The paths of a pen that fills are one shape.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Figure {
    pub(crate) purpose: Purpose,
    #[serde(default)]
    pub(crate) pen: Pen,
    /// A closed outline or hole has the part on its left.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) paths: Vec<Vec<Curve>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) texts: Vec<Text>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) points: Vec<Point>,
}

impl Figure {
    pub(crate) fn new(purpose: Purpose, pen: Pen, paths: Vec<Vec<Curve>>) -> Self {
        Self {
            purpose,
            pen,
            paths,
            texts: Vec::new(),
            points: Vec::new(),
        }
    }

    pub(crate) fn transform(&mut self, place: Affine) {
        for path in &mut self.paths {
            transform(path, place);
            if place.determinant() < 0.0 {
                crate::contour::reverse(path);
            }
        }
        for text in &mut self.texts {
            if place.determinant() < 0.0 {
                // On a mirrored part it still reads forwards, in the same spot.
                text.place = Affine::scale(-1.0, 1.0).then(text.place);
                text.anchor = 1.0 - text.anchor;
            }
            text.place = text.place.then(place);
        }
        for point in &mut self.points {
            *point = place.apply(*point);
        }
    }
}
