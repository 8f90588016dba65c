//! The places worth considering for a fish: flush and slid to contact, or squeezed in.

mod ease;
mod overlap;
mod slide;

use super::lanes::{LANES, vectorised};
use super::setting::{Gripper, Setting};
use super::shape::{Place, Places, Shape};
use super::space::Layer;
use super::tuning::{
    CONTACT_GAP, EASING_STEPS, MEAN_AREA, SAME_PLACE, SNUG, SQUEEZE, TURNING_RADIUS,
};
use super::vector::Vector;

/// Legal places for `shape` in `layer`.
pub(super) fn places(setting: &Setting, layer: &Layer, shape: &Shape) -> Vec<Place> {
    let limit = layer.overlap_limit(setting, shape);
    // Depth goes with the root of an area; 1 is the default limit on a mean fish.
    let give = (limit / (0.05 * MEAN_AREA)).sqrt().min(1.5);
    let squeeze = SQUEEZE[0] + (SQUEEZE[1] - SQUEEZE[0]) * give;
    let (mut free, mut tight) = slide::along_edges(setting, layer, shape, squeeze);
    if let Some(gripper) = &setting.gripper {
        tight.extend(in_corners(gripper, layer, shape));
    }
    settle(setting, layer, shape, &mut free, 0, 0.0);
    tight.extend(free.extract_if(.., |place| place.overlap > limit));
    let snug = limit * SNUG;
    settle(setting, layer, shape, &mut tight, EASING_STEPS, snug);
    for place in tight {
        if place.overlap <= limit && !free.iter().any(|other| alike(&place, other)) {
            free.push(place);
        }
    }
    free
}

/// Moves `places` inside the walls, eases them for up to `steps` or until their overlap is small
/// `enough`, and measures it.
pub(super) fn settle(
    setting: &Setting,
    layer: &Layer,
    shape: &Shape,
    places: &mut [Place],
    steps: usize,
    enough: f32,
) {
    vectorised!(simd => {
        for chunk in places.chunks_mut(LANES) {
            ease::ease(setting, layer, shape, Places::gather(simd, chunk), steps, enough).scatter(chunk);
        }
    });
}

fn alike(one: &Place, other: &Place) -> bool {
    let shift = one.centre - other.centre;
    let turn = (one.heading - other.heading) * TURNING_RADIUS;
    shift.dot(shift) + turn.dot(turn) < SAME_PLACE * SAME_PLACE
}

/// A gripper with a short range may reach no flush pose, so its own headings are tried in corners.
fn in_corners(gripper: &Gripper, layer: &Layer, shape: &Shape) -> Vec<Place> {
    let corners = (layer.pockets.iter()).flat_map(|pocket| layer.corners(pocket));
    let mut places = Vec::new();
    for [before, after] in corners.filter(|[before, after]| before.along.cross(after.along) > 0.1) {
        for heading in gripper.headings {
            let [first, second] = [before, after].map(|edge| {
                let reach = |corner: Vector| -edge.along.cross(corner.turned(heading));
                shape.corners.map(reach).into_iter().fold(0.0, f32::max) + CONTACT_GAP
            });
            let offset = (after.along * first - before.along * second)
                * (1.0 / before.along.cross(after.along));
            places.push(Place {
                centre: after.from + offset,
                heading,
                overlap: 0.0,
            });
        }
    }
    places
}
