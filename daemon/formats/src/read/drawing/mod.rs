//! The parts to nest, from an SVG or DXF drawing. Lengths come out in millimetres, with y up.

mod dxf;
mod holes;
mod parts;
mod rings;
mod sketch;
mod spline;
mod svg;

use packers::Invalid;
use serde_json::Value;

use sketch::{MAX_DEPTH, MAX_ELEMENTS, Sketch, Stroke, Tally, refuse};

/// The layer on which packd draws a strip or sheet, which is not read back as a part.
pub(crate) const SHEET_LAYER: &str = "packd-sheet";

/// How to read a drawing where the file itself does not say.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Drawings")]
pub(crate) struct DrawingOptions {
    /// What one unit of the drawing is, or of a table's lengths that name none [default: what the file says; else px for SVG, mm for DXF]
    #[arg(long, value_name = "UNIT")]
    unit: Option<Unit>,
    /// Read only these layers
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    layers: Vec<String>,
    /// How many of each drawn part [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    copies: Option<u32>,
    /// The angles that parts may take, or `any` [default: 0,90,180,270]
    #[arg(
        long,
        value_name = "DEGREES,…",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    rotations: Vec<String>,
    /// How far outside a curve its polygon may lie, in mm [default: 0.1]
    #[arg(long, value_name = "MM", value_parser = millimetres)]
    tolerance: Option<f64>,
    /// The widest gap between two loose ends that is closed, in mm [default: 0.01]
    #[arg(long, value_name = "MM", value_parser = millimetres)]
    join: Option<f64>,
}

fn millimetres(text: &str) -> Result<f64, &'static str> {
    let number = text
        .parse()
        .ok()
        .filter(|number| (0.0001..=100.0).contains(number));
    number.ok_or("must be from 0.0001 to 100")
}

impl DrawingOptions {
    /// `--unit` as it was typed, since tables take it too.
    pub(super) fn unit_name(&self) -> Option<String> {
        let value = clap::ValueEnum::to_possible_value(&self.unit?)?;
        Some(value.get_name().to_owned())
    }
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Unit {
    Mm,
    Cm,
    M,
    In,
    Pt,
    Px,
}

impl Unit {
    fn millimetres(self) -> f64 {
        match self {
            Self::Mm => 1.0,
            Self::Cm => 10.0,
            Self::M => 1000.0,
            Self::In => 25.4,
            Self::Pt => 25.4 / 72.0,
            Self::Px => 25.4 / 96.0,
        }
    }
}

/// A drawing as the fields of a `nest` request.
pub(super) struct Drawing {
    pub(super) fields: Value,
    pub(super) notes: Vec<String>,
}

impl DrawingOptions {
    fn wants(&self, layer: &str) -> bool {
        self.layers
            .iter()
            .any(|wanted| wanted.trim().to_lowercase() == layer.to_lowercase())
    }
}

pub(super) fn read(bytes: &[u8], options: &DrawingOptions) -> Result<Drawing, Invalid> {
    // Past white space, a byte-order mark and the zero bytes of UTF-16.
    let mut sketch = match bytes.iter().find(|byte| byte.is_ascii_graphic()) {
        _ if bytes.starts_with(b"\x1F\x8B") => {
            Err(Invalid::new("file", "is compressed; save it as plain SVG"))
        }
        _ if bytes.starts_with(b"AC10") => Err(Invalid::new("file", "is a DWG; save it as DXF")),
        Some(b'<') => svg::read(bytes, options),
        Some(b'0' | b'9' | b'A') => dxf::read(bytes, options),
        None => Err(Invalid::new("file", "is empty")),
        _ => Err(Invalid::new("file", "is neither JSON, SVG nor DXF")),
    }?;
    let rings = rings::close(&mut sketch, options.join.unwrap_or(0.01))?;
    let skipped: Vec<_> = sketch
        .skipped
        .iter()
        .map(|(what, count)| format!("{what} ({count})"))
        .collect();
    let skipped = (!skipped.is_empty()).then(|| format!("skipped {}", skipped.join(", ")));
    if rings.is_empty() {
        let cause = skipped.map_or("has no outline".into(), |skipped| {
            format!("has no outline; {skipped}")
        });
        return Err(Invalid::new("drawing", cause));
    }
    sketch.notes.extend(skipped);
    Ok(Drawing {
        fields: parts::request(rings, options)?,
        notes: sketch.notes,
    })
}

#[cfg(test)]
mod tests;
