//! A nest as a drawing to cut from, with the parts' true curves where the request has them.

mod dxf;
mod svg;

use std::collections::{BTreeMap, HashMap};

use jobs::read_fields;
use packers::Invalid;
use packers::nest::{Part, Placement};
use serde::Deserialize;
use serde_json::Value;

use crate::contour::{Affine, Curve, Fit, Point, Ring, sides};

/// How closely a polyline follows a curve that the format cannot hold. It stays off the part.
const FINE_TOLERANCE: f64 = 0.005;
/// The space between sheets, as a share of their width.
const SHEET_GAP: f64 = 0.1;
const MAX_CORNERS: usize = 5_000_000;

#[derive(Deserialize)]
struct Request {
    width: f64,
    sheet_length: Option<f64>,
    parts: Vec<Part>,
    #[serde(default)]
    curves: BTreeMap<String, Vec<Ring>>,
}

#[derive(Deserialize)]
struct Layout {
    length: f64,
    density: f64,
    placements: Vec<Placement>,
}

/// One copy of a part, where it lies.
struct Piece {
    name: String,
    kind: usize,
    /// Its outline, then its holes.
    rings: Vec<Ring>,
}

pub(super) struct Nest {
    /// The lower left and upper right corner of the strip, or of each sheet.
    sheets: Vec<[Point; 2]>,
    size: Point,
    density: f64,
    pieces: Vec<Piece>,
}

impl Nest {
    pub(super) fn read(request: &Value, result: &Value) -> Result<Self, Invalid> {
        let Request {
            width,
            sheet_length,
            parts,
            mut curves,
        } = read_fields(request)?;
        let Layout {
            length,
            density,
            placements,
        } = read_fields(result)?;
        let length = sheet_length.unwrap_or(length);
        let left_edge =
            |sheet: u32| f64::from(sheet.saturating_sub(1)) * (length + width * SHEET_GAP);
        let mut shapes: HashMap<_, (usize, Vec<Ring>)> = HashMap::new();
        for (kind, part) in parts.iter().enumerate() {
            let polygons = [&part.outline].into_iter().chain(&part.holes);
            let straight = || {
                polygons
                    .map(|corners| {
                        sides(corners)
                            .filter(|[a, b]| a != b)
                            .map(Curve::bezier)
                            .collect()
                    })
                    .collect()
            };
            shapes.insert(
                &part.id,
                (kind, curves.remove(&part.id).unwrap_or_else(straight)),
            );
        }
        check_size(
            shapes
                .values()
                .map(|(kind, rings)| (&rings[..], parts[*kind].count as usize)),
        )?;
        let piece = |placement: &Placement| {
            let (kind, rings) = shapes
                .get(&placement.part)
                .ok_or_else(|| Invalid::new("placements", "names a part that the request lacks"))?;
            let x = placement.x + left_edge(placement.sheet.unwrap_or(1));
            let place = Affine::turn(placement.rotation).then(Affine::shift([x, placement.y]));
            let mut rings: Vec<Ring> = rings.clone();
            rings
                .iter_mut()
                .flatten()
                .for_each(|curve| curve.map(|point| place.apply(point)));
            Ok(Piece {
                name: placement.part.clone(),
                kind: *kind,
                rings,
            })
        };
        let last = placements
            .iter()
            .filter_map(|placement| placement.sheet)
            .max()
            .unwrap_or(1);
        Ok(Self {
            sheets: (1..=last)
                .map(|sheet| [[left_edge(sheet), 0.0], [left_edge(sheet) + length, width]])
                .collect(),
            size: [left_edge(last) + length, width],
            density,
            pieces: placements
                .iter()
                .map(piece)
                .collect::<Result<_, Invalid>>()?,
        })
    }
}

fn finely(curve: &Curve) -> Vec<Point> {
    let mut corners = Vec::new();
    curve.flatten(FINE_TOLERANCE, Fit::Cover, &mut corners);
    corners
}

/// To a nanometre.
fn number(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}

/// Refuses a layout whose copies would add up to a drawing that nothing could open.
fn check_size<'a>(copies: impl Iterator<Item = (&'a [Ring], usize)>) -> Result<(), Invalid> {
    let mut corners = 0;
    for (rings, count) in copies {
        for curve in rings.iter().flatten() {
            corners += count * curve.bulge().map_or_else(|| finely(curve).len(), |_| 1);
            if corners > MAX_CORNERS {
                let cause = format!(
                    "a drawing holds {MAX_CORNERS} corners and this layout has more; use csv"
                );
                return Err(Invalid::new("--format", cause));
            }
        }
    }
    Ok(())
}
