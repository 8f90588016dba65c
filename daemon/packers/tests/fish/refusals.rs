//! Bad input is refused with the name of the field, and odd input is still packed.

use packers::Budget;
use packers::fish::{Batch, Fish, MAX_LOOKAHEAD, decide};

use crate::{fish, pack, pose, rules, situation};

#[test]
fn impossible_sizes_are_refused() {
    for (length, width, height, expected) in [
        (0.0, 264.0, None, "length: must be a positive"),
        (480.0, -1.0, None, "width: must be a positive"),
        (480.0, 264.0, Some(f64::NAN), "height: must be a positive"),
        (48.0, 26.0, None, "centimetres"),
        (0.48, 0.26, None, "like metres"),
        (480.0, 26.0, None, "width: 26 is under"),
        (1e9, 264.0, None, "length: 1000000000 is over"),
    ] {
        let message = Fish::new(length, width, height).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    assert_eq!(fish(480.0, 264.0).height, 40.0);
}

#[test]
fn impossible_rules_are_refused() {
    for (json, field) in [
        (r#"{"container": {"length": 120}}"#, "container.length"),
        (r#"{"max_overlap": 2}"#, "max_overlap"),
        (r#"{"max_fish_overlap": -0.1}"#, "max_fish_overlap"),
        (r#"{"wall_margin": 600}"#, "wall_margin"),
        (r#"{"placing_tolerance": -1}"#, "placing_tolerance"),
        (r#"{"salt_thickness": 1000}"#, "salt_thickness"),
        (r#"{"angle_range": [90, -90]}"#, "angle_range[1]"),
        (
            r#"{"angle_range": [0, 90], "method": "paper"}"#,
            "angle_range",
        ),
    ] {
        assert_eq!(rules(json).validate().unwrap_err().field, field);
    }
    assert_eq!(
        Batch::new(rules("{}"), 0, 1).unwrap_err().field,
        "containers"
    );
}

#[test]
fn impossible_situations_are_refused() {
    let cod = fish(480.0, 264.0);
    let field = |situation| decide(&situation, Budget::new(0)).unwrap_err().field;
    let [mut no_stack, mut far_sighted] = [(); 2].map(|()| situation(rules("{}"), &[], cod));
    no_stack.stacks.clear();
    far_sighted.ahead = vec![cod; MAX_LOOKAHEAD + 1];
    assert_eq!(field(no_stack), "stacks");
    assert_eq!(field(far_sighted), "ahead");
    assert_eq!(
        field(situation(rules("{}"), &[(cod, pose(1e30, 0.0, 0.0))], cod)),
        "stacks[0].fish[0]"
    );
    assert_eq!(
        field(situation(
            rules("{}"),
            &[],
            Fish {
                width: f64::NAN,
                ..cod
            }
        )),
        "fish.width"
    );
}

#[test]
fn a_fish_is_admitted_exactly_when_it_can_be_placed() {
    for (json, length, width, admitted) in [
        ("{}", 1500.0, 300.0, true),
        ("{}", 1600.0, 300.0, false),
        ("{}", 450.0, 1300.0, true),
        ("{}", 100.0, 10.0, false),
        (r#"{"method": "paper"}"#, 1500.0, 300.0, false),
        (r#"{"method": "paper"}"#, 1199.0, 300.0, true),
        (r#"{"angle_range": [0, 5]}"#, 1500.0, 300.0, false),
        (r#"{"wall_margin": 50}"#, 1500.0, 300.0, false),
        (r#"{"container": {"height": 43}}"#, 480.0, 264.0, true),
        (r#"{"container": {"height": 42}}"#, 480.0, 264.0, false),
    ] {
        let situation = situation(rules(json), &[], fish(length, width));
        assert_eq!(
            situation.rules.admit(&situation.fish).is_ok(),
            admitted,
            "{json} {length}"
        );
        assert_eq!(
            decide(&situation, Budget::new(100)).is_ok(),
            admitted,
            "{json} {length}"
        );
    }
}

#[test]
fn odd_fish_pack_in_odd_cells() {
    let sizes = [
        (130.0, 70.0),
        (900.0, 95.0),
        (200.0, 590.0),
        (480.0, 264.0),
        (1100.0, 500.0),
        (300.0, 300.0),
    ];
    for json in [
        r#"{"container": {"length": 5000, "width": 520, "height": 200}}"#,
        r#"{"container": {"height": 95}, "salt_thickness": 0, "max_overlap": 0}"#,
        r#"{"max_overlap": 0.5, "max_fish_overlap": 0.5}"#,
        r#"{"angle_range": [33.3333, 33.3333], "placing_tolerance": 5}"#,
        r#"{"method": "paper", "wall_margin": 30, "placing_tolerance": 5}"#,
    ] {
        let rules = rules(json);
        let stream = (0..90)
            .map(|n| sizes[(n * n + n / 4) % 6])
            .chain(sizes)
            .map(|(length, width)| fish(length, width));
        let stream: Vec<_> = stream.filter(|fish| rules.admit(fish).is_ok()).collect();
        let steps = pack(&rules, 2, &stream, 3, 20);
        let closed = steps.iter().filter(|step| step.closed.is_some()).count();
        assert!(
            closed > 0 && closed < stream.len() / 2,
            "{json}: {closed} layers"
        );
    }
}
