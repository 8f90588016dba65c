//! The search that runs while the robot moves and the fish travels.

use serde_json::{Value, json};

use crate::rig::Rig;

/// A rig whose searches end only when the test says so.
fn slow(settings: Value) -> Rig {
    let mut rig = Rig::new(settings);
    rig.searches_at_once = false;
    rig
}

fn finish_searches(rig: &mut Rig) {
    while !rig.plant.searches().is_empty() {
        rig.finish_search();
    }
}

/// The robot has its command for `a`, and `b` and `c` are on their way. Their search has ended.
fn with_robot_moving() -> (Rig, Value) {
    let mut rig = slow(json!({}));
    ["a", "b", "c"].iter().for_each(|id| rig.measure(id, 600));
    rig.belt("arrived", "a");
    finish_searches(&mut rig);
    let first = rig.take("robot");
    (rig, first)
}

#[test]
fn a_fish_that_was_searched_on_its_way_is_commanded_as_it_arrives() {
    let (mut rig, first) = with_robot_moving();
    rig.reply("robot", &first, "done");
    rig.belt("arrived", "b");
    assert_eq!(rig.take("robot")["fish"], "b");
}

#[test]
fn whatever_changes_the_question_has_the_fish_searched_again() {
    let changes: [fn(&mut Rig, &Value); 5] = [
        |rig, first| rig.reply("robot", first, "missed"),
        |rig, first| {
            rig.reply("robot", first, "done");
            rig.measure("b", 400);
        },
        |rig, first| {
            rig.reply("robot", first, "done");
            rig.send("level", json!({ "height": 40 }));
        },
        |rig, first| {
            rig.reply("robot", first, "done");
            rig.operate("close_layer");
            rig.obey("salt", "salt");
        },
        |rig, first| {
            rig.reply("robot", first, "done");
            rig.restart(json!({ "wall_margin": 40 }));
        },
    ];
    for change in changes {
        let (mut rig, first) = with_robot_moving();
        change(&mut rig, &first);
        rig.belt("arrived", "b");
        rig.assert_quiet();
        finish_searches(&mut rig);
        assert_eq!(rig.take("robot")["fish"], "b");
    }
}

#[test]
fn a_fish_that_overtakes_does_not_get_the_pose_of_another() {
    let (mut rig, first) = with_robot_moving();
    rig.reply("robot", &first, "done");
    rig.belt("arrived", "c");
    rig.assert_quiet();
    finish_searches(&mut rig);
    assert_eq!(rig.take("robot")["fish"], "c");
}

#[test]
fn spare_time_buys_a_deeper_search_which_never_delays_the_command() {
    let mut rig = slow(json!({ "effort": 100, "spare_passes": 2 }));
    rig.measure("a", 600);
    let running = |rig: &Rig| {
        let search = rig.plant.search(&rig.plant.searches()[0]).unwrap();
        (search.effort, search.in_spare_time, search)
    };
    let (effort, is_spare, search) = running(&rig);
    assert_eq!((effort, is_spare), (100, false));
    rig.handle(plant::Input::Answer(search.repeat(effort, &Value::Null)));
    let (effort, is_spare, _) = running(&rig);
    assert_eq!((effort, is_spare), (416, true));
    rig.belt("arrived", "a");
    assert_eq!(rig.take("robot")["effort"], 65);
}

#[test]
fn a_reported_pose_keeps_the_next_pose_only_while_that_is_still_allowed() {
    let (mut rig, first) = with_robot_moving();
    let done = |pose: &Value| json!({ "command": first["id"], "status": "done", "pose": pose });
    rig.send("robot", done(&first));
    rig.belt("arrived", "b");
    let second = rig.take("robot");

    let (mut rig, _) = with_robot_moving();
    let between = |field: &str| {
        let [from, to] = [&first, &second].map(|place| place[field].as_f64().unwrap());
        from + (to - from).clamp(-150.0, 150.0)
    };
    let pose = json!({ "x": between("x"), "y": between("y"), "angle": second["angle"] });
    rig.send("robot", done(&pose));
    rig.belt("arrived", "b");
    rig.assert_quiet();
    finish_searches(&mut rig);
    assert_ne!(rig.take("robot")["x"], second["x"]);
}
