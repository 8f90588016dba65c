//! The checker and the figures, on layouts worked out by hand.

use packers::fish::{Before, Decision, Pose, Rating, Stack, check, quality};

use crate::{fish, pose, rules, situation};

/// The checker's complaint about a 600 by 300 fish at `pose`, beside one with its base at x = 100.
fn verdict(settings: &str, before: Before, pose: Pose) -> String {
    let cod = fish(600.0, 300.0);
    let situation = situation(
        rules(settings),
        &[(cod, crate::pose(300.0, 300.0, 0.0))],
        cod,
    );
    let decision = Decision {
        stack: 0,
        before,
        pose,
        effort: 0,
    };
    check(&situation, &decision).map_or_else(|invalid| invalid.to_string(), |()| "ok".into())
}

#[test]
fn each_broken_rule_is_named() {
    let clear = pose(300.0, 900.0, 0.0);
    // The first fish's tail reaches 100 mm, and then 150 mm, into the base of the second.
    let (nicked, pierced) = (pose(800.0, 300.0, 0.0), pose(750.0, 300.0, 0.0));
    let touching = pose(300.0, 601.0, 0.0);
    for (settings, pose, expected) in [
        ("{}", clear, "ok"),
        ("{}", nicked, "ok"),
        ("{}", pierced, "max_fish_overlap"),
        (r#"{"max_overlap": 0.001}"#, nicked, "max_overlap"),
        (r#"{"max_overlap": 0}"#, touching, "ok"),
        (
            r#"{"max_overlap": 0, "placing_tolerance": 2}"#,
            touching,
            "max_overlap",
        ),
        ("{}", pose(199.9, 900.0, 0.0), "pose.x"),
        (r#"{"wall_margin": 151}"#, pose(600.0, 900.0, 0.0), "pose.y"),
        (r#"{"angle_range": [10, 90]}"#, clear, "pose.angle"),
        ("{}", Pose { z: 5.0, ..clear }, "not the height"),
        ("{}", pose(f64::NAN, 900.0, 0.0), "not finite"),
    ] {
        let verdict = verdict(settings, Before::Nothing, pose);
        assert!(verdict.contains(expected), "{settings} {pose:?}: {verdict}");
    }
}

#[test]
fn a_fish_rests_on_the_salted_layer_and_under_the_rim() {
    let on_top = Pose {
        z: 53.0,
        ..pose(300.0, 300.0, 0.0)
    };
    assert_eq!(verdict("{}", Before::Salt, on_top), "ok");
    assert_eq!(
        verdict(
            "{}",
            Before::Salt,
            Pose {
                z: 3.0,
                ..pose(300.0, 900.0, 0.0)
            }
        ),
        "ok"
    );
    assert_eq!(
        verdict(r#"{"container": {"height": 106}}"#, Before::Salt, on_top),
        "ok"
    );
    assert!(verdict(r#"{"container": {"height": 105}}"#, Before::Salt, on_top).contains("rim"));
    assert_eq!(verdict("{}", Before::Change, pose(300.0, 300.0, 0.0)), "ok");
}

#[test]
fn overlap_is_the_sum_less_the_union() {
    let mut stack = Stack::new(rules("{}").container);
    for _ in 0..3 {
        stack.add(fish(600.0, 300.0), pose(300.0, 300.0, 0.0));
    }
    // Its base takes in the last 100 mm of the three tails, which is 2500 mm² once.
    stack.add(fish(600.0, 300.0), pose(800.0, 300.0, 0.0));
    let figures = stack.figures();
    assert_eq!(
        (figures.count, figures.fill, figures.height),
        (4, 0.25, 50.0)
    );
    assert!((figures.overlap * 1_440_000.0 - 182_500.0).abs() < 1e-6);
    assert!((figures.worst_fish_overlap - 1.0).abs() < 1e-9);
}

#[test]
fn ratings_follow_the_papers_tables() {
    let names = [
        "goal",
        "over_expectation",
        "expectation",
        "under_expectation",
        "unacceptable",
    ];
    assert_eq!(
        [0.81, 0.8, 0.71, 0.65, 0.6]
            .map(Rating::of_fill)
            .map(Rating::name),
        names
    );
    assert_eq!(
        [0.0, 0.02, 0.05, 0.08, 0.1]
            .map(Rating::of_overlap)
            .map(Rating::name),
        names
    );
    assert_eq!(
        [41.0, 30.0, 15.0, 9.0, 7.0]
            .map(Rating::of_quality)
            .map(Rating::name),
        names
    );
    assert_eq!((quality(0.8, 0.02), quality(0.8, 0.0)), (40.0, 800.0));
}

#[test]
fn the_heights_that_a_faulty_rest_would_give_are_refused() {
    // Cells are 75 mm square. The fish has its base at x = 100 and its tail at (700, 310).
    let mut heights = vec![10; 256];
    let (under_the_tail, beside_the_tail) = (4 * 16 + 9, 2 * 16 + 8);
    (heights[under_the_tail], heights[beside_the_tail]) = (40, 90);
    let mut situation = situation(rules("{}"), &[], fish(600.0, 300.0));
    let mut stored = serde_json::to_value(&situation.stacks[0]).unwrap();
    stored["surface"] = heights.into();
    situation.stacks[0] = serde_json::from_value(stored).unwrap();
    let verdict = |z| {
        let pose = Pose {
            z,
            ..pose(300.0, 310.0, 0.0)
        };
        let decision = Decision {
            stack: 0,
            before: Before::Nothing,
            pose,
            effort: 0,
        };
        check(&situation, &decision).map_err(|invalid| invalid.to_string())
    };
    assert_eq!(verdict(40.0), Ok(()));
    // Ignoring the surface, looking only under the centroid, and taking the box around the fish.
    for z in [0.0, 10.0, 90.0] {
        assert_eq!(
            verdict(z),
            Err("pose.z: is not the height of the surface".into())
        );
    }
}
