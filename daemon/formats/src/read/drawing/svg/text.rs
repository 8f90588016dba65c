//! SVG's text as single lines.

use roxmltree::Node;
use svgtypes::LengthListParser;

use super::paint::Paint;
use super::style::Styles;
use crate::contour::{Affine, Point};
use crate::figure::{LETTER_WIDTH, Text};

const LINE_SPACING: f64 = 1.25;

struct Writer<'a> {
    styles: &'a Styles,
    lines: Vec<(Paint, Text)>,
    /// Where the next letter stands.
    cursor: Point,
    /// Whether it follows the last line's letters.
    goes_on: bool,
}

/// The lines of a `text` or of Inkscape's `flowRoot`, in the element's own units.
pub(super) fn lines(node: Node, paint: &Paint, styles: &Styles) -> Vec<(Paint, Text)> {
    let mut writer = Writer {
        styles,
        lines: Vec::new(),
        cursor: [0.0; 2],
        goes_on: false,
    };
    writer.element(node, paint);
    for (_, line) in &mut writer.lines {
        line.text = line.text.split_whitespace().collect::<Vec<_>>().join(" ");
    }
    writer.lines
}

impl Writer<'_> {
    fn element(&mut self, node: Node, paint: &Paint) {
        self.move_to(node, paint);
        let left = self.cursor[0];
        if node.has_tag_name("flowPara") {
            self.cursor[1] += LINE_SPACING * paint.font.size;
            self.goes_on = false;
        }
        for child in node.children() {
            match child.tag_name().name() {
                "tspan" | "a" | "flowPara" | "flowSpan"
                    if self.styles.get(child, "display") != Some("none") =>
                {
                    self.element(child, &paint.within(child, self.styles));
                }
                "flowRegion" => child.children().for_each(|area| self.move_to(area, paint)),
                _ if child.is_text() => self.write(child.text().unwrap_or_default(), paint),
                _ => {}
            }
        }
        if node.has_tag_name("flowPara") {
            self.cursor[0] = left;
        }
    }

    /// Of a list of places, one for each letter, only the first counts.
    fn move_to(&mut self, node: Node, paint: &Paint) {
        let first = |name| {
            paint.font.length(
                LengthListParser::from(node.attribute(name)?).next()?.ok()?,
                0.0,
            )
        };
        for (axis, [place, shift]) in [["x", "dx"], ["y", "dy"]].into_iter().enumerate() {
            let moved = first(place).unwrap_or(self.cursor[axis]) + first(shift).unwrap_or(0.0);
            // Illustrator sets each kerned letter apart on one baseline.
            let is_kerning = axis == 0 && (moved - self.cursor[0]).abs() < 0.5 * paint.font.size;
            self.goes_on &= moved == self.cursor[axis] || is_kerning;
            self.cursor[axis] = moved;
        }
    }

    fn write(&mut self, letters: &str, paint: &Paint) {
        let font = &paint.font;
        match self.lines.last_mut().filter(|_| self.goes_on) {
            Some((_, line)) => line.text += letters,
            None if letters.trim().is_empty() => return,
            None => {
                let [x, y] = self.cursor;
                let place = Affine([
                    font.size,
                    0.0,
                    0.0,
                    -font.size,
                    x,
                    y + font.drop * font.size,
                ]);
                let line = Text {
                    font: font.family.to_string(),
                    bold: font.bold,
                    italic: font.italic,
                    ..Text::plain(letters.into(), place, font.anchor)
                };
                self.lines.push((paint.clone(), line));
            }
        }
        self.goes_on = true;
        self.cursor[0] += letters.trim().chars().count() as f64 * LETTER_WIDTH * font.size;
    }
}
