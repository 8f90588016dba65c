//! Makes a packing keep the constraints by mirroring and sliding it, and keeps it if it is the best.

use crate::best_packing::BestPacking;
use crate::model::{Model, Piece, X, Y};

/// The most pieces that are compared each with each.
pub(super) const MAX_COMPARED: usize = 1500;

pub(super) fn mirror(model: &Model, pieces: &mut [Piece], axis: usize) {
    pieces
        .iter_mut()
        .for_each(|piece| piece.shift(axis, model.bin[axis] - piece.high[axis] - piece.low[axis]));
}

/// Slides pieces one by one, the leading one first, until they have moved this much mass times distance.
pub(super) fn slide(model: &Model, pieces: &mut [Piece], axis: usize, mut moment: f64) {
    let backwards = moment < 0.0;
    if !backwards {
        mirror(model, pieces, axis);
    }
    moment = moment.abs();
    pieces.sort_unstable_by_key(|piece| (piece.low[axis], piece.low[1 - axis]));
    for index in 0..pieces.len() {
        let (piece, mass) = (pieces[index], model.shapes[pieces[index].shape].mass);
        let in_the_way = pieces[..index]
            .iter()
            .filter(|other| other.shared(&piece, 1 - axis) > 0);
        let room = piece.low[axis] - in_the_way.map(|other| other.high[axis]).max().unwrap_or(0);
        let distance = room.min((moment / mass).ceil() as i32);
        pieces[index].shift(axis, -distance);
        moment -= mass * f64::from(distance);
        if moment <= 0.0 {
            break;
        }
    }
    if !backwards {
        mirror(model, pieces, axis);
    }
}

/// Offers a packing that stands and is within the most counts. Returns how far from balance it
/// stayed, in shares of the bin.
pub(super) fn offer(model: &Model, mut pieces: Vec<Piece>, best: &mut BestPacking) -> f64 {
    let mut off_along = |axis| balance(model, &mut pieces, axis) / f64::from(model.bin[axis]);
    let off = off_along(X) + off_along(Y);
    let value = model.value(&pieces);
    if off == 0.0 && value > best.value && model.owed_area(&model.counts(&pieces)) == 0 {
        debug_assert!(model.is_balanced(&pieces));
        best.take(&pieces, value);
    }
    off
}

/// Offers what stands of a packing in which nothing overlaps, either way up.
pub(super) fn offer_loose(
    model: &Model,
    mut pieces: Vec<Piece>,
    supported: bool,
    best: &mut BestPacking,
) {
    let counted = model.usage(&pieces).all(|(stock, used)| used <= stock.most);
    if counted && !model.fragile && (supported || model.support == 0.0) {
        offer(model, pieces, best);
    } else if pieces.len() <= MAX_COMPARED {
        for _ in 0..2 {
            offer(model, model.standing(pieces.clone()), best);
            mirror(model, &mut pieces, Y);
            if model.support > 0.0 {
                slide(model, &mut pieces, Y, f64::NEG_INFINITY);
            }
        }
    }
}

/// Brings the centre of mass as near its envelope as it can, and returns the steps that are left.
fn balance(model: &Model, pieces: &mut Vec<Piece>, axis: usize) -> f64 {
    let mut nearest = model.imbalance(pieces, axis).abs();
    let loose = model.support == 0.0;
    if nearest == 0.0 || (axis == Y && !loose) {
        return nearest;
    }
    let (original, few) = (pieces.clone(), pieces.len() <= MAX_COMPARED);
    for (mirrored, one_by_one) in [(false, false), (true, false), (false, true), (true, true)] {
        // Moving sideways as one changes nothing about who carries whom.
        let may_crush = model.fragile && (if axis == X { one_by_one } else { mirrored });
        if nearest == 0.0 || (one_by_one && !loose) || ((one_by_one || may_crush) && !few) {
            continue;
        }
        let mut moved = original.clone();
        if mirrored {
            mirror(model, &mut moved, axis);
        }
        let off = model.imbalance(&moved, axis);
        match model.centre(&moved, axis) {
            Some((mass, _)) if one_by_one => slide(model, &mut moved, axis, off * mass),
            _ => {
                let (mut least, mut most) = (i32::MIN, i32::MAX);
                for piece in &moved {
                    least = least.max(-piece.low[axis]);
                    most = most.min(model.bin[axis] - piece.high[axis]);
                }
                let distance = (off.abs().ceil().copysign(off) as i32).clamp(least, most);
                for piece in &mut moved {
                    piece.shift(axis, distance);
                }
            }
        }
        let left = model.imbalance(&moved, axis).abs();
        if left < nearest && (!may_crush || model.standing(moved.clone()).len() == moved.len()) {
            (*pieces, nearest) = (moved, left);
        }
    }
    nearest
}
