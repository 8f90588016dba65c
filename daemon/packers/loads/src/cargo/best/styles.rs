//! Chooses the styles that suit a problem.

use common::physics::Z;
use common::search::Random;

use super::bounds::marginal_density;
use super::tuning::{
    EMPHASES, Emphasis, FIRST, FRAGILE, FREE, Footing, JITTER, MIXED, Style, UNIFORM, WALLS,
};
use crate::cargo::Access;
use crate::cargo::model::Model;

/// The style of the first answer.
pub(super) fn first(models: &[Model]) -> Style {
    let footing = if has_gaps_under(&models[0]) {
        Footing::Overhang
    } else {
        Footing::Flush
    };
    emphasised(models, Style { footing, ..FIRST }, &EMPHASES[0])
}

/// The same, one wall of boxes at a time and strictly by stop, so that nobody works down a narrow aisle.
pub(super) fn wall_by_wall(models: &[Model]) -> Style {
    let mut style = emphasised(models, first(models), &EMPHASES[2]);
    (style.recipe.depth, style.steer) = (1, 0.0);
    style
}

/// The styles that race each other, the likeliest winner first.
pub(super) fn all(models: &[Model]) -> Vec<Style> {
    let has_trade_off = |model: &Model| {
        model.has_stops || model.has_envelope() || marginal_density(model).is_some()
    };
    let emphases = &EMPHASES[..if models.iter().any(has_trade_off) {
        EMPHASES.len()
    } else {
        1
    }];
    let bases = for_support(&models[0], for_rules(&models[0]));
    let varied = |emphasis| {
        bases
            .iter()
            .map(move |&base| emphasised(models, base, emphasis))
    };
    emphases.iter().flat_map(varied).collect()
}

/// Whether a level top of several boxes is no full support.
fn has_gaps_under(model: &Model) -> bool {
    model.gap > 0 && model.support > 0.0
}

fn for_rules(model: &Model) -> [Style; 2] {
    let by_walls = |style: Style| Style {
        both_ends: WALLS.both_ends,
        distance: WALLS.distance,
        roomy: WALLS.roomy,
        ..style
    };
    match model.access {
        Access::Door if model.has_pressure => [by_walls(FRAGILE), WALLS],
        Access::Door => [WALLS, by_walls(MIXED)],
        Access::Top if model.has_pressure => [FRAGILE, MIXED],
        Access::Top if model.has_stops => [WALLS, MIXED],
        Access::Top => [MIXED, UNIFORM],
    }
}

/// A load with more support than is asked for is valid too, and sometimes fuller.
fn for_support(model: &Model, [first, second]: [Style; 2]) -> Vec<Style> {
    let on = |footing: Footing, mut style: Style| {
        style.footing = footing;
        style.recipe.flush = footing != Footing::Free;
        style
    };
    match model.support {
        _ if has_gaps_under(model) => {
            vec![on(Footing::Overhang, first), on(Footing::Overhang, second)]
        }
        1.0 if model.level_tolerance == 0 => vec![first, second],
        0.0 if !model.builds_upwards() => vec![FREE, on(Footing::Free, first)],
        0.0 => {
            let mut free = FREE;
            free.both_ends[Z] = false;
            if model.access == Access::Door {
                (free.both_ends, free.distance) = (WALLS.both_ends, WALLS.distance);
            }
            vec![on(Footing::Overhang, first), free, first]
        }
        _ => vec![
            on(Footing::Overhang, first),
            on(Footing::Overhang, second),
            first,
        ],
    }
}

fn emphasised(models: &[Model], mut style: Style, emphasis: &Emphasis) -> Style {
    let model = &models[0];
    if model.has_stops {
        style.recipe.stop = match model.access {
            Access::Top => emphasis.stop_from_top,
            Access::Door => emphasis.stop_through_door,
        };
    }
    if models.iter().any(|model| marginal_density(model).is_some()) {
        style.recipe.light = emphasis.light;
    }
    if models.iter().any(Model::has_envelope) {
        style.steer = emphasis.steer;
    }
    style
}

/// The style with its weights moved a little, so that each round looks somewhere else.
pub(super) fn jittered(mut style: Style, random: &mut Random) -> Style {
    let ([beside, above], [along, across, _]) = (&mut style.waste, &mut style.distance);
    let (contact, reach) = (&mut style.contact, &mut style.reach);
    for weight in [contact, reach, beside, above, along, across] {
        *weight *= 1.0 + JITTER * (2.0 * random.unit() as f32 - 1.0);
    }
    style
}
