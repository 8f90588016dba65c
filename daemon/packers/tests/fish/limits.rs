//! Whole streams keep every limit of the rules.

use packers::fish::{Pose, Stack};

use crate::{cod, full_layers, mean_fill, pack, rules};

#[test]
fn overlap_stays_within_its_limits() {
    for (json, of_layer, of_fish) in [
        ("{}", 0.02, 0.05),
        (
            r#"{"max_overlap": 0.004, "max_fish_overlap": 0.02}"#,
            0.004,
            0.02,
        ),
        (r#"{"max_overlap": 0}"#, 0.0, 0.0),
        (r#"{"max_fish_overlap": 0}"#, 0.0, 0.0),
        (r#"{"method": "paper"}"#, 0.0, 0.0),
    ] {
        let layers = full_layers(&pack(&rules(json), 1, &cod(200), 1, 20));
        assert!(layers.len() >= 8);
        for layer in layers {
            assert!(
                layer.overlap <= of_layer && layer.worst_fish_overlap <= of_fish,
                "{json} {layer:?}"
            );
        }
    }
}

#[test]
fn limits_hold_when_the_robot_is_off_by_its_tolerance() {
    let rules = rules(r#"{"placing_tolerance": 4, "wall_margin": 10, "max_overlap": 0}"#);
    let stream = cod(200);
    let mut stack = Stack::new(rules.container);
    for (index, (step, fish)) in pack(&rules, 1, &stream, 0, 0)
        .iter()
        .zip(stream)
        .enumerate()
    {
        if step.closed.is_some() {
            stack.salt(&rules);
        }
        let (sin, cos) = (index as f64 * 2.4).sin_cos();
        let pose = Pose {
            x: step.pose.x + 4.0 * cos,
            y: step.pose.y + 4.0 * sin,
            ..step.pose
        };
        stack.add(fish, pose);
        assert_eq!(stack.figures().overlap, 0.0);
        assert!(
            fish.corners(pose)
                .as_flattened()
                .iter()
                .all(|at| (10.0..=1190.0).contains(at))
        );
    }
}

#[test]
fn angles_stay_in_the_grippers_range() {
    for (low, high, least_fill) in [
        (-90.0, 90.0, 0.78),
        (170.0, 200.0, 0.45),
        (-360.0, 0.0, 0.85),
    ] {
        let steps = pack(
            &rules(&format!(r#"{{"angle_range": [{low}, {high}]}}"#)),
            1,
            &cod(200),
            0,
            0,
        );
        assert!(
            steps
                .iter()
                .all(|step| (low..=high).contains(&step.pose.angle))
        );
        assert!(
            mean_fill(&steps) > least_fill,
            "{low}: {}",
            mean_fill(&steps)
        );
    }
}

#[test]
fn containers_fill_to_the_rim_and_no_further() {
    let stream = cod(1000);
    let steps = pack(&rules("{}"), 1, &stream, 0, 0);
    let full: Vec<_> = steps
        .iter()
        .filter_map(|step| step.changed.as_ref())
        .collect();
    assert_eq!(full.len(), 2);
    assert!(
        full.iter()
            .all(|stack| (940.0..=1000.0).contains(&stack.top()))
    );
    for (step, fish) in steps.iter().zip(stream) {
        assert_eq!(step.layer == 1, step.pose.z == 0.0);
        assert!(step.pose.z + fish.height + 3.0 <= 1000.0);
    }
}
