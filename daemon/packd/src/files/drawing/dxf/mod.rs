//! DXF, as text or binary.

use std::collections::{HashMap, HashSet};
use std::f64::consts::TAU;
use std::rc::Rc;

use dxf::entities::{Entity, EntityType, Insert, Spline};
use dxf::enums::Units;
use dxf::{Block, Drawing, Vector};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use packers::Invalid;

use super::{DrawingOptions, SHEET_LAYER, Sketch, Unit, refuse, spline};
use crate::contour::{Affine, Curve, Point};

/// The reader holds about a kilobyte for each entity.
const MAX_BYTES: usize = 32 << 20;

struct Reader<'a> {
    options: &'a DrawingOptions,
    /// By name in upper case, as are the layers.
    blocks: HashMap<String, &'a Block>,
    layers_off: HashSet<String>,
    sketch: Sketch,
}

/// What an entity takes from the block references around it.
#[derive(Clone)]
struct Context<'a> {
    place: Affine,
    block: Option<Rc<str>>,
    layer: &'a str,
    depth: usize,
}

pub(super) fn read(bytes: &[u8], options: &DrawingOptions) -> Result<Sketch, Invalid> {
    let drawing = load(bytes).map_err(|why| Invalid::new("DXF", why))?;
    let mut reader = Reader {
        options,
        blocks: drawing
            .blocks()
            .map(|block| (block.name.to_uppercase(), block))
            .collect(),
        layers_off: drawing
            .layers()
            .filter(|layer| !layer.is_layer_on)
            .map(|layer| layer.name.to_uppercase())
            .collect(),
        sketch: Sketch::default(),
    };
    let scale = match (options.unit, drawing.header.default_drawing_units) {
        (Some(unit), _) => unit.millimetres(),
        (_, Units::Millimeters) => 1.0,
        (_, Units::Centimeters) => Unit::Cm.millimetres(),
        (_, Units::Meters) => Unit::M.millimetres(),
        (_, Units::Inches) => Unit::In.millimetres(),
        (_, Units::Feet) => 12.0 * Unit::In.millimetres(),
        (_, Units::Unitless) => {
            reader.sketch.notes.push(
                "the drawing names no unit, so it is read as mm; --unit names another".into(),
            );
            1.0
        }
        (_, other) => {
            return Err(Invalid::new(
                "--unit",
                format!("is needed: the drawing claims to be in {other:?}"),
            ));
        }
    };
    let context = Context {
        place: Affine::scale(scale, scale),
        block: None,
        layer: "0",
        depth: 0,
    };
    for entity in drawing
        .entities()
        .filter(|entity| !entity.common.is_in_paper_space)
    {
        reader.entity(entity, &context)?;
    }
    Ok(reader.sketch)
}

fn load(bytes: &[u8]) -> Result<Drawing, String> {
    if bytes.len() > MAX_BYTES {
        return Err(format!("is over the limit of {} MiB", MAX_BYTES >> 20));
    }
    let unreadable = |why: dxf::DxfError| format!("cannot be read: {why}");
    if bytes.starts_with(b"AutoCAD Binary DXF") {
        return Drawing::load(&mut &*bytes).map_err(unreadable);
    }
    let unmarked = if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    };
    let (text, ..) = Encoding::for_bom(bytes)
        .map_or(unmarked, |(marked, _)| marked)
        .decode(bytes);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let mut tidy = String::with_capacity(text.len());
    text.trim()
        .lines()
        .for_each(|line| tidy.extend([line.trim(), "\n"]));
    // The library takes the end of the bytes for the end of the drawing.
    if !tidy.contains("\n0\nEOF\n") {
        return Err("has no EOF mark: it is cut short, or it is no DXF".into());
    }
    Drawing::load_with_encoding(&mut tidy.as_bytes(), UTF_8).map_err(unreadable)
}

impl<'a> Reader<'a> {
    fn entity(&mut self, entity: &'a Entity, around: &Context<'a>) -> Result<(), Invalid> {
        let layer = if entity.common.layer == "0" {
            around.layer
        } else {
            &entity.common.layer
        };
        let name = around
            .block
            .clone()
            .unwrap_or_else(|| if layer == "0" { "part" } else { layer }.into());
        self.sketch.enter(&name, around.depth)?;
        let shown = match self.options.layers.is_empty() {
            true => layer != SHEET_LAYER && !self.layers_off.contains(&layer.to_uppercase()),
            false => self.options.wants(layer),
        };
        match &entity.specific {
            _ if !entity.common.is_visible => {}
            EntityType::Insert(insert) => self.insert(
                insert,
                &Context {
                    layer,
                    ..around.clone()
                },
            )?,
            _ if !shown => {}
            EntityType::Text(_) | EntityType::MText(_) => self.sketch.skip("text"),
            other => match curves(other).map_err(|why| refuse(&name, why))? {
                Some((curves, plane)) => {
                    self.sketch.add(&name, curves, plane.then(around.place))?
                }
                None => self.sketch.skip("entities that are no lines or curves"),
            },
        }
        Ok(())
    }

    fn insert(&mut self, insert: &Insert, around: &Context<'a>) -> Result<(), Invalid> {
        let block = self.blocks.get(&insert.name.to_uppercase());
        let block = *block
            .ok_or_else(|| refuse(&insert.name, "is a block that the drawing does not hold"))?;
        let plane = plane(&insert.extrusion_direction).map_err(|why| refuse(&insert.name, why))?;
        let sized = Affine::shift([-block.base_point.x, -block.base_point.y])
            .then(Affine::scale(insert.x_scale_factor, insert.y_scale_factor));
        let placed = Affine::turn(insert.rotation)
            .then(Affine::shift(xy(&insert.location)))
            .then(plane)
            .then(around.place);
        let mut context = Context {
            block: Some(block.name.as_str().into()),
            depth: around.depth + 1,
            ..*around
        };
        for row in 0..insert.row_count.max(1) {
            for column in 0..insert.column_count.max(1) {
                self.sketch.enter(&block.name, context.depth)?;
                let step = [
                    f64::from(column) * insert.column_spacing,
                    f64::from(row) * insert.row_spacing,
                ];
                context.place = sized.then(Affine::shift(step)).then(placed);
                block
                    .entities
                    .iter()
                    .try_for_each(|entity| self.entity(entity, &context))?;
            }
        }
        Ok(())
    }
}

fn xy(point: &dxf::Point) -> Point {
    [point.x, point.y]
}

/// From an entity's own axes to the drawing's. A mirrored entity has its normal pointing down.
fn plane(normal: &Vector) -> Result<Affine, String> {
    match normal.x.hypot(normal.y) <= 1e-6 * normal.z.abs() {
        true => Ok(Affine::scale(normal.z.signum(), 1.0)),
        false => Err("does not lie flat in the XY plane".into()),
    }
}

/// An entity's curves, and the map that puts them in the drawing.
fn curves(entity: &EntityType) -> Result<Option<(Vec<Curve>, Affine)>, String> {
    let circle = |centre, radius| Affine::scale(radius, radius).then(Affine::shift(xy(centre)));
    // Equal ends mean a whole turn.
    let sweep = |from: f64, to: f64| {
        Some((to - from).rem_euclid(TAU))
            .filter(|&sweep| sweep > 1e-6)
            .unwrap_or(TAU)
    };
    Ok(Some(match entity {
        EntityType::Line(line) => (
            vec![Curve::bezier([xy(&line.p1), xy(&line.p2)])],
            Affine::IDENTITY,
        ),
        EntityType::Circle(whole) => (
            Curve::arc(circle(&whole.center, whole.radius), 0.0, TAU),
            plane(&whole.normal)?,
        ),
        EntityType::Arc(arc) => {
            let (from, to) = (arc.start_angle.to_radians(), arc.end_angle.to_radians());
            (
                Curve::arc(circle(&arc.center, arc.radius), from, sweep(from, to)),
                plane(&arc.normal)?,
            )
        }
        EntityType::Ellipse(arc) => {
            let (Vector { x, y, .. }, ratio) = (
                arc.major_axis.clone(),
                arc.minor_axis_ratio * plane(&arc.normal)?.0[0],
            );
            let ellipse = Affine([x, y, -y * ratio, x * ratio, arc.center.x, arc.center.y]);
            (
                Curve::arc(
                    ellipse,
                    arc.start_parameter,
                    sweep(arc.start_parameter, arc.end_parameter),
                ),
                Affine::IDENTITY,
            )
        }
        EntityType::LwPolyline(line) => {
            let corners = line
                .vertices
                .iter()
                .map(|corner| ([corner.x, corner.y], corner.bulge));
            (
                polyline(corners.collect(), line.is_closed()),
                plane(&line.extrusion_direction)?,
            )
        }
        EntityType::Polyline(line) if !line.is_3d_polygon_mesh() && !line.is_polyface_mesh() => {
            let corners = line
                .vertices()
                .filter(|corner| !corner.is_spline_frame_control_point());
            let corners = corners.map(|corner| (xy(&corner.location), corner.bulge));
            (
                polyline(corners.collect(), line.is_closed()),
                plane(&line.normal)?,
            )
        }
        EntityType::Spline(curve) => (spline_curves(curve)?, Affine::IDENTITY),
        _ => return Ok(None),
    }))
}

fn polyline(mut corners: Vec<(Point, f64)>, closed: bool) -> Vec<Curve> {
    corners.extend(corners.first().copied().filter(|_| closed));
    corners
        .windows(2)
        .flat_map(|pair| Curve::bulged(pair[0].0, pair[1].0, pair[0].1))
        .collect()
}

fn spline_curves(curve: &Spline) -> Result<Vec<Curve>, String> {
    if curve.control_points.is_empty() {
        return Err("has a spline of fit points alone, which each program draws its own way; save it with control points".into());
    }
    let weights = curve
        .weight_values
        .iter()
        .copied()
        .chain(std::iter::repeat(1.0));
    let points: Vec<_> = curve
        .control_points
        .iter()
        .zip(weights)
        .map(|(point, weight)| [point.x, point.y, weight])
        .collect();
    spline::curves(curve.degree_of_curve as usize, &points, &curve.knot_values)
        .map_err(|why| format!("has a bad spline: {why}"))
}
