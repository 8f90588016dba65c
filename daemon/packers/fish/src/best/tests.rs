//! The search's own geometry against the checker's, and its arithmetic across processors.

use common::search::Random;
use fearless_simd::Level;

use super::greedy::Greedy;
use super::lanes::FORCED_LEVEL;
use super::learned::networks::{TRAINED, WEIGHTS};
use super::setting::Setting;
use super::shape::Place;
use super::space::Layer;
use super::tuning::MEAN_AREA;
use crate::{Before, Catch, Decision, Fish, Rules, Situation, Stack, check};

/// Packs one layer, showing `visit` every place offered on the way and the value it would leave.
fn pack_a_layer(rules: &Rules, seed: u64, mut visit: impl FnMut(&Situation, &Setting, Place, f32)) {
    let mut random = Random::new(seed);
    let lengths = (0..60).map(|_| 330.0 + 300.0 * random.unit());
    let stream: Vec<_> = lengths
        .map(|length| Fish::new(length, 0.55 * length, None).unwrap())
        .collect();
    let setting = Setting::new(rules, &stream, 1);
    let greedy = Greedy {
        setting: &setting,
        networks: &TRAINED,
    };
    let (mut layer, mut stack) = (
        Layer::empty(&setting, rules.container),
        Stack::new(rules.container),
    );
    for fish in stream {
        let shape = setting.shape(&fish);
        let situation = Situation {
            rules: rules.clone(),
            stacks: vec![stack.clone()],
            fish: fish.into(),
            ahead: Vec::new(),
            catch: Catch::default(),
            seed,
        };
        let places = greedy.ranked(&layer, &shape);
        for place in &places {
            visit(
                &situation,
                &setting,
                *place,
                greedy.after(&layer, &shape, place).value,
            );
        }
        let Some(best) = places.first() else { return };
        let before = layer.free_area();
        layer = layer.with(&setting, &shape, best);
        assert!(
            layer.free_area() < before - 0.7 * shape.area,
            "the fish was not cut out"
        );
        stack.add(fish, setting.pose(&shape, best).unwrap());
    }
}

#[test]
fn every_place_offered_passes_the_checker() {
    let strict = Rules {
        max_overlap: 0.0,
        placing_tolerance: 2.0,
        wall_margin: 7.0,
        ..Rules::default()
    };
    let mut offered = 0;
    for (seed, rules) in (0..6).zip([Rules::default(), strict].iter().cycle()) {
        pack_a_layer(rules, seed, |situation, setting, place, _| {
            let pose = setting
                .pose(&setting.shape(&situation.fish.size), &place)
                .unwrap();
            let decision = Decision::new(0, Before::Nothing, pose);
            assert_eq!(check(situation, &decision), Ok(()), "{place:?}");
            offered += 1;
        });
    }
    assert!(offered > 2000, "{offered}");
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    let bits_with = |level| {
        FORCED_LEVEL.set(Some(level));
        let mut bits = Vec::new();
        pack_a_layer(
            &Rules::default(),
            1,
            |_,
             _,
             Place {
                 centre,
                 heading,
                 overlap,
             },
             value| {
                bits.extend(
                    [centre.x, centre.y, heading.x, heading.y, overlap, value].map(f32::to_bits),
                );
            },
        );
        bits
    };
    let plainest = bits_with(Level::baseline());
    assert!(bits_with(Level::new()) == plainest);
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = Level::new().as_avx2() {
        assert!(bits_with(Level::Avx2(avx2)) == plainest);
    }
}

#[test]
fn imagined_fish_follow_the_catch() {
    let seen = [300.0, 300.0, 300.0, 600.0]
        .repeat(24)
        .into_iter()
        .map(|length| Fish::new(length, 200.0, None).unwrap());
    let setting = Setting::new(&Rules::default(), &seen.collect::<Vec<_>>(), 1);
    let areas = [0.1, 0.7, 0.8]
        .map(|quantile| setting.imagine(quantile, &mut Random::new(1)).area / MEAN_AREA);
    for (area, expected) in areas.into_iter().zip([0.8, 0.8, 1.6]) {
        assert!((area / expected - 1.0).abs() < 0.05, "{areas:?}");
    }
}

#[test]
fn the_weights_fit_the_networks() {
    assert_eq!(WEIGHTS.len(), 4 * TRAINED.0.len());
    assert!(TRAINED.0.iter().all(|weight| weight.is_finite()));
}
