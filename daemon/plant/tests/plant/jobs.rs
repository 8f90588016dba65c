//! The job queue and the loader.

use plant::{Answer, Input, Message, ReplyTo};
use serde_json::{Value, json};

use crate::rig::Rig;

pub(crate) fn rig() -> Rig {
    Rig::new(json!({ "kind": "jobs", "queue": 3, "timeouts": { "resends": 1 } }))
}

/// Three boxes in a tower, listed from the top.
pub(crate) fn tower(id: &str, execute: bool) -> Value {
    let placed = |z| json!({ "box": format!("b{z}"), "x": 0, "y": 0, "z": z, "length": 1, "width": 1.5, "height": 1 });
    json!({ "id": id, "container": { "length": 2, "width": 2, "height": 3 }, "placements": [placed(2), placed(1), placed(0)], "execute": execute })
}

#[test]
fn jobs_run_in_order_through_a_restart_and_a_full_queue_refuses() {
    let mut rig = rig();
    rig.searches_at_once = false;
    ["a", "b", "c", "d"]
        .into_iter()
        .for_each(|id| rig.send("load-order", tower(id, false)));
    rig.take_error("busy");
    rig.restart(json!({ "kind": "jobs" }));
    for id in ["a", "b", "c"] {
        rig.finish_search();
        let result = rig.take("load-order");
        assert_eq!(
            (&result["id"], &result["order"]),
            (&json!(id), &json!(["b0", "b1", "b2"]))
        );
    }
    assert_eq!(
        (&rig.state()["status"], &rig.state()["jobs_done"]),
        (&json!("idle"), &json!(3))
    );
}

#[test]
fn a_failed_job_fails_alone() {
    let mut rig = rig();
    rig.searches_at_once = false;
    ["a", "b"]
        .into_iter()
        .for_each(|id| rig.send("load-order", tower(id, false)));
    rig.handle(Input::Answer(Answer::failed(
        rig.plant.searches().remove(0),
        "out of luck".into(),
    )));
    assert_eq!(rig.take("error")["id"], "a");
    rig.finish_search();
    assert_eq!(rig.take("load-order")["id"], "b");
}

#[test]
fn a_cancelled_job_is_dropped_or_cut_short_and_never_loaded() {
    let mut rig = rig();
    rig.searches_at_once = false;
    ["running", "waiting"]
        .into_iter()
        .for_each(|id| rig.send("load-order", tower(id, true)));
    rig.send("cancel", json!({ "job": "waiting" }));
    rig.take_error("cancelled");
    assert!(!rig.plant.cuts_short(&rig.plant.searches()[0]));
    rig.send("cancel", json!({ "id": "running" }));
    assert!(rig.plant.cuts_short(&rig.plant.searches()[0]));
    rig.finish_search();
    assert_eq!(rig.take("load-order")["cancelled"], true);
    rig.send("cancel", json!({ "job": "running" }));
    rig.take_error("unknown_job");
    rig.assert_quiet();
}

#[test]
fn each_box_goes_after_the_last_is_done_and_each_load_after_the_last() {
    let mut rig = rig();
    ["a", "b"]
        .into_iter()
        .for_each(|id| rig.send("load-order", tower(id, true)));
    rig.take("load-order");
    let first = rig.take("load");
    let expected = json!({ "id": "run1-c-1", "action": "load", "job": "a", "step": 1, "box": "b0",
                           "x": 0, "y": 0, "z": 0, "length": 1, "width": 1.5, "height": 1,
                           "top": [0.5, 0.75, 1.0], "turn": 0, "up": "height", "approach": "x_high" });
    assert_eq!(first, expected);
    rig.take("load-order");
    rig.reply("load", &first, "ack");
    rig.assert_quiet();
    rig.restart(json!({ "kind": "jobs" }));
    assert_eq!(rig.obey("load", "load"), first);
    rig.reply("load", &first, "done");
    for (job, step) in [("a", 2), ("a", 3), ("b", 1), ("b", 2), ("b", 3)] {
        if (job, step) == ("b", 1) {
            rig.take_error("held");
            rig.operate("resume");
        }
        let load = rig.obey("load", "load");
        assert_eq!(
            [&load["job"], &load["step"], &load["z"]],
            [&json!(job), &json!(step), &json!(step - 1)]
        );
    }
    rig.assert_quiet();
    assert_eq!(rig.state()["status"], "idle");
}

#[test]
fn a_box_in_doubt_waits_for_a_person() {
    let mut rig = rig();
    rig.send("load-order", tower("a", true));
    rig.take("load-order");
    let first = rig.take("load");
    rig.wait();
    assert_eq!(rig.take("load"), first);
    rig.wait();
    rig.take_error("device_silent");
    rig.operate("resume");
    rig.take_error("wrong_state");
    rig.operate("not_done");
    let again = rig.take("load");
    assert_eq!(again, first);
    rig.reply("load", &again, "failed");
    rig.take_error("device_failed");
    assert_eq!(rig.state()["in_doubt"], again["id"]);
    rig.operate("done");
    assert_eq!(rig.take("load")["step"], 2);
}

#[test]
fn a_cancelled_load_ends_after_the_box_in_hand() {
    let mut rig = rig();
    rig.send("load-order", tower("a", true));
    rig.take("load-order");
    rig.send("cancel", json!({ "job": "a" }));
    assert_eq!(rig.state()["status"], "loading");
    rig.obey("load", "load");
    rig.assert_quiet();
    assert_eq!(rig.state()["status"], "idle");
}

#[test]
fn a_shared_cell_does_not_load() {
    let mut rig = Rig::new(json!({ "kind": "jobs", "shared": true }));
    rig.send("load-order", tower("a", true));
    assert!(rig.take_error("invalid").starts_with("execute"));
}

#[test]
fn a_response_topic_cannot_reach_a_device_or_packd_itself() {
    for topic in [
        "packd/line1/out/robot",
        "packd/c/out/load",
        "packd/c/in/cargo",
        "packd/c/state",
        "packd/_node/edge/status",
        "a/#",
        "$SYS/a",
        "",
    ] {
        let mut rig = rig();
        let mut request = Message::new(
            "packd/c/in/load-order".into(),
            tower("a", false).to_string().as_bytes(),
        );
        request.reply_to = Some(ReplyTo {
            topic: topic.into(),
            correlation: None,
        });
        rig.handle(Input::Message(request));
        assert!(
            rig.take_error("invalid").starts_with("response topic"),
            "{topic}"
        );
        rig.assert_quiet();
    }
}

#[test]
fn a_large_request_is_checked_by_its_search_and_refused_in_the_same_words() {
    let mut rig = rig();
    rig.searches_at_once = false;
    let mut request = tower("a", false);
    request["placements"][0]["length"] = json!(-1);
    rig.send("load-order", request.clone());
    let refusal = rig.take_error("invalid");

    let padding = (0..4000).map(|n| json!({ "box": n, "x": 0, "y": 0, "z": 0, "length": 1, "width": 1, "height": 1, "container": n + 2 }));
    request["placements"]
        .as_array_mut()
        .unwrap()
        .extend(padding);
    rig.send("load-order", request);
    rig.assert_quiet();
    rig.finish_search();
    assert_eq!(rig.take_error("invalid"), refusal);
}
