//! Some sheets side by side, with every figure where it lies.

use packers::Invalid;
use packers::nest::order::Placement;

use super::{Kind, Nest, Sheet, Unit, label};
use crate::contour::{Affine, Bounds, Curve, Fit, Point};
use crate::figure::{Figure, Text};

/// In millimetres: how closely a polyline follows a curve that the format cannot hold. It stays off the part.
const FINE_TOLERANCE: f64 = 0.005;
/// The space between sheets, as a share of their width.
const SHEET_GAP: f64 = 0.1;
const MAX_CORNERS: usize = 5_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Overview,
    /// With labels, and nothing else that a cutter might follow.
    Cutting,
    /// With labels and tinted parts, at the size of a page.
    Report,
}

/// One copy of a part, where it lies.
pub(super) struct Piece<'a> {
    pub(super) kind: &'a Kind,
    /// The place of its kind, which gives its tint.
    pub(super) number: usize,
    pub(super) figures: Vec<Figure>,
    /// Its outline and holes as the packer saw them.
    pub(super) polygons: Vec<Vec<Point>>,
    pub(super) label: Option<Text>,
}

pub(super) struct Drawing<'a> {
    pub(super) purpose: Use,
    pub(super) unit: Unit,
    pub(super) title: String,
    pub(super) size: Point,
    pub(super) frames: Vec<Bounds>,
    /// The largest first, so that none hides one in its hole.
    pub(super) pieces: Vec<Piece<'a>>,
}

pub(super) fn place(placement: &Placement) -> Affine {
    Affine::scale(if placement.mirrored { -1.0 } else { 1.0 }, 1.0)
        .then(Affine::turn(placement.rotation))
        .then(Affine::shift([placement.x, placement.y]))
}

impl<'a> Drawing<'a> {
    pub(super) fn new(nest: &'a Nest, sheets: &[Sheet], purpose: Use) -> Self {
        let width = sheets.iter().map(|sheet| sheet.size[1]).fold(0.0, f64::max);
        let (mut frames, mut pieces) = (Vec::<Bounds>::new(), Vec::new());
        for sheet in sheets {
            let left = frames
                .last()
                .map_or(0.0, |[_, high]| high[0] + width * SHEET_GAP);
            frames.push([[left, 0.0], [left + sheet.size[0], sheet.size[1]]]);
            for (number, placement) in &sheet.placements {
                let (kind, place) = (
                    &nest.kinds[*number],
                    place(placement).then(Affine::shift([left, 0.0])),
                );
                let mut figures = kind.figures.clone();
                figures
                    .iter_mut()
                    .for_each(|figure| figure.transform(place));
                let rings = [&kind.part.outline]
                    .into_iter()
                    .chain(&kind.part.holes)
                    .filter(|_| purpose != Use::Overview);
                let polygons: Vec<_> = rings
                    .map(|ring| ring.iter().map(|&at| place.apply(at)).collect())
                    .collect();
                pieces.push(Piece {
                    kind,
                    number: *number,
                    figures,
                    label: label::within(&polygons, &kind.part.id, width),
                    polygons,
                });
            }
        }
        let outer = |piece: &Piece| crate::contour::signed_area(&piece.kind.part.outline).abs();
        if nest.kinds.iter().any(|kind| !kind.part.holes.is_empty()) {
            pieces.sort_by_cached_key(|piece| std::cmp::Reverse(outer(piece).to_bits()));
        }
        let title = match purpose {
            Use::Overview => format!(
                "{} parts, density {:.1}%",
                pieces.len(),
                nest.density * 100.0
            ),
            _ => format!("{} parts", pieces.len()),
        };
        Self {
            purpose,
            unit: nest.unit,
            title,
            size: [frames.last().map_or(0.0, |[_, high]| high[0]), width],
            frames,
            pieces,
        }
    }
}

impl Unit {
    /// A curve's corners, without its end.
    pub(super) fn finely(self, curve: &Curve) -> Vec<Point> {
        let mut corners = Vec::new();
        curve.flatten(FINE_TOLERANCE / self.millimetres, Fit::Cover, &mut corners);
        corners
    }

    pub(super) fn of_micrometres(self, micrometres: u32) -> f64 {
        number(f64::from(micrometres) / 1000.0 / self.millimetres)
    }
}

/// To a millionth.
pub(super) fn number(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}

pub(super) fn is_closed(path: &[Curve]) -> bool {
    let ends = path.first().zip(path.last());
    ends.is_some_and(|(first, last)| crate::contour::distance(first.start(), last.end()) < 1e-6)
}

impl Nest {
    /// Refuses sheets whose copies would add up to a drawing that nothing could open.
    pub(super) fn check_size<'a>(
        &self,
        sheets: impl Iterator<Item = &'a Sheet>,
    ) -> Result<(), Invalid> {
        let mut copies = vec![0; self.kinds.len()];
        sheets
            .flat_map(|sheet| &sheet.placements)
            .for_each(|(kind, _)| copies[*kind] += 1);
        let mut corners = 0;
        for (kind, copies) in self.kinds.iter().zip(copies) {
            for figure in &kind.figures {
                let curves = figure.paths.iter().flatten();
                let sizes = curves.map(|curve| {
                    curve
                        .bulge()
                        .map_or_else(|| self.unit.finely(curve).len(), |_| 1)
                });
                let letters = figure
                    .texts
                    .iter()
                    .map(|line| line.text.len() + line.font.len() + 1);
                let pen = (figure.pen.layer.len() / 16 + figure.pen.dashes.len())
                    * (figure.paths.len() + 1);
                for size in sizes.chain(letters).chain([figure.points.len(), pen]) {
                    corners += copies * size;
                    if corners > MAX_CORNERS {
                        let cause = format!(
                            "a drawing holds {MAX_CORNERS} corners and this layout has more; use csv"
                        );
                        return Err(Invalid::new("--format", cause));
                    }
                }
            }
        }
        Ok(())
    }
}
