//! The closed shapes that cutting lines make.

use packers::Invalid;

use super::shape::Shape;
use super::{Finder, chains, doubles, faces, those};
use crate::read::drawing::sketch::Stroke;

/// An outline with gaps up to this wide still bounds a part. They may be tabs that hold it in the
/// sheet, so they stay open.
const WIDEST_TAB: f64 = 1.5;

/// The shapes, and the strokes that are in none.
pub(super) fn find(
    strokes: Vec<Stroke>,
    finder: &mut Finder,
) -> Result<(Vec<Shape>, Vec<Stroke>), Invalid> {
    let (strokes, mut shapes) = (doubles::without_copies(strokes, finder), Vec::new());
    let loose = close(strokes, &mut shapes, finder)?;
    let loose = doubles::without_overlaps(loose, &shapes, finder)?;
    let loose = close(loose, &mut shapes, finder)?;
    let mut loose = faces::add(loose, &mut shapes, finder)?;
    let tabs = finder.options.join.is_none().then_some(WIDEST_TAB);
    for gap in [finder.gap()].into_iter().chain(tabs) {
        loose = close_as_drawn(loose, gap, &mut shapes, finder)?;
    }
    for flat in loose.iter().filter(|stroke| stroke.is_closed()) {
        finder
            .findings
            .remark("took an outline with no area for a line", flat.ends()[0]);
    }
    Ok((shapes, loose))
}

/// Joins each tool's strokes into rings, and returns those that are in none.
pub(super) fn close(
    strokes: Vec<Stroke>,
    shapes: &mut Vec<Shape>,
    finder: &mut Finder,
) -> Result<Vec<Stroke>, Invalid> {
    let (tools, mut is_loose) = (&finder.pens.tools, vec![true; strokes.len()]);
    for chain in chains::follow(&strokes, finder.gap(), |stroke| tools[stroke.pen]) {
        if !chain.is_closed {
            continue;
        }
        let (ring, gaps) = chain.join(&strokes);
        let mut shape = Shape::new(ring, finder)?;
        // Two slits side by side are no outline with two gaps.
        if shape.is_flat()
            || !gaps.is_empty() && 2.0 * shape.area < finder.gap() * shape.perimeter()
        {
            continue;
        }
        shape.is_joined = chain.links.len() > 1;
        let layer = |index: usize| &finder.pens.all[strokes[index].pen].layer;
        if chain
            .links
            .iter()
            .any(|link| layer(link.0) != layer(chain.links[0].0))
        {
            shape.drawn = Some(
                chain
                    .links
                    .iter()
                    .map(|link| strokes[link.0].clone())
                    .collect(),
            );
        } else {
            for at in gaps {
                finder.findings.remark("closed a small gap", at);
            }
        }
        chain.links.iter().for_each(|link| is_loose[link.0] = false);
        shapes.push(shape);
    }
    Ok(those(strokes, is_loose))
}

/// Finds rings across pens and gaps, but changes no line.
fn close_as_drawn(
    strokes: Vec<Stroke>,
    gap: f64,
    shapes: &mut Vec<Shape>,
    finder: &mut Finder,
) -> Result<Vec<Stroke>, Invalid> {
    let mut is_loose = vec![true; strokes.len()];
    for chain in chains::follow(&strokes, gap, |_| 0) {
        if !chain.is_closed {
            continue;
        }
        let (ring, gaps) = chain.join(&strokes);
        let mut shape = Shape::new(ring, finder)?;
        if shape.is_flat() || 2.0 * shape.area < gap * shape.perimeter() {
            continue;
        }
        for at in gaps {
            finder.findings.remark(
                "left a gap in an outline open, as it may be a tab; --join closes it",
                at,
            );
        }
        shape.drawn = Some(
            chain
                .links
                .iter()
                .map(|link| strokes[link.0].clone())
                .collect(),
        );
        chain.links.iter().for_each(|link| is_loose[link.0] = false);
        shapes.push(shape);
    }
    Ok(those(strokes, is_loose))
}
