//! A nest as DXF in millimetres: one closed polyline for each outline and hole.

use dxf::entities::{Entity, EntityType, LwPolyline};
use dxf::enums::{AcadVersion, DrawingUnits, Units};
use dxf::{Drawing, LwPolylineVertex};
use packers::Invalid;

use super::{Nest, finely};
use crate::contour::{Curve, Point};
use crate::files::drawing::SHEET_LAYER;

impl Nest {
    pub(in crate::formats) fn dxf(&self) -> Result<String, Invalid> {
        let mut drawing = Drawing::new();
        // The default, R12, has no LWPOLYLINE and no unit.
        drawing.header.version = AcadVersion::R2000;
        drawing.header.default_drawing_units = Units::Millimeters;
        drawing.header.drawing_units = DrawingUnits::Metric;
        for &[low, high] in &self.sheets {
            let corners = [low, [high[0], low[1]], high, [low[0], high[1]]];
            drawing.add_entity(polyline(SHEET_LAYER, corners.map(|corner| (corner, 0.0))));
        }
        for piece in &self.pieces {
            for (index, ring) in piece.rings.iter().enumerate() {
                // Holes are cut first, so a cutter needs them on a layer of their own.
                drawing.add_entity(polyline(
                    if index == 0 { "outlines" } else { "holes" },
                    ring.iter().flat_map(corners),
                ));
            }
        }
        let mut bytes = Vec::new();
        drawing
            .save(&mut bytes)
            .map_err(|why| Invalid::new("--format", format!("no DXF could be made: {why}")))?;
        Ok(String::from_utf8_lossy(&bytes).into())
    }
}

/// Each with the bulge of the side that follows it.
fn corners(curve: &Curve) -> Vec<(Point, f64)> {
    match curve.bulge() {
        Some(bulge) => vec![(curve.start(), bulge)],
        None => finely(curve)
            .into_iter()
            .map(|corner| (corner, 0.0))
            .collect(),
    }
}

fn polyline(layer: &str, corners: impl IntoIterator<Item = (Point, f64)>) -> Entity {
    let vertex = |([x, y], bulge): (Point, f64)| LwPolylineVertex {
        x,
        y,
        bulge,
        ..LwPolylineVertex::default()
    };
    let mut line = LwPolyline {
        vertices: corners.into_iter().map(vertex).collect(),
        ..LwPolyline::default()
    };
    line.set_is_closed(true);
    let mut entity = Entity::new(EntityType::LwPolyline(line));
    entity.common.layer = layer.into();
    entity
}
