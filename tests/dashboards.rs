//! Home Assistant, the schemas and the metrics.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use serde_json::{Value, json};

use crate::daemon::LOCAL;
use crate::fish_cell::QUICK;
use crate::playout::talk_all_week;
use crate::support::{Client, Devices, Site, catch, command, eventually, packd};

fn schema(flags: &[&str]) -> Value {
    serde_json::from_str(&packd(&[&["schema"], flags].concat(), "").out).unwrap()
}

#[test]
fn home_assistant_finds_each_cell_again_and_its_buttons_work() {
    let site = Site::new(
        "home_assistant.discovery = true\n[cells.'é-1']\n[cells.planning]\nkind = 'jobs'",
    );
    let daemon = site.start();
    let mut hub = Client::connect(daemon.port("broker"), "#");
    for id in ["packd_-c3-a9-2d1", "packd_planning"] {
        let topic = format!("homeassistant/device/{id}/config");
        let device = hub.expect(&topic).json();
        assert_eq!(
            (&device["device"]["identifiers"], &device["origin"]["name"]),
            (&json!([id]), &json!("packd"))
        );
        let state_topic = device["state_topic"].as_str().unwrap();
        let state = hub.expect(state_topic).json();
        assert!(
            state
                .as_object()
                .unwrap()
                .values()
                .all(|value| value.is_number() || value.is_string())
        );
        for component in device["components"].as_object().unwrap().values() {
            assert!(component["unique_id"].as_str().unwrap().starts_with(id));
            let field = component["value_template"]
                .as_str()
                .map(|template| template.split('\'').nth(1).unwrap());
            assert!(
                field.is_none_or(|field| !state[field].is_null()),
                "{component}"
            );
        }
        for (button, paused) in [("pause", true), ("resume", false)] {
            let [topic, press] = ["command_topic", "payload_press"]
                .map(|field| device["components"][button][field].as_str().unwrap());
            hub.publish(topic, press, false);
            while (hub.expect(state_topic).json()["status"] == "paused") != paused {}
        }
        hub.publish("homeassistant/status", "online", false);
        assert_eq!(hub.expect(&topic).json(), device);
        assert_eq!(device["availability_topic"], "packd/_node/edge/status");
    }
    assert_eq!(site.count("events WHERE topic LIKE 'homeassistant%'"), 0);
}

#[test]
fn real_traffic_on_every_topic_fits_its_schema() {
    let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
    let pallets = "[cells.p]\nkind = 'pallet'\neffort = 0\ncontainer = { length = 600, width = 400, height = 300 }";
    let site = Site::new(&format!(
        "{QUICK}[cells.planning]\nkind = 'jobs'\ntruck = true\n{pallets}"
    ));
    let mut compiled = BTreeMap::new();
    for (topic, schema) in schema(&[
        "--format",
        "json-schema",
        "--config",
        &site.path("packd.toml"),
    ])
    .as_object()
    .unwrap()
    {
        let url = format!("urn:{topic}");
        compiler.add_resource(&url, schema.clone()).unwrap();
        compiled.insert(topic.clone(), compiler.compile(&url, &mut schemas).unwrap());
    }
    let fits = |topic: &str, payload: &Value| {
        schemas
            .validate(payload, compiled[topic])
            .map_err(|why| format!("{topic}: {why:#}"))
    };
    assert!(
        fits(
            "packd/line1/out/robot",
            &json!({ "id": "1", "action": "place" })
        )
        .is_err()
    );
    assert!(
        fits(
            "packd/planning/in/nest",
            &json!({ "width": 1, "parts": [], "spaceing": 1 })
        )
        .is_err()
    );

    let flags = [
        &LOCAL[..],
        &["--db", "packd.db", "--rate", "1200", "--log-level", "info"],
    ]
    .concat();
    let daemon = site.launch(command().arg("demo"), &flags).ready();
    let mut client = Client::connect(daemon.port("broker"), "packd/#");
    eventually("the demo's jobs", || {
        (daemon.metric("packd_jobs_done_total{cell=\"planning\"}") == 7.0).then_some(())
    });
    let packing = json!({ "container": { "length": 1, "width": 1, "height": 1 }, "execute": true,
        "placements": [{ "box": "a", "x": 0, "y": 0, "z": 0, "length": 1, "width": 1, "height": 1 }] });
    let cartons = json!({ "container": { "length": 1, "width": 1, "height": 1 }, "effort": 1, "containers": 2, "execute": true,
        "boxes": [{ "id": "a", "length": 1, "width": 1, "height": 1, "count": 2 }] });
    for (leaf, payload, awaited) in [
        ("planning/in/load-order", packing, "event/load"),
        ("planning/in/cargo", cartons, "planning/in/truck"),
        ("planning/in/schedule", talk_all_week(), "out/schedule"),
        (
            "planning/in/schedule",
            json!({ "id": 7, "base": 1 }),
            "out/schedule",
        ),
        (
            "planning/in/activate",
            json!({ "time_zone": "UTC" }),
            "in/playout",
        ),
        ("line1/in/signals", json!({ "ready": true }), "in/signals"),
        ("p/in/signals", json!({ "ready": true }), "in/signals"),
        (
            "p/in/operator",
            json!({ "action": "close_layer" }),
            "p/out/error",
        ),
        ("line1/in/tub", json!({ "tub": "T-7" }), "in/tub"),
        ("planning/in/deactivate", json!({}), "in/deactivate"),
        ("planning/in/cancel", json!({ "job": "none" }), "out/error"),
        (
            "planning/in/operator",
            json!({ "action": "pause" }),
            "in/operator",
        ),
        (
            "line1/in/operator",
            json!({ "action": "done" }),
            "out/error",
        ),
    ] {
        let before = site.count(&format!("events WHERE topic LIKE '%{awaited}'"));
        client.send(&format!("packd/{leaf}"), &payload);
        eventually(awaited, || {
            (site.count(&format!("events WHERE topic LIKE '%{awaited}'")) > before).then_some(())
        });
    }
    let mut fetcher = Client::connect(daemon.port("broker"), "packd/planning/out/result");
    fetcher.send("packd/planning/in/result", &json!({ "job": 7, "id": 1 }));
    fetcher.expect("out/result");
    eventually("a full container", || {
        let closed = "(SELECT DISTINCT cell FROM events WHERE topic LIKE '%event/container')";
        (site.count(closed) == 2).then_some(())
    });
    // Last, since a level that is not the demo's own may hold its cell.
    for cell in ["line1", "p"] {
        client.send(&format!("packd/{cell}/in/level"), &json!({ "height": 20 }));
    }
    eventually("the levels", || {
        (site.count("events WHERE topic LIKE '%in/level'") == 2).then_some(())
    });

    let logged = site.export();
    let logged = logged
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap())
        .filter(|line| line["kind"] == "in" || line["kind"] == "out");
    let mut traffic: Vec<_> = logged
        .map(|line| {
            (
                line["topic"].as_str().unwrap().to_owned(),
                line["payload"].clone(),
            )
        })
        .collect();
    while let Some(heard) = client.next_within(Duration::ZERO) {
        traffic.push((
            heard.topic,
            serde_json::from_str(&heard.text).unwrap_or(heard.text.into()),
        ));
    }
    traffic
        .iter()
        .for_each(|(topic, payload)| fits(topic, payload).unwrap());
    let used: BTreeSet<_> = traffic.iter().map(|(topic, _)| topic).collect();
    let unused: Vec<_> = compiled
        .keys()
        .filter(|topic| !used.contains(topic))
        .collect();
    // They pass only between daemons.
    let expected = [
        "_cell/line1/owner",
        "_cell/p/owner",
        "_cell/planning/owner",
        "edge/call",
        "edge/here",
    ];
    let expected = expected.map(|leaf| format!("packd/_node/{leaf}"));
    assert_eq!(unused, expected.each_ref());
}

#[test]
fn the_asyncapi_document_holds_the_same_schemas() {
    let (document, mut robot) = (schema(&[]), schema(&["packd/line1/out/robot"]));
    robot.as_object_mut().unwrap().remove("$schema");
    let operation = &document["operations"]["fish_out_robot"];
    let channel = document
        .pointer(&operation["channel"]["$ref"].as_str().unwrap()[1..])
        .unwrap();
    assert_eq!(
        (&operation["action"], &channel["address"]),
        (&json!("send"), &json!("packd/{name}/out/robot"))
    );
    assert_eq!(channel["messages"]["message"]["payload"], robot);
    assert_eq!(document["operations"]["jobs_in_nest"]["action"], "receive");
}

#[test]
fn the_metrics_follow_the_cell() {
    let site = Site::new("[cells.'a\"b']\neffort = 0");
    let daemon = site.start();
    let mut devices = Devices::connect(daemon.port("broker"), "a\"b");
    devices.pack(&catch(3, 1));
    let state = devices.await_packed(3);
    assert_eq!(
        daemon.metric(r#"packd_fish_packed_total{cell="a\"b"}"#),
        3.0
    );
    assert_eq!(
        daemon.metric(r#"packd_fill_ratio{cell="a\"b"}"#),
        state["fill"]
    );
    assert!(
        daemon
            .get("/metrics")
            .body
            .lines()
            .all(|line| line.starts_with("packd_") || line.contains(" packd_"))
    );
}
