//! Chooses the styles that suit a problem.

use super::tuning::{FLUSH, FREE, JITTER, OVERHANG, Style};
use crate::cargo::Access;
use crate::cargo::model::Model;
use crate::physics::{X, Z};
use crate::random::Random;

pub(super) fn styles(model: &Model) -> Vec<Style> {
    let mut styles = match model.support {
        0.0 => vec![FREE],
        1.0 => vec![FLUSH],
        _ => vec![OVERHANG, FLUSH],
    };
    for style in &mut styles {
        style.both_ends[X] &= model.access == Access::Top;
        style.both_ends[Z] &= !model.builds_upwards();
    }
    styles
}

/// The style with its weights moved a little, so that each round looks somewhere else.
pub(super) fn jittered(mut style: Style, random: &mut Random) -> Style {
    let [beside, above] = &mut style.waste;
    for weight in [&mut style.contact, &mut style.reach, beside, above] {
        *weight *= 1.0 + JITTER * (2.0 * random.unit() as f32 - 1.0);
    }
    style
}
