//! Fish that do not come as they should.

use plant::{Input, Record};
use serde_json::json;

use crate::rig::Rig;

#[test]
fn pick_pose_and_skin_side_reach_the_robot() {
    let mut rig = Rig::new(json!({}));
    let pick = json!({ "x": 1.5, "y": 2.5, "angle": 30.0 });
    rig.send(
        "camera",
        json!({ "id": 7, "length": "480", "width": 264, "pick": pick, "skin": "up", "lens": 2 }),
    );
    rig.send("conveyor", json!({ "event": "arrived", "fish": 7 }));
    let place = rig.take("robot");
    assert_eq!(
        [
            &place["fish"],
            &place["pick"],
            &place["skin"],
            &place["flip"]
        ],
        [&json!("7"), &pick, &json!("up"), &json!(true)]
    );
}

#[test]
fn a_refused_fish_gets_one_error_and_passes_the_robot() {
    for (fish, code) in [
        (
            json!({ "id": "a", "length": 480, "width": 264, "skin": "up" }),
            "skin_up",
        ),
        (json!({ "id": "a", "length": 1900, "width": 900 }), "no_fit"),
        (
            json!({ "id": "a", "length": 480, "width": 264, "height": 400 }),
            "no_fit",
        ),
        (json!({ "id": "a", "length": 480 }), "invalid"),
    ] {
        let mut rig = Rig::new(json!({ "skin_up": "reject", "container": { "height": 300 } }));
        rig.send("camera", fish);
        rig.belt("arrived", "a");
        rig.take_error(code);
        assert_eq!((rig.missed(), rig.waits()), (vec!["rejected"], vec![]));
        rig.deliver("b");
        assert_eq!(rig.take("robot")["fish"], "b");
    }
}

#[test]
fn fish_are_placed_one_at_a_time_in_the_order_they_arrive() {
    let mut rig = Rig::new(json!({}));
    ["a", "b", "c"]
        .into_iter()
        .for_each(|id| rig.measure(id, 500));
    ["c", "a", "a", "b", "c"]
        .into_iter()
        .for_each(|id| rig.belt("arrived", id));
    for id in ["c", "a", "b"] {
        let place = rig.take("robot");
        assert_eq!(place["fish"], id);
        rig.assert_quiet();
        rig.reply("robot", &place, "done");
    }
    rig.belt("arrived", "a");
    rig.assert_quiet();
    assert_eq!(rig.waits(), []);
}

#[test]
fn an_unmeasured_fish_waits_for_its_measurement_and_holds_up_no_other() {
    let mut rig = Rig::new(json!({}));
    rig.belt("arrived", "late");
    rig.belt("arrived", "never");
    rig.deliver("a");
    assert_eq!(rig.obey("robot", "place")["fish"], "a");
    rig.measure("late", 500);
    assert_eq!(rig.obey("robot", "place")["fish"], "late");
    rig.wait();
    assert!(rig.take_error("unmeasured").contains("never"));
    assert_eq!(rig.missed(), ["unmeasured"]);
}

#[test]
fn a_fish_lost_before_its_command_gets_none() {
    let mut rig = Rig::new(json!({}));
    rig.searches_at_once = false;
    rig.measure("on the belt", 500);
    rig.belt("lost", "on the belt");
    rig.belt("arrived", "on the belt");
    rig.deliver("in the search");
    let stale = rig
        .plant
        .search(&rig.plant.searches()[0])
        .unwrap()
        .repeat(0, &json!(null));
    rig.deliver("kept");
    rig.belt("lost", "in the search");
    rig.handle(Input::Answer(stale));
    rig.assert_quiet();
    rig.finish_search();
    assert_eq!(rig.take("robot")["fish"], "kept");
    assert_eq!(rig.missed(), ["lost", "lost"]);
}

#[test]
fn a_fish_lost_after_its_command_is_left_to_the_robots_word() {
    let mut rig = Rig::new(json!({}));
    rig.deliver("a");
    rig.belt("lost", "a");
    rig.obey("robot", "place");
    assert_eq!(rig.state()["fish_packed"], 1);
    rig.belt("lost", "b");
    rig.take_error("unknown_fish");
}

#[test]
fn a_reused_id_means_the_fish_that_is_still_expected() {
    let mut rig = Rig::new(json!({}));
    rig.measure("f1", 400);
    rig.deliver("f2");
    rig.obey("robot", "place");
    rig.deliver("f1");
    rig.obey("robot", "place");
    assert!(matches!(
        rig.records.last(),
        Some(Record::FishPlaced { number: 3, .. })
    ));
}

#[test]
fn a_full_belt_refuses_until_there_is_room() {
    let mut rig = Rig::new(json!({ "belt_limit": 2 }));
    ["a", "b", "c"]
        .into_iter()
        .for_each(|id| rig.measure(id, 500));
    rig.take_error("busy");
    rig.belt("lost", "a");
    rig.deliver("c");
    assert_eq!(rig.take("robot")["fish"], "c");
}

#[test]
fn fish_that_never_arrive_are_written_off_and_sooner_from_a_full_belt() {
    for (limit, ticks) in [(2, 1), (9, 30)] {
        let mut rig = Rig::new(json!({ "belt_limit": limit }));
        rig.measure("a", 500);
        rig.measure("b", 500);
        rig.tick(ticks);
        rig.assert_quiet();
        rig.tick(1);
        assert!(rig.take_error("missing").contains("2 never arrived"));
        assert_eq!(rig.missed(), ["missing", "missing"]);
        rig.deliver("c");
        rig.obey("robot", "place");
        rig.belt("arrived", "a");
        rig.wait();
        rig.take_error("unmeasured");
    }
}

#[test]
fn a_belt_that_stands_does_not_age() {
    let mut rig = Rig::new(json!({}));
    rig.measure("a", 500);
    rig.operate("pause");
    rig.obey("conveyor", "stop");
    rig.tick(100);
    rig.operate("resume");
    rig.obey("conveyor", "run");
    rig.belt("arrived", "a");
    assert_eq!(rig.take("robot")["fish"], "a");
}

#[test]
fn clearing_the_belt_leaves_only_the_fish_in_hand() {
    let mut rig = Rig::new(json!({}));
    rig.deliver("in hand");
    rig.deliver("ready");
    rig.measure("coming", 500);
    rig.belt("arrived", "unmeasured");
    rig.operate("clear_belt");
    rig.obey("robot", "place");
    rig.assert_quiet();
    assert_eq!(rig.missed(), ["cleared"; 3]);
    assert_eq!([&rig.state()["queue"], &rig.state()["fish_packed"]], [0, 1]);
}

#[test]
fn ids_that_wrap_keep_their_own_sizes_when_each_arrival_comes_first() {
    for ids in [1, 2, 3, 10] {
        let mut rig = Rig::new(json!({ "salt_grams": 0, "container": { "height": 9000 } }));
        for serial in 0..(3 * ids).max(9) {
            let (id, length) = (format!("f{}", serial % ids), 300 + serial / 2);
            rig.belt("arrived", &id);
            rig.measure(&id, length + serial % 2 * 50);
            let place = rig.obey("robot", "place");
            assert_eq!(place["length"], f64::from(length + serial % 2 * 50));
        }
        assert_eq!([&rig.state()["queue"], &rig.state()["fish_missed"]], [0, 0]);
    }
}

/// Packs fish under these ids, each measured before it arrives.
fn pack_ids(rig: &mut Rig, ids: &[&str], length: u32) {
    for id in ids {
        rig.measure(id, length);
        rig.belt("arrived", id);
        rig.obey("robot", "place");
    }
}

#[test]
fn a_fish_that_the_camera_misses_on_a_later_lap_is_reported_and_lends_no_size() {
    let mut rig = Rig::new(json!({}));
    pack_ids(&mut rig, &["1", "2", "3", "4", "5"], 300);
    pack_ids(&mut rig, &["1"], 310);
    rig.belt("arrived", "2");
    rig.wait();
    rig.take_error("unmeasured");
    rig.measure("2", 310);
    rig.belt("arrived", "2");
    rig.take_hold("held");
}

#[test]
fn a_repeated_arrival_does_not_send_the_robot_for_a_fish_that_is_still_on_its_way() {
    let mut rig = Rig::new(json!({}));
    pack_ids(&mut rig, &["1", "2", "3", "4"], 300);
    rig.measure("5", 300);
    rig.belt("arrived", "1");
    rig.measure("1", 310);
    rig.take_hold("held");
}

#[test]
fn a_container_closes_at_its_fish_although_an_earlier_one_never_comes() {
    let mut rig = Rig::new(json!({}));
    for id in ["ghost", "last", "next"] {
        rig.measure(id, 480);
    }
    rig.send(
        "operator",
        json!({ "action": "close_container", "fish": "last" }),
    );
    rig.belt("arrived", "last");
    rig.belt("arrived", "next");
    let commands = crate::weighed_fish::obey_all(&mut rig);
    assert_eq!(commands.last().unwrap()["container"], "c-2");
}

#[test]
fn a_measurement_whose_arrival_was_lost_is_not_used_a_lap_later() {
    let mut rig = Rig::new(json!({}));
    for id in ["1", "2"] {
        rig.belt("arrived", id);
        rig.measure(id, 300);
        rig.obey("robot", "place");
    }
    rig.measure("3", 300);
    rig.wait();
    rig.belt("arrived", "3");
    rig.measure("3", 600);
    assert_eq!(rig.take("robot")["length"], 600.0);
}

#[test]
fn a_repeated_arrival_does_not_bring_back_a_fish_that_was_cleared_unmeasured() {
    let mut rig = Rig::new(json!({}));
    rig.belt("arrived", "a");
    rig.operate("clear_belt");
    rig.deliver("a");
    rig.take_hold("held");
}
