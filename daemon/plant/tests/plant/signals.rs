//! What a PLC says of the line, and how it spells its messages.

use plant::{Event, Input, Message, Plant, Settings, Start};
use serde_json::json;

use crate::rig::Rig;

#[test]
fn each_signal_holds_the_cell_across_a_restart_until_it_clears() {
    for (signal, bad, cause) in [
        ("ready", 0, "ready"),
        ("tub_present", 0, "tub"),
        ("salt_low", 1, "salt"),
    ] {
        let mut rig = Rig::new(json!({}));
        rig.send("signals", json!({ signal: bad }));
        rig.obey("conveyor", "stop");
        rig.deliver("a");
        rig.operate("resume");
        rig.restart(json!({}));
        rig.assert_quiet();
        let state = rig.state();
        assert_eq!(
            json!([state["status"], state["waits_for"]]),
            json!(["waiting", cause])
        );
        rig.send("signals", json!({ signal: bad == 0 }));
        rig.obey("conveyor", "run");
        assert_eq!(rig.obey("robot", "place")["fish"], "a");
    }
}

#[test]
fn a_tub_may_leave_only_with_the_truck() {
    let mut rig = Rig::new(json!({}));
    rig.deliver("a");
    rig.obey("robot", "place");
    rig.operate("close_container");
    rig.obey("salt", "salt");
    rig.obey("conveyor", "stop");
    let change = rig.take("truck");
    rig.send("signals", json!({ "tub_present": false }));
    rig.deliver("b");
    rig.reply("truck", &change, "done");
    rig.assert_quiet();
    rig.send("signals", json!({ "tub_present": true }));
    rig.obey("conveyor", "run");
    rig.obey("robot", "place");

    rig.send("signals", json!({ "tub_present": false }));
    assert!(rig.take_hold("held").starts_with("c-2 has left its bay"));
    rig.send("signals", json!({ "tub_present": true }));
    rig.assert_quiet();
    assert_eq!(rig.state()["distrusts"], "records");
}

#[test]
fn a_misspelt_signal_is_refused() {
    let mut rig = Rig::new(json!({}));
    for sent in [json!({ "redy": false }), json!({ "ready": 2 })] {
        rig.send("signals", sent);
        rig.take_error("invalid");
    }
    rig.assert_quiet();
}

const FROM_A_PLC: [(&str, &[u8]); 2] = [
    ("camera", b"{\"id\":+017,\"length\":+480,\"width\":+2.64E+2,\"height\":0,\"skin\":\"\",\"outline\":[]}\0\xFF0}"),
    ("conveyor", b"{\"event\":\"arrived\",\"fish\":17,\"command\":\"\",\"status\":\"\"}\0ed\"}"),
];

#[test]
fn a_plcs_spelling_gives_the_clean_ones_command() {
    let (mut untidy, mut clean) = (Rig::new(json!({})), Rig::new(json!({})));
    for (source, payload) in FROM_A_PLC {
        untidy.handle(Input::Message(Message::new(
            format!("packd/c/in/{source}"),
            payload,
        )));
    }
    clean.send("camera", json!({ "id": "17", "length": 480, "width": 264 }));
    clean.belt("arrived", "17");
    assert_eq!(untidy.take("robot"), clean.take("robot"));
}

#[test]
fn a_log_of_the_first_release_still_refuses_that_spelling() {
    let (mut plant, mut start) = (
        Plant::default(),
        Start::new("edge".into(), "run".into(), Settings::default()),
    );
    start.revision = 0;
    let mut handle = |input| plant.handle(&Event { at: 0, input }).unwrap().outputs;
    handle(Input::Start(start));
    let outputs = handle(Input::Message(Message::new(
        "packd/line1/in/camera".into(),
        FROM_A_PLC[0].1,
    )));
    assert!(matches!(&outputs[..], [(_, error)] if error.payload.contains("malformed")));
}
