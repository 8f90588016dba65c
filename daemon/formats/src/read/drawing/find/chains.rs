//! Following loose strokes from end to end.

use std::collections::HashMap;

use super::TOUCH;
use crate::contour::{Curve, Point, distance, reverse};
use crate::read::drawing::sketch::Stroke;

/// More ends than this in one spot are a blot, and not a joint.
const MAX_ENDS_AT_A_POINT: usize = 64;

/// Strokes of which each begins where the one before ends, and no other line does.
pub(super) struct Chain {
    /// Each stroke's place, and whether it is followed backwards.
    pub(super) links: Vec<(usize, bool)>,
    pub(super) is_closed: bool,
}

impl Chain {
    /// As one stroke, and the places at which a visible gap was bridged.
    pub(super) fn join(&self, strokes: &[Stroke]) -> (Stroke, Vec<Point>) {
        let followed = |&(index, backwards): &(usize, bool)| {
            let mut curves = strokes[index].curves.clone();
            if backwards {
                reverse(&mut curves);
            }
            curves
        };
        let drawn: Vec<Curve> = self.links.iter().flat_map(followed).collect();
        let mut end = drawn.last().filter(|_| self.is_closed).map(Curve::end);
        let (mut curves, mut gaps) = (Vec::new(), Vec::new());
        for mut curve in drawn {
            match end {
                Some(end) if distance(end, curve.start()) > TOUCH => {
                    gaps.push(end);
                    curves.push(Curve::bezier([end, curve.start()]));
                }
                Some(end) => curve.start_at(end),
                None => {}
            }
            end = Some(curve.end());
            curves.push(curve);
        }
        let first = self.links.iter().map(|link| link.0).min();
        (strokes[first.unwrap_or_default()].with(curves), gaps)
    }
}

/// Every stroke is in one chain. Only strokes of the same `kind` are linked.
pub(super) fn follow(strokes: &[Stroke], gap: f64, kind: impl Fn(&Stroke) -> usize) -> Vec<Chain> {
    // The ends of stroke n are 2n and 2n + 1.
    let mut partners = vec![None; 2 * strokes.len()];
    for (index, _) in strokes
        .iter()
        .enumerate()
        .filter(|(_, stroke)| stroke.is_closed())
    {
        (partners[2 * index], partners[2 * index + 1]) = (Some(2 * index + 1), Some(2 * index));
    }
    let kinds: Vec<_> = strokes.iter().map(kind).collect();
    // The closest ends first, so that the far end of a short line is no rival.
    for reach in [TOUCH / 10.0, TOUCH, gap] {
        pair_ends(strokes, &kinds, reach.min(gap), &mut partners);
    }
    let (mut chains, mut is_taken) = (Vec::new(), vec![false; strokes.len()]);
    for first in 0..strokes.len() {
        if is_taken[first] {
            continue;
        }
        let mut start = 2 * first;
        while let Some(before) = partners[start].filter(|before| before / 2 != first) {
            start = before ^ 1;
        }
        let is_closed = partners[start].is_some();
        let (mut next, mut links) = (Some(if is_closed { 2 * first } else { start }), Vec::new());
        while let Some(end) = next.filter(|end| !is_taken[end / 2]) {
            is_taken[end / 2] = true;
            links.push((end / 2, end % 2 == 1));
            next = partners[end ^ 1];
        }
        chains.push(Chain { links, is_closed });
    }
    chains
}

/// Pairs the free ends that are clearly each other's nearest.
fn pair_ends(strokes: &[Stroke], kinds: &[usize], reach: f64, partners: &mut [Option<usize>]) {
    let place = |end: usize| strokes[end / 2].ends()[end % 2];
    let square = |end: usize| {
        (
            kinds[end / 2],
            place(end).map(|n| (n / reach).floor() as i64),
        )
    };
    let free: Vec<_> = (0..partners.len())
        .filter(|&end| partners[end].is_none())
        .collect();
    let mut squares: HashMap<_, Vec<usize>> = HashMap::new();
    for &end in &free {
        squares.entry(square(end)).or_default().push(end);
    }
    let nearest = |end: usize| {
        let ((kind, [x, y]), mut near) = (square(end), Vec::new());
        let is_short = || {
            let [low, high] = strokes[end / 2].bounds();
            distance(low, high) <= 2.0 * reach
        };
        for ends in (0..9).filter_map(|n| squares.get(&(kind, [x - 1 + n % 3, y - 1 + n / 3]))) {
            if ends.len() > MAX_ENDS_AT_A_POINT {
                return None;
            }
            let others = ends
                .iter()
                .filter(|&&other| other != end && (other != end ^ 1 || !is_short()));
            near.extend(others.map(|&other| (distance(place(end), place(other)), other)));
        }
        near.retain(|other| other.0 <= reach);
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        match near[..] {
            [(first, _), (second, _), ..] if second <= 2.0 * first + TOUCH / 10.0 => None,
            _ => near.first().map(|other| other.1),
        }
    };
    let choices: HashMap<usize, usize> =
        (free.iter().filter_map(|&end| Some((end, nearest(end)?)))).collect();
    for (&end, other) in &choices {
        if choices.get(other) == Some(&end) {
            partners[end] = Some(*other);
        }
    }
}
