//! A part's lines, texts and points as the figures of a request.

use std::collections::HashMap;

use super::Finder;
use super::part::Part;
use crate::figure::{Figure, Purpose};

/// All that was drawn, gathered by purpose and pen.
pub(super) fn figures(part: Part, finder: &Finder) -> Vec<Figure> {
    let mut strokes = Vec::new();
    let shapes = part.holes.into_iter().map(|hole| (hole, Purpose::Hole));
    for (mut shape, purpose) in shapes.chain([(part.outline, Purpose::Outline)]) {
        shape.edge.curves = shape.oriented(purpose == Purpose::Hole);
        strokes.extend(
            shape
                .into_strokes()
                .into_iter()
                .map(|stroke| (stroke, purpose)),
        );
    }
    strokes.extend(
        part.inner_cuts
            .into_iter()
            .map(|stroke| (stroke, Purpose::Hole)),
    );
    strokes.extend(part.marks.into_iter().map(|stroke| (stroke, Purpose::Mark)));

    let (mut figures, mut places) = (Vec::new(), HashMap::new());
    let mut figure =
        |purpose: Purpose, pen: usize, element: Option<usize>, figures: &mut Vec<Figure>| {
            let is_line = element.is_some_and(|element| part.thin_fills.contains(&element));
            let shape = element.filter(|_| {
                is_line || purpose == Purpose::Mark && finder.pens.all[pen].fill.is_some()
            });
            *places.entry((purpose, pen, shape)).or_insert_with(|| {
                let mut pen = finder.pens.all[pen].clone();
                if is_line {
                    pen.stroke = pen.fill.take();
                }
                figures.push(Figure::new(purpose, pen, Vec::new()));
                figures.len() - 1
            })
        };
    for (stroke, purpose) in strokes {
        let place = figure(purpose, stroke.pen, Some(stroke.element), &mut figures);
        figures[place].paths.push(stroke.curves);
    }
    for (pen, text) in part.texts {
        let place = figure(Purpose::Mark, pen, None, &mut figures);
        figures[place].texts.push(text);
    }
    for (pen, point) in part.points {
        let place = figure(Purpose::Mark, pen, None, &mut figures);
        figures[place].points.push(point);
    }
    figures.sort_by_key(|figure| figure.purpose);
    figures
}
