//! How well the methods pack. The streams are fixed, so these figures never vary.

use packers::Budget;
use packers::fish::{Before, Container, Pose, decide};

use crate::{cod, fish, mean_fill, pack, pose, rules, situation};

#[test]
fn the_papers_rows_alternate_tails_and_stack_up() {
    let steps = pack(
        &rules(r#"{"method": "paper"}"#),
        1,
        &[fish(500.0, 290.0); 15],
        0,
        0,
    );
    let angles: Vec<_> = steps[..8].iter().map(|step| step.pose.angle).collect();
    assert_eq!(angles, [90.0, 270.0, 90.0, 270.0, 90.0, 270.0, 90.0, 90.0]);
    assert!((steps[1].pose.x - steps[0].pose.x - 145.0).abs() < 0.1);
    assert!((steps[7].pose.y - steps[0].pose.y - 500.0).abs() < 0.1);
    assert_eq!(steps[14].closed.map(|layer| layer.count), Some(14));
}

#[test]
fn the_greedy_fills_most_of_a_layer_and_more_with_two_containers() {
    let [one, two] = [1, 2].map(|open| mean_fill(&pack(&rules("{}"), open, &cod(1500), 0, 0)));
    assert!(one > 0.905, "{one}");
    assert!(two > one + 0.01, "{two} against {one}");
}

#[test]
fn searching_through_known_fish_beats_the_greedy() {
    let [greedy, searched] =
        [0, 100].map(|effort| mean_fill(&pack(&rules("{}"), 1, &cod(400), 6, effort)));
    assert!(searched > greedy + 0.01, "{searched} against {greedy}");
}

#[test]
fn a_small_fish_goes_into_a_side_pocket() {
    let big = fish(1199.0, 1199.0);
    let placed = [(big, pose(600.0, 400.0, 90.0))];
    let before = |fish| {
        decide(&situation(rules("{}"), &placed, fish), Budget::new(0))
            .unwrap()
            .before
    };
    assert_eq!(before(fish(300.0, 165.0)), Before::Nothing);
    assert_eq!(before(big), Before::Salt);
}

#[test]
fn levelling_turns_a_layer_towards_low_ground() {
    let cod = fish(480.0, 264.0);
    let next = |json, under| {
        let mut situation = situation(rules(json), &[(cod, Pose { z: 0.0, ..under })], cod);
        situation.stacks[0].salt(&situation.rules);
        decide(&situation, Budget::new(0)).unwrap().pose
    };
    let first = next(r#"{"level": false}"#, pose(600.0, 600.0, 0.0));
    assert_eq!(next(r#"{"level": false}"#, first).z, 43.0);
    assert_eq!(next("{}", first).z, 3.0);
}

#[test]
fn containers_are_numbered_in_order_of_first_use() {
    let steps = pack(
        &rules(r#"{"container": {"height": 120}}"#),
        2,
        &cod(200),
        0,
        0,
    );
    let mut newest = 0;
    for step in &steps {
        assert!(step.container <= newest + 1);
        assert!(step.changed.is_none() || (step.container, step.layer) == (newest + 1, 1));
        newest = newest.max(step.container);
    }
    assert!(newest >= 4);
}

#[test]
fn a_container_too_small_for_the_fish_is_changed() {
    let mut situation = situation(
        rules(r#"{"container": {"length": 300, "width": 300}}"#),
        &[],
        fish(600.0, 330.0),
    );
    situation.rules.container = Container::default();
    assert_eq!(
        decide(&situation, Budget::new(100)).unwrap().before,
        Before::Change
    );
}
