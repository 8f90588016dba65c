//! What is refused, by which field, and that no number makes the packer fail.

use packers::Budget;
use packers::pallet::{Batch, MAX_LOOKAHEAD, Rules, Situation, check, decide};
use serde_json::json;

use crate::{at, carton, plain, rules, situation};

#[test]
fn impossible_rules_are_refused() {
    for (size, more, expected) in [
        (
            [0.0, 8.0, 9.0],
            json!({}),
            "container.length: must be above 0",
        ),
        (
            [9.0, 9e6, 9.0],
            json!({}),
            "container.width: must be from 0 to 8000000",
        ),
        (
            [1200.0, 800.0, 0.0001],
            json!({}),
            "container.height: 0.0001 has more than 3 decimals",
        ),
        (
            [9.0; 3],
            json!({ "container": { "max_mass": -1 } }),
            "container.max_mass",
        ),
        (
            [9.0; 3],
            json!({ "support": 75 }),
            "support: must be from 0 to 1",
        ),
        ([9.0; 3], json!({ "gap": -1 }), "gap: must be from 0 to 9"),
        (
            [9.0; 3],
            json!({ "level_tolerance": 10 }),
            "level_tolerance: must be",
        ),
    ] {
        let refusal = rules(size, more).validate().unwrap_err().to_string();
        assert!(refusal.starts_with(expected), "{refusal}");
    }
    assert_eq!(
        Batch::new(Rules::default(), 5, 0).unwrap_err().field,
        "containers"
    );
}

#[test]
fn a_box_that_fits_no_pallet_is_refused_by_the_field_at_fault() {
    let rules = rules(
        [12.0, 8.0, 16.0],
        json!({ "container": { "max_mass": 500 } }),
    );
    for (size, more, expected) in [
        (
            [13.0, 1.0, 1.0],
            json!({}),
            "length: a box of 13 x 1 x 1 fits a pallet of 12 x 8 x 16 in no",
        ),
        ([1.0, 1.0, 17.0], json!({}), "height: a box"),
        ([2.0, 9.0, 1.0], json!({ "turn": false }), "width: a box"),
        ([1.0, 0.0, 1.0], json!({}), "width: must be from"),
        ([1.0; 3], json!({ "mass": 501 }), "mass: 501 is more than"),
        ([8.0; 3], json!({}), "mass: is missing"),
        ([1.0; 3], json!({ "max_load": -1 }), "max_load: must be"),
        (
            [1.0; 3],
            json!({ "max_pressure": -1 }),
            "max_pressure: must be",
        ),
        ([1.0; 3], json!({ "upright": [] }), "upright: must name"),
        (
            [1.0; 3],
            json!({ "upright": ["length"], "turn": false }),
            "upright: is only",
        ),
    ] {
        let refusal = rules.admit(&carton(size, more)).unwrap_err().to_string();
        assert!(refusal.starts_with(expected), "{refusal}");
    }
    let pole = carton([13.0, 1.0, 1.0], json!({ "upright": ["length"] }));
    assert_eq!(rules.admit(&pole), Ok(()));
}

#[test]
fn a_size_with_too_many_decimals_is_rounded_unless_it_must_be_exact() {
    let (rules, measured) = (Rules::default(), plain([400.0, 300.0, 220.100_006]));
    let decision = decide(&situation(&rules, &[], &measured), Budget::new(0)).unwrap();
    assert_eq!(decision.place.height, 220.1);
    assert_eq!(rules.admit_exact(&measured).unwrap_err().field, "height");
}

#[test]
fn an_impossible_situation_is_refused() {
    let usual = situation(&Rules::default(), &[], &plain([100.0; 3]));
    let field = |change: fn(&mut Situation)| {
        let mut situation = usual.clone();
        change(&mut situation);
        decide(&situation, Budget::new(0)).unwrap_err().field
    };
    assert_eq!(field(|it| it.stacks.clear()), "stacks");
    assert_eq!(
        field(|it| it.ahead = vec![it.carton.clone(); MAX_LOOKAHEAD + 1]),
        "ahead"
    );
    assert_eq!(field(|it| it.carton.height = f64::NAN), "carton.height");
    assert_eq!(field(|it| it.rules.support = f64::NAN), "rules.support");
}

#[test]
fn no_number_in_an_earlier_or_later_box_keeps_this_one_from_a_place() {
    let odd = [
        f64::NAN,
        f64::INFINITY,
        -1e300,
        -5.0,
        0.0,
        1e-9,
        0.5,
        300.0,
        1e7,
        1e300,
    ];
    let mut random = fastrand::Rng::with_seed(1);
    let mut number = || {
        if random.u8(..3) == 0 {
            odd[random.usize(..odd.len())]
        } else {
            300.0
        }
    };
    for _ in 0..200 {
        let mut odd_box = || {
            let mut carton = plain([1.0; 3]);
            [carton.length, carton.width, carton.height] = [(); 3].map(|()| number());
            [carton.mass, carton.max_load] = [(); 2].map(|()| Some(number()));
            at(carton, [(); 3].map(|()| number() - 300.0 + number() % 7.0))
        };
        let placed: Vec<_> = (0..6).map(|_| odd_box()).collect();
        let mut situation = situation(&Rules::default(), &placed, &plain([200.0; 3]));
        situation.ahead = vec![odd_box().0, odd_box().0];
        let decision = decide(&situation, Budget::new(65)).unwrap();
        assert_eq!(check(&situation, &decision), Ok(()));
    }
}
