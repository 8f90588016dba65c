//! A drawing as DXF: one polyline for each path, in the order of cutting.

mod pairs;
mod tables;

use std::collections::HashMap;

use super::Unit;
use super::drawing::{Drawing, is_closed, number};
use crate::contour::boolean::rectangle;
use crate::contour::{Curve, Point, distance, straight};
use crate::figure::{CAPITAL_HEIGHT, Colour, Figure, LABEL_LAYER, Pen, Purpose, SHEET_LAYER, Text};
use pairs::Pairs;
use tables::{Ink, Layers, OBJECTS, SPACES, write_ink};

/// Above every fixed handle of the tables, blocks and objects.
const FIRST_HANDLE: usize = 0x100;
/// In micrometres.
const DASH: u32 = 3000;

struct Entities {
    pairs: Pairs,
    unit: Unit,
    layers: Layers,
    handle: usize,
    inks: HashMap<Colour, Ink>,
}

impl Drawing<'_> {
    pub(super) fn dxf(&self) -> String {
        let mut entities = Entities {
            pairs: Pairs::default(),
            unit: self.unit,
            layers: Layers::default(),
            handle: FIRST_HANDLE,
            inks: HashMap::new(),
        };
        let own = |layer: &str, index| Pen {
            layer: layer.into(),
            index: Some(index),
            ..Pen::default()
        };
        for &frame in &self.frames {
            entities.polyline(
                &straight(&rectangle(frame)),
                &own(SHEET_LAYER, 8),
                Purpose::Mark,
            );
        }
        // A part in a hole is cut before the hole is.
        for figure in self.pieces.iter().rev().flat_map(|piece| &piece.figures) {
            entities.figure(figure);
        }
        for label in self.pieces.iter().filter_map(|piece| piece.label.as_ref()) {
            entities.text(label, &own(LABEL_LAYER, 202));
        }
        entities.layers.add("0", (7, None));
        let tables = tables::tables(
            &entities.layers,
            self.unit.of_micrometres(DASH),
            &mut entities.handle,
        );
        let [length, width] = self.size.map(number);
        // True colours came with R2004.
        let version = if entities.inks.values().any(|ink| ink.1.is_some()) {
            "AC1018"
        } else {
            "AC1015"
        };
        let is_metric = u8::from(!matches!(self.unit.name, "in" | "ft"));
        let mut file = Pairs::default();
        file.words(&format!(
            "0 SECTION 2 HEADER 9 $ACADVER 1 {version} 9 $HANDSEED 5 {:X} 9 $INSUNITS 70 {} 9 $MEASUREMENT 70 {is_metric} \
             9 $EXTMIN 10 0 20 0 30 0 9 $EXTMAX 10 {length} 20 {width} 30 0 0 ENDSEC \
             0 SECTION 2 CLASSES 0 ENDSEC 0 SECTION 2 TABLES",
            entities.handle, self.unit.dxf_code
        ));
        file.0 += &tables.0;
        file.words(&format!(
            "0 ENDSEC 0 SECTION 2 BLOCKS {} 0 ENDSEC 0 SECTION 2 ENTITIES",
            tables::blocks()
        ));
        file.0 += &entities.pairs.0;
        file.words(&format!(
            "0 ENDSEC 0 SECTION 2 OBJECTS {OBJECTS} 0 ENDSEC 0 EOF"
        ));
        file.0
    }
}

impl Entities {
    fn figure(&mut self, figure: &Figure) {
        let pen = &figure.pen;
        // Many cutters pass over a hatch, so only what came as one leaves as one.
        let is_hatch = pen.only_fills()
            && figure.purpose == Purpose::Mark
            && !pen.nonzero
            && pen.index.is_some();
        if is_hatch && !figure.paths.is_empty() {
            self.hatch(&figure.paths, pen);
        }
        for path in figure
            .paths
            .iter()
            .filter(|path| !is_hatch && !path.is_empty())
        {
            self.polyline(path, pen, figure.purpose);
        }
        figure.texts.iter().for_each(|line| self.text(line, pen));
        for &point in &figure.points {
            self.begin("POINT", pen, Purpose::Mark, "AcDbPoint");
            self.pairs.point(10, point);
        }
    }

    /// What has no layer of its own goes on one for its purpose, since a cutter takes those in turn.
    fn begin(&mut self, kind: &str, pen: &Pen, purpose: Purpose, class: &str) {
        let ink = match pen.index {
            Some(index) => (index.max(1), None),
            None => *self.inks.entry(pen.colour()).or_insert_with_key(|&colour| {
                let index = colour.nearest_index();
                (index, (Colour::of_index(index) != colour).then_some(colour))
            }),
        };
        let name = match (pen.layer.trim(), purpose) {
            ("", Purpose::Outline) => "outlines",
            ("", Purpose::Hole) => "holes",
            ("", Purpose::Mark) => "marks",
            (own, _) => own,
        };
        let (layer, layers_ink) = self.layers.add(name, ink);
        self.pairs.words(&format!(
            "0 {kind} 5 {:X} 330 {} 100 AcDbEntity",
            self.handle, SPACES[0].1
        ));
        self.handle += 1;
        self.pairs.text(8, layer);
        if !pen.dashes.is_empty() {
            self.pairs.pair(6, "DASHED");
        }
        if ink != *layers_ink {
            write_ink(&mut self.pairs, ink);
        }
        self.pairs.pair(100, class);
    }

    /// Each with the bulge of the side that follows it.
    fn corners(&self, path: &[Curve]) -> Vec<(Point, f64)> {
        let corners = |curve: &Curve| match curve.bulge() {
            Some(bulge) => vec![(curve.start(), bulge)],
            None => self
                .unit
                .finely(curve)
                .into_iter()
                .map(|corner| (corner, 0.0))
                .collect(),
        };
        let end = path
            .last()
            .filter(|_| !is_closed(path))
            .map(|last| (last.end(), 0.0));
        path.iter().flat_map(corners).chain(end).collect()
    }

    fn polyline(&mut self, path: &[Curve], pen: &Pen, purpose: Purpose) {
        let corners = self.corners(path);
        self.begin("LWPOLYLINE", pen, purpose, "AcDbPolyline");
        self.pairs.pair(90, corners.len());
        self.pairs.pair(70, u8::from(is_closed(path)));
        for (corner, bulge) in corners {
            self.pairs.point(10, corner);
            if bulge != 0.0 {
                self.pairs.pair(42, bulge);
            }
        }
    }

    fn hatch(&mut self, paths: &[Vec<Curve>], pen: &Pen) {
        self.begin("HATCH", pen, Purpose::Mark, "AcDbHatch");
        self.pairs.words(&format!(
            "10 0 20 0 30 0 210 0 220 0 230 1 2 SOLID 70 1 71 0 91 {}",
            paths.len()
        ));
        for path in paths {
            let corners = self.corners(path);
            self.pairs
                .words(&format!("92 2 72 1 73 1 93 {}", corners.len()));
            for (corner, bulge) in corners {
                self.pairs.point(10, corner);
                self.pairs.pair(42, bulge);
            }
            self.pairs.pair(97, 0);
        }
        self.pairs.words("75 0 76 1 98 0");
    }

    fn text(&mut self, line: &Text, pen: &Pen) {
        let [a, b, .., x, y] = line.place.0;
        let (along, determinant) = (distance([a, b], [0.0; 2]), line.place.determinant());
        let size = determinant.abs() / along;
        if !size.is_normal() {
            return;
        }
        self.begin("TEXT", pen, Purpose::Mark, "AcDbText");
        self.pairs.point(10, [x, y]);
        self.pairs.pair(40, number(size * CAPITAL_HEIGHT));
        self.pairs.text(1, &line.text);
        self.pairs.pair(50, number(b.atan2(a).to_degrees()));
        self.pairs.pair(41, number(along / size));
        self.pairs.pair(71, if determinant < 0.0 { 4 } else { 0 });
        self.pairs
            .pair(72, (2.0 * line.anchor).clamp(0.0, 2.0) as u8);
        self.pairs.point(11, [x, y]);
        self.pairs.pair(100, "AcDbText");
    }
}
