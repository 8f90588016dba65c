//! Garment patterns by AAMA and ASTM D6673: one block a piece, on layers that are numbered by their meaning.

use std::collections::{HashMap, HashSet};

use packers::Invalid;

use super::document::{Block, Document, Entity};
use super::shapes::{Content, Insert};
use crate::contour::{Affine, Curve, Point, cross, distance, minus};
use crate::read::drawing::options::{DrawingOptions, Unit, is_same_name};
use crate::read::drawing::sketch::{Group, Piece, Sketch, refuse};

const BOUNDARY: &str = "1";
const MIRROR_LINE: &str = "6";
const GRAIN_LINE: &str = "7";
/// Turn and curve points, grading lines, the mirror line, and the curves that only check the others.
const UNDRAWN: [&str; 8] = ["2", "3", "5", MIRROR_LINE, "84", "85", "86", "87"];
/// In millimetres: a point this close to the mirror line is on it.
const ON_FOLD: f64 = 0.2;

pub(super) struct Pattern<'a> {
    document: &'a Document,
    pub(super) pieces: Vec<PatternPiece<'a>>,
    /// How many lines and blocks of model space are no pieces.
    pub(super) others: usize,
}

pub(super) struct PatternPiece<'a> {
    pub(super) block: &'a Block,
    pub(super) size: Option<String>,
    quantity: Option<&'a str>,
    /// Where model space has it. A finished marker has it once for each copy.
    inserts: Vec<&'a Insert>,
}

/// The value of a text such as `Quantity: 2`.
fn said<'a>(entities: &'a [Entity], key: &str) -> Option<&'a str> {
    entities.iter().find_map(|entity| {
        let (own, value) = setting(entity)?;
        (is_same_name(own, key) && !value.is_empty()).then_some(value)
    })
}

fn setting(entity: &Entity) -> Option<(&str, &str)> {
    let Ok(Content::Text(lines)) = &entity.content else {
        return None;
    };
    let (key, value) = lines.first()?.text.split_once(':')?;
    Some((key, value.trim()))
}

/// The end of a name such as `FRONT_XL` or `CUP_34B`, but not that of `FRONT_POCKET`.
fn size_in(name: &str) -> Option<&str> {
    let size = name.rsplit_once('_')?.1;
    let is_lettered = matches!(size.to_uppercase().trim_start_matches('X'), "S" | "M" | "L");
    (is_lettered || size.starts_with(|c: char| c.is_ascii_digit())).then_some(size)
}

pub(super) fn is_notch(layer: &str) -> bool {
    matches!(layer, "4" | "80" | "81" | "82" | "83")
}

/// Not the pattern's settings, nor the numbers of grading rules.
pub(super) fn is_drawn(entity: &Entity) -> bool {
    let is_text = matches!(entity.content, Ok(Content::Text(_)));
    !UNDRAWN.contains(&&*entity.layer)
        && (!is_text || entity.layer == "15" && setting(entity).is_none())
}

impl<'a> Pattern<'a> {
    pub(super) fn find(document: &'a Document) -> Option<Self> {
        let is_line = |entity: &Entity| matches!(entity.content, Ok(Content::Curves(..)));
        let is_piece = |block: &&Block| {
            let mut lines = block.entities.iter().filter(|entity| is_line(entity));
            lines.any(|line| line.layer == BOUNDARY)
        };
        let mut pieces: HashMap<_, _> = document
            .blocks
            .iter()
            .filter(|(_, block)| is_piece(block))
            .collect();
        let inserts = document
            .entities
            .iter()
            .filter_map(|entity| match &entity.content {
                Ok(Content::Insert(insert)) => {
                    Some((&entity.layer, insert.block.to_uppercase(), &**insert))
                }
                _ => None,
            });
        let inserts: Vec<_> = inserts.collect();
        let says_so = ["style name", "units", "sample size"]
            .iter()
            .any(|key| said(&document.entities, key).is_some())
            || pieces
                .values()
                .any(|block| said(&block.entities, "piece name").is_some());
        // Without those texts, it is one if it has nothing but each piece once on the boundary's layer.
        let mut seen = HashSet::new();
        let looks_so = !inserts.is_empty()
            && !document.entities.iter().any(is_line)
            && inserts.iter().all(|(layer, block, _)| {
                *layer == BOUNDARY && pieces.contains_key(block) && seen.insert(block)
            });
        if pieces.is_empty() || !(says_so || looks_so) {
            return None;
        }
        let mut placed: HashMap<_, Vec<_>> = HashMap::new();
        for (_, name, insert) in inserts
            .iter()
            .filter(|insert| pieces.contains_key(&insert.1))
        {
            placed.entry(name.clone()).or_default().push(*insert);
        }
        let lines = document
            .entities
            .iter()
            .filter(|entity| is_line(entity))
            .count();
        let others = lines + inserts.len() - placed.values().map(Vec::len).sum::<usize>();
        let mut blocks: Vec<(&String, &Block)> = inserts
            .iter()
            .filter_map(|(_, key, _)| pieces.remove_entry(key))
            .collect();
        if blocks.is_empty() {
            blocks.extend(pieces);
            blocks.sort_by_key(|(key, _)| *key);
        }
        // Of a graded piece, only the sample size may give the quantity.
        let named = |(_, block): &(&String, &'a Block)| {
            Some((
                said(&block.entities, "piece name")?,
                said(&block.entities, "quantity")?,
            ))
        };
        let quantities: HashMap<_, _> = blocks.iter().filter_map(named).collect();
        let piece = |(key, block): (&String, &'a Block)| PatternPiece {
            block,
            inserts: placed.remove(key).unwrap_or_default(),
            size: said(&block.entities, "size")
                .or_else(|| size_in(&block.name))
                .map(Into::into),
            quantity: said(&block.entities, "quantity").or_else(|| {
                quantities
                    .get(said(&block.entities, "piece name")?)
                    .copied()
            }),
        };
        Some(Self {
            document,
            others,
            pieces: blocks.into_iter().map(piece).collect(),
        })
    }

    pub(super) fn unit(&self) -> Option<Unit> {
        match &*said(&self.document.entities, "units")?.to_lowercase() {
            "english" | "imperial" | "inch" | "inches" | "in" => Some(Unit::In),
            "metric" | "mm" => Some(Unit::Mm),
            "cm" => Some(Unit::Cm),
            _ => None,
        }
    }

    pub(super) fn note(&self, options: &DrawingOptions) -> String {
        let mut seen = HashSet::new();
        let sizes = self.pieces.iter().filter_map(|piece| piece.size.as_deref());
        let sizes: Vec<_> = sizes.filter(|size| seen.insert(*size)).collect();
        let note = "it is a garment pattern: each piece lies with its grain line along the material's length";
        match sizes.len() > 1 && options.sizes.is_empty() {
            true => format!(
                "{note}; all of the sizes {} are nested, unless --sizes chooses",
                sizes.join(", ")
            ),
            false => note.into(),
        }
    }
}

impl PatternPiece<'_> {
    /// A piece with no size belongs to every size.
    pub(super) fn is_wanted(&self, options: &DrawingOptions) -> bool {
        let is_chosen = |size| options.sizes.iter().any(|given| is_same_name(given, size));
        options.sizes.is_empty() || self.size.as_deref().is_none_or(is_chosen)
    }

    /// From the block to the drawing.
    pub(super) fn place(&self) -> Affine {
        let based = Affine::shift(self.block.base.map(|n| -n));
        (self.inserts.first()).map_or(based, |insert| based.then(insert.scale).then(insert.place))
    }

    /// The ends of its first line on this layer.
    fn line(&self, layer: &str, place: Affine) -> Option<[Point; 2]> {
        self.block
            .entities
            .iter()
            .find_map(|entity| match &entity.content {
                Ok(Content::Curves(curves, plane)) if entity.layer == layer => {
                    let ends = [curves.first()?.start(), curves.last()?.end()]
                        .map(|end| plane.then(place).apply(end));
                    (distance(ends[0], ends[1]) > 1e-6).then_some(ends)
                }
                _ => None,
            })
    }

    /// `2`, or `1,1` for a right and a left.
    fn counts(&self) -> Result<[u32; 2], Invalid> {
        if let [first, _, ..] = self.inserts[..] {
            let is_mirrored = |insert: &Insert| insert.scale.then(insert.place).determinant() < 0.0;
            let alike = self
                .inserts
                .iter()
                .filter(|insert| is_mirrored(insert) == is_mirrored(first))
                .count();
            return Ok([alike, self.inserts.len() - alike].map(|count| count as u32));
        }
        let quantity = self.quantity.unwrap_or("1");
        let (right, left) = quantity.split_once(',').unwrap_or((quantity, "0"));
        match [right, left].map(|count| count.trim().parse()) {
            [Ok(right), Ok(left)] => Ok([right, left]),
            _ => Err(refuse(
                &self.block.name,
                format!(
                    "its quantity `{quantity:.40}` is neither a count nor one of rights and lefts"
                ),
            )),
        }
    }

    pub(super) fn finish(
        &self,
        mut group: Group,
        place: Affine,
        sketch: &mut Sketch,
    ) -> Result<Group, Invalid> {
        if let Some(fold) = self.line(MIRROR_LINE, place)
            && unfold(&mut group, fold, sketch)
        {
            sketch
                .findings
                .remark("unfolded a half piece about its mirror line", fold[0]);
        }
        let grain = self
            .line(GRAIN_LINE, place)
            .map(|[from, to]| minus(to, from));
        let degrees = grain.map_or(0.0, |[x, y]| y.atan2(x).to_degrees());
        group.piece = Some(Piece {
            name: self.block.name.clone(),
            counts: self.counts()?,
            to_grain: -degrees,
        });
        Ok(group)
    }
}

/// Adds the other half, if the boundary lies on one side of the fold and reaches it.
fn unfold(group: &mut Group, [from, to]: [Point; 2], sketch: &Sketch) -> bool {
    let direction = minus(to, from).map(|n| n / distance(from, to));
    let offset = |point: Point| cross(direction, minus(point, from));
    let is_boundary = |pen: usize| sketch.pens[pen].layer == BOUNDARY;
    let boundary = group
        .strokes
        .iter()
        .filter(|stroke| is_boundary(stroke.pen));
    let offsets = boundary
        .flat_map(|stroke| &stroke.curves)
        .flat_map(Curve::points)
        .map(offset);
    let [least, most] = offsets.fold([f64::MAX, f64::MIN], |[least, most], n| {
        [least.min(n), most.max(n)]
    });
    if least.abs().min(most.abs()) > ON_FOLD {
        return false;
    }
    let is_on_fold = |curve: &Curve| curve.points().all(|point| offset(point).abs() <= ON_FOLD);
    let (mut half, mut along_fold) = (Vec::new(), Vec::new());
    for mut stroke in std::mem::take(&mut group.strokes) {
        if is_boundary(stroke.pen) {
            let onto = |point: Point| match offset(point) {
                off if off.abs() <= ON_FOLD => {
                    minus(point, [-direction[1] * off, direction[0] * off])
                }
                _ => point,
            };
            stroke.curves.iter_mut().for_each(|curve| curve.map(onto));
            let runs = stroke
                .curves
                .split(is_on_fold)
                .filter(|run| !run.is_empty());
            half.extend(runs.map(|run| stroke.with(run.to_vec())));
        } else if stroke.curves.iter().all(is_on_fold)
            || sketch.pens[stroke.pen].layer == GRAIN_LINE
        {
            along_fold.push(stroke);
        } else {
            half.push(stroke);
        }
    }
    let mut other = Group {
        strokes: half.clone(),
        points: group
            .points
            .iter()
            .copied()
            .filter(|(_, at)| offset(*at).abs() > ON_FOLD)
            .collect(),
        ..Group::default()
    };
    let degrees = direction[1].atan2(direction[0]).to_degrees();
    let onto_axis = Affine::shift(from.map(|n| -n)).then(Affine::turn(-degrees));
    other.transform(
        onto_axis
            .then(Affine::scale(1.0, -1.0))
            .then(Affine::turn(degrees))
            .then(Affine::shift(from)),
    );
    group.strokes = [half, other.strokes, along_fold].concat();
    group.points.extend(other.points);
    true
}
