//! Random boxes under random rules, judged again here in whole numbers.

use fastrand::Rng;
use packers::pallet::{Carton, Place, Rules, Stack};
use serde_json::json;

use crate::{carton, pack, rules};

fn any_rules(random: &mut Rng) -> Rules {
    let more = json!({
        "container": { "max_mass": random.choice([None, Some(150)]) },
        "support": random.choice([0.0, 0.5, 0.75, 1.0]),
        "level_tolerance": random.u8(..2),
        "gap": random.u8(..3) / 2,
        "method": random.choice(["best", "best", "best", "paper"]),
    });
    rules([(); 3].map(|()| random.u8(8..14).into()), more)
}

fn any_box(random: &mut Rng) -> Carton {
    let more = json!({
        "mass": random.u8(..20),
        "upright": random.choice([&["height"][..], &["height", "width"], &["length", "width", "height"]]),
        "turn": random.u8(..5) > 0,
        "floor": random.u8(..30) == 0,
        "stackable": random.u8(..15) > 0,
        "max_load": (random.u8(..5) == 0).then(|| random.u8(..40)),
        "max_pressure": (random.u8(..5) == 0).then(|| random.u8(..4)),
    });
    carton([(); 3].map(|()| random.u8(1..7).into()), more)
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
    let (mut random, mut raised) = (Rng::with_seed(7), 0);
    for _ in 0..40 {
        let rules = any_rules(&mut random);
        let boxes: Vec<_> = (0..70).map(|_| any_box(&mut random)).collect();
        let (open, ahead, effort) = (random.usize(1..=4), random.usize(..3), 13 * random.u64(..2));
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
    }
    assert!(raised > 400, "{raised}");
}
