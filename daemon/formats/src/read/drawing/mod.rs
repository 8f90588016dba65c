//! The parts to nest, from an SVG or DXF drawing. Lengths come out in millimetres, with y up.

mod dxf;
mod find;
mod findings;
mod options;
mod parts;
mod preview;
mod roles;
mod sketch;
mod spline;
mod svg;

use std::collections::BTreeSet;

use packers::Invalid;

pub(crate) use options::DrawingOptions;
pub(super) use parts::DrawnPart;
pub(super) use preview::Preview;
pub use preview::is_preview;

use crate::contour::Work;
use find::Finder;
use options::is_same_name;
use parts::Kinds;
use roles::{Pens, Role, is_meant};
use sketch::Sketch;

/// How many names a message lists.
const MAX_LISTED: usize = 30;

pub(super) struct Drawing {
    pub(super) parts: Vec<DrawnPart>,
    pub(super) notes: Vec<String>,
}

/// What the flags can name in the drawings that were read.
#[derive(Default)]
pub(super) struct Names {
    layers: BTreeSet<String>,
    sizes: BTreeSet<String>,
    pens: Vec<crate::figure::Pen>,
}

/// Past white space, a byte-order mark and the zero bytes of UTF-16.
fn visible(bytes: &[u8]) -> Vec<u8> {
    let start = bytes.iter().copied().take(4096);
    start
        .filter(|&byte| byte.is_ascii_graphic() || matches!(byte, b'\n' | b'\r'))
        .collect()
}

/// Whether it is meant as a drawing, and not as a table.
pub(super) fn is_drawing(bytes: &[u8]) -> bool {
    let start = visible(bytes);
    let first_line = start
        .trim_ascii_start()
        .split(u8::is_ascii_whitespace)
        .next()
        .unwrap_or_default();
    matches!(
        first_line,
        [] | [b'<', ..] | b"0" | b"00" | b"000" | b"999" | b"AutoCADBinaryDXF"
    ) || bytes.starts_with(b"\x1F\x8B")
        || bytes.starts_with(b"AC10")
        || bytes.starts_with(b"%PDF")
}

fn sketch(bytes: &[u8], options: &DrawingOptions) -> Result<Sketch, Invalid> {
    match bytes.iter().find(|byte| byte.is_ascii_graphic()) {
        _ if bytes.starts_with(b"\x1F\x8B") => {
            Err(Invalid::new("file", "is compressed; save it as plain SVG"))
        }
        _ if bytes.starts_with(b"AC10") => Err(Invalid::new("file", "is a DWG; save it as DXF")),
        Some(b'<') => svg::read(bytes, options),
        Some(b'0' | b'9' | b'A') => dxf::read(bytes, options),
        None => Err(Invalid::new("file", "is empty")),
        _ => Err(Invalid::new(
            "file",
            "is neither JSON, a table, SVG nor DXF",
        )),
    }
}

/// Adds to `names` what this drawing has, and fills `preview` even if it is refused.
pub(super) fn read(
    bytes: &[u8],
    options: &DrawingOptions,
    names: &mut Names,
    mut preview: Option<&mut Preview>,
) -> Result<Drawing, Invalid> {
    let mut sketch = sketch(bytes, options)?;
    names.layers.append(&mut sketch.layers);
    names.sizes.append(&mut sketch.sizes);
    names.pens.extend(sketch.pens.iter().cloned());
    if let Some(preview) = &mut preview {
        preview.start(&sketch);
    }
    let parts = find_parts(&mut sketch, options, preview.as_deref_mut());
    if let Some(preview) = preview {
        preview.finish(&sketch.findings);
    }
    let (parts, notes) = (parts?, sketch.findings.lines());
    if parts.is_empty() {
        let causes = ["has no outline".to_owned()].into_iter().chain(notes);
        return Err(Invalid::new(
            "drawing",
            causes.collect::<Vec<_>>().join("; "),
        ));
    }
    Ok(Drawing { parts, notes })
}

fn find_parts(
    sketch: &mut Sketch,
    options: &DrawingOptions,
    mut preview: Option<&mut Preview>,
) -> Result<Vec<DrawnPart>, Invalid> {
    let mut pens = Pens::new(sketch, options);
    let mut groups = std::mem::take(&mut sketch.pieces);
    groups.push(std::mem::take(&mut sketch.group));
    // A drawing that has only marks or aids must mean those as its parts.
    for role in [Role::Mark, Role::Aid] {
        let used = || {
            groups
                .iter()
                .flat_map(|group| &group.strokes)
                .map(|stroke| stroke.pen)
        };
        let may_bound = |pen: usize| pens.may_cut(pen) || pens.roles[pen] == Role::LikelyMark;
        if !used().any(may_bound) {
            pens.take_for_cuts(role);
        }
    }
    let is_wanted = !options
        .ignore
        .iter()
        .any(|given| is_same_name(given, "text"));
    let mut finder = Finder {
        pens: &pens,
        options,
        findings: &mut sketch.findings,
        page: sketch.page,
        work: Work::default(),
        measured: [0; 2],
    };
    let mut kinds = Kinds::default();
    for mut group in groups {
        group.texts.retain(|_| is_wanted);
        let piece = group.piece.clone();
        for part in finder.parts(group)? {
            if let Some(preview) = &mut preview {
                preview.parts.push(part.polygons.clone());
            }
            kinds.add(part, piece.as_ref());
        }
    }
    Ok(kinds.parts)
}

impl Names {
    /// Whether a drawing was read far enough to give any.
    pub(super) fn is_of_drawing(&self) -> bool {
        !(self.layers.is_empty() && self.pens.is_empty())
    }

    /// Refuses a flag's name that no drawing has, since a slip in it would change what is cut.
    pub(super) fn check(&self, options: &DrawingOptions) -> Result<(), Invalid> {
        let listed = |names: &BTreeSet<String>| match names.len() {
            0 => "none".to_owned(),
            _ => names
                .iter()
                .take(MAX_LISTED)
                .cloned()
                .collect::<Vec<_>>()
                .join(", "),
        };
        let has = |names: &BTreeSet<String>, given: &str| {
            names.iter().any(|name| is_same_name(given, name))
        };
        for (flag, what, given, names) in [
            ("--layers", "layer", &options.layers, &self.layers),
            ("--sizes", "size", &options.sizes, &self.sizes),
        ] {
            if let Some(unknown) = given.iter().find(|given| !has(names, given)) {
                let cause = format!(
                    "there is no {what} `{unknown}`; the {what}s are: {}",
                    listed(names)
                );
                return Err(Invalid::new(flag, cause));
            }
        }
        for (flag, given) in [
            ("--cut", &options.cut),
            ("--mark", &options.mark),
            ("--ignore", &options.ignore),
        ] {
            let is_known = |given: &str| {
                ["text", "fill"]
                    .iter()
                    .any(|kind| is_same_name(given, kind))
                    || has(&self.layers, given)
                    || self.pens.iter().any(|pen| is_meant(given, pen))
            };
            if let Some(unknown) = given.iter().find(|given| !is_known(given)) {
                let colours = self
                    .pens
                    .iter()
                    .map(|pen| pen.colour().to_string())
                    .collect();
                let cause = format!(
                    "there is no layer or colour `{unknown}`; the layers are: {}; the colours are: {}",
                    listed(&self.layers),
                    listed(&colours)
                );
                return Err(Invalid::new(flag, cause));
            }
        }
        Ok(())
    }
}
