//! Random boxes under random rules, judged again here in whole numbers.

use packers::pallet::{Carton, Place, Rules, Stack};
use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::json;

use crate::cases::for_all;
use crate::{carton, pack, rules};

prop_compose! {
    fn any_rules()(
        size in [8..14u8, 8..14, 8..14],
        max_mass in option::of(Just(150)),
        support in select(&[0.0, 0.5, 0.75, 1.0]),
        level_tolerance in 0..2,
        gap in select(&[0, 0, 1]),
        method in select(&["best", "best", "best", "paper"]),
    ) -> Rules {
        let more = json!({"container": {"max_mass": max_mass}, "support": support,
            "level_tolerance": level_tolerance, "gap": gap, "method": method});
        rules(size.map(f64::from), more)
    }
}

prop_compose! {
    fn any_box()(
        size in [1..7u8, 1..7, 1..7],
        mass in 0..20,
        sides_up in 1..=3usize,
        turn in weighted(0.8),
        floor in weighted(1.0 / 30.0),
        stackable in weighted(14.0 / 15.0),
        max_load in option::weighted(0.2, 0..40),
        max_pressure in option::weighted(0.2, 0..4),
    ) -> Carton {
        let upright = &["height", "width", "length"][..sides_up];
        let more = json!({"mass": mass, "upright": upright, "turn": turn, "floor": floor,
            "stackable": stackable, "max_load": max_load, "max_pressure": max_pressure});
        carton(size.map(f64::from), more)
    }
}

/// The unit squares under a place that is grown by `margin`.
fn squares(place: &Place, margin: f64) -> Vec<[i32; 2]> {
    let span = |low: f64, size: f64| (low - margin) as i32..(low + size + margin) as i32;
    let rows = span(place.x, place.length);
    rows.flat_map(|x| span(place.y, place.width).map(move |y| [x, y]))
        .collect()
}

fn judge(rules: &Rules, stack: &Stack) {
    let (boxes, walls) = (stack.boxes(), &rules.container);
    assert!(stack.height() <= walls.height && stack.mass() <= walls.max_mass.unwrap_or(f64::MAX));
    for (index, (carton, place)) in boxes.iter().enumerate() {
        assert!(place.x >= 0.0 && place.x + place.length <= walls.length);
        assert!(place.y >= 0.0 && place.y + place.width <= walls.width);
        assert!(
            (carton.turn || place.length == carton.length) && (!carton.floor || place.z == 0.0)
        );
        let top_at = |square: &[i32; 2]| {
            let under = boxes[..index]
                .iter()
                .filter(|(_, old)| squares(old, 0.0).contains(square));
            under.fold(0.0, |top, (_, old)| f64::max(top, old.z + old.height))
        };
        let base = squares(place, 0.0);
        assert_eq!(base.iter().map(top_at).fold(0.0, f64::max), place.z);
        let held = base
            .iter()
            .filter(|square| top_at(square) >= place.z - rules.level_tolerance);
        assert!(
            place.z <= rules.level_tolerance
                || held.count() as f64 >= rules.support * base.len() as f64
        );
        assert!(
            squares(place, rules.gap)
                .iter()
                .all(|square| top_at(square) <= place.z)
        );
        let pressure_at = |square: &[i32; 2]| {
            let over = boxes[index + 1..]
                .iter()
                .filter(|(_, new)| squares(new, 0.0).contains(square));
            let pressures: Vec<_> = over
                .map(|(new, at)| new.mass.unwrap() / (at.length * at.width))
                .collect();
            assert!(carton.stackable || pressures.is_empty());
            pressures.iter().sum::<f64>() - 1e-9
        };
        let most = carton
            .max_pressure
            .and_then(|limit| limit.height)
            .unwrap_or(f64::MAX);
        assert!(base.iter().all(|square| pressure_at(square) <= most));
        assert!(base.iter().map(pressure_at).sum::<f64>() <= carton.max_load.unwrap_or(f64::MAX));
    }
}

#[test]
fn every_full_pallet_keeps_every_rule() {
    let mut raised = 0;
    let streams = (
        any_rules(),
        vec(any_box(), 1..140),
        1..=4usize,
        0..3usize,
        select(&[0, 13]),
    );
    for_all(40, streams, |(rules, boxes, open, ahead, effort)| {
        for stack in pack(&rules, open, &boxes, ahead, effort)
            .iter()
            .filter_map(|step| step.changed.as_ref())
        {
            judge(&rules, stack);
            raised += stack
                .boxes()
                .iter()
                .filter(|(_, place)| place.z > 0.0)
                .count();
        }
    });
    assert!(raised > 400, "{raised}");
}
