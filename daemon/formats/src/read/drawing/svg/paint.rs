//! The paint and the font that an element has, or takes from those around it.

use std::rc::Rc;

use roxmltree::Node;
use svgtypes::{Length, LengthListParser, LengthUnit};

use super::style::Styles;
use super::viewport::in_user_units;
use crate::contour::Affine;
use crate::figure::{Colour, Pen};
use crate::text::markup::shorten;

/// Fainter paint than this was not meant to be seen.
const FAINTEST: f64 = 0.05;
const MAX_DASHES: usize = 8;
const MAX_FONT_CHARS: usize = 80;

/// A colour, or none, and its opacity.
type Ink = (Option<Colour>, f64);

#[derive(Clone)]
pub(super) struct Paint {
    stroke: Ink,
    fill: Ink,
    has_own_fill: bool,
    current: Colour,
    opacity: f64,
    nonzero: bool,
    width: f64,
    /// Whether the width is in pixels, whatever the scale.
    keeps_width: bool,
    dashes: Vec<f64>,
    pub(super) font: Font,
}

#[derive(Clone)]
pub(super) struct Font {
    pub(super) size: f64,
    pub(super) family: Rc<str>,
    pub(super) bold: bool,
    pub(super) italic: bool,
    pub(super) anchor: f64,
    /// How far the baseline lies below the text's place, in font sizes.
    pub(super) drop: f64,
}

impl Default for Paint {
    fn default() -> Self {
        Self {
            stroke: (None, 1.0),
            fill: (Some(Colour::BLACK), 1.0),
            has_own_fill: false,
            current: Colour::BLACK,
            opacity: 1.0,
            nonzero: true,
            width: 1.0,
            keeps_width: false,
            dashes: Vec::new(),
            font: Font {
                size: 16.0,
                family: "".into(),
                bold: false,
                italic: false,
                anchor: 0.0,
                drop: 0.0,
            },
        }
    }
}

impl Paint {
    /// A value that cannot be read is passed over, as a browser does.
    pub(super) fn within(&self, node: Node, styles: &Styles) -> Self {
        let get = |property| styles.get(node, property);
        let number = |property, whole| self.font.length(get(property)?.parse().ok()?, whole);
        let current = get("color").and_then(|text| text.to_owned().try_into().ok());
        let current = current.unwrap_or(self.current);
        let ink = |paint, opacity, (colour, share): Ink| {
            let own = get(paint).and_then(|text| colour_of(text, current));
            (own.unwrap_or(colour), number(opacity, 1.0).unwrap_or(share))
        };
        let dashes = |text| {
            let lengths = LengthListParser::from(text)
                .map_while(Result::ok)
                .take(MAX_DASHES);
            lengths
                .filter_map(|length| in_user_units(length, 0.0))
                .collect()
        };
        Self {
            stroke: ink("stroke", "stroke-opacity", self.stroke),
            fill: ink("fill", "fill-opacity", self.fill),
            has_own_fill: self.has_own_fill || get("fill").is_some(),
            current,
            opacity: self.opacity * number("opacity", 1.0).unwrap_or(1.0),
            nonzero: get("fill-rule").map_or(self.nonzero, |rule| rule != "evenodd"),
            width: number("stroke-width", 0.0).unwrap_or(self.width),
            keeps_width: get("vector-effect") == Some("non-scaling-stroke"),
            dashes: get("stroke-dasharray").map_or_else(|| self.dashes.clone(), dashes),
            font: self.font.within(node, styles),
        }
    }

    pub(super) fn has_own_fill(&self) -> bool {
        self.has_own_fill
    }

    /// `place` maps its units to millimetres. A pen that leaves no trace has no colour and a width of 0.
    pub(super) fn pen(&self, layer: &str, place: Affine) -> Pen {
        let seen = |(colour, opacity): Ink| colour.filter(|_| opacity * self.opacity >= FAINTEST);
        let micrometres = |length: f64| {
            let scale = if self.keeps_width {
                25.4 / 96.0
            } else {
                place.determinant().abs().sqrt()
            };
            (length * scale * 1000.0).round() as u32
        };
        let stroke = seen(self.stroke);
        // Within a line, white is the paper, and the black that nobody asked for means nothing.
        let fill = seen(self.fill)
            .filter(|fill| stroke.is_none() || self.has_own_fill && !fill.is_white());
        let has_gaps = stroke.is_some()
            && self
                .dashes
                .iter()
                .cycle()
                .skip(1)
                .step_by(2)
                .take(MAX_DASHES)
                .any(|&gap| gap > 0.0);
        Pen {
            layer: layer.into(),
            stroke,
            fill,
            nonzero: self.nonzero && fill.is_some(),
            index: None,
            width: match (stroke, fill) {
                (Some(_), _) => Some(micrometres(self.width).max(1)),
                (None, fill) => fill.is_none().then_some(0),
            },
            dashes: self
                .dashes
                .iter()
                .filter(|_| has_gaps)
                .map(|&dash| micrometres(dash))
                .collect(),
        }
    }
}

/// A gradient or a pattern counts as grey.
fn colour_of(text: &str, current: Colour) -> Option<Option<Colour>> {
    Some(match svgtypes::Paint::from_str(text).ok()? {
        svgtypes::Paint::None => None,
        svgtypes::Paint::Color(colour) => {
            (colour.alpha > 12).then_some(Colour([colour.red, colour.green, colour.blue]))
        }
        svgtypes::Paint::FuncIRI(..) => Some(Colour([128; 3])),
        _ => Some(current),
    })
}

impl Font {
    /// In user units, where a percentage is of `whole`.
    pub(super) fn length(&self, length: Length, whole: f64) -> Option<f64> {
        match length.unit {
            LengthUnit::Em => Some(length.number * self.size),
            _ => in_user_units(length, whole),
        }
    }

    fn within(&self, node: Node, styles: &Styles) -> Self {
        let get = |property| styles.get(node, property);
        let size = get("font-size").and_then(|size| self.length(size.parse().ok()?, self.size));
        let is_bold = |weight: &str| {
            weight.starts_with("bold") || weight.parse().is_ok_and(|weight: u32| weight >= 600)
        };
        Self {
            size: size.unwrap_or(self.size),
            family: get("font-family").map_or_else(
                || Rc::clone(&self.family),
                |name| shorten(name, MAX_FONT_CHARS).into(),
            ),
            bold: get("font-weight").map_or(self.bold, is_bold),
            italic: get("font-style").map_or(self.italic, |style| style != "normal"),
            anchor: match get("text-anchor") {
                Some("middle") => 0.5,
                Some(other) => f64::from(other == "end"),
                None => self.anchor,
            },
            drop: match get("dominant-baseline") {
                Some("hanging" | "text-before-edge") => 0.75,
                Some("middle" | "central") => 0.3,
                Some(_) => 0.0,
                None => self.drop,
            },
        }
    }
}
