//! Fetching a stored job's result over MQTT.

use std::time::Duration;

use rumqttc::v5::mqttbytes::QoS;
use rumqttc::v5::mqttbytes::v5::{Packet, PublishProperties};
use serde_json::{Value, json};

use crate::job_memory::cubes;
use crate::jobs::{CARGO, CELLS, cargo};
use crate::support::{Client, Mosquitto, PATIENCE, Site, packd};

const ASK: &str = "packd/planning/in/result";

fn ask(client: &mut Client, request: &Value) -> Value {
    client.send(ASK, request);
    client.expect("out/result").json()
}

/// The whole result, and the size of the largest payload that carried a part of it.
fn fetch(client: &mut Client, mut request: Value) -> (String, usize) {
    let (mut result, mut largest) = (String::new(), 0);
    loop {
        client.send(ASK, &request);
        let heard = client.expect("out/result");
        let part = heard.json();
        assert_eq!(part["offset"], result.len());
        result += part["text"].as_str().unwrap();
        largest = largest.max(heard.text.len());
        if part["next"].is_null() {
            assert_eq!(part["bytes"], result.len());
            return (result, largest);
        }
        request["offset"] = part["next"].clone();
    }
}

#[test]
fn a_result_is_fetched_in_parts_of_the_chosen_size_after_a_restart() {
    let site = Site::new(CELLS);
    let daemon = site.start();
    let mut client = Client::connect(daemon.port("broker"), "packd/planning/out/#");
    let mut request = cubes("j", 5);
    request["boxes"][0]["id"] = "é\"箱\\🐟".into();
    client.send(CARGO, &request);
    let result = client.expect("out/cargo").text;
    drop(daemon);

    let daemon = site.start();
    let mut client = Client::connect(daemon.port("broker"), "packd/planning/out/#");
    for (request, size) in [
        (json!({ "job": "j" }), 4096),
        (json!({ "id": "j", "max_bytes": 256 }), 256),
        (
            json!({ "job": "planning-1", "id": 7, "max_bytes": "1000" }),
            1000,
        ),
    ] {
        let (fetched, largest) = fetch(&mut client, request);
        assert_eq!(fetched, result);
        assert!((size - 20..=size).contains(&largest), "{largest}");
    }

    client.send(CARGO, &cubes("j", 1));
    // The first result may come again, if the kill came before the broker's confirmation.
    while client.expect("out/cargo").text == result {}
    assert_eq!(ask(&mut client, &json!({ "job": "j" }))["number"], 2);
    assert_eq!(
        fetch(&mut client, json!({ "job": "j", "number": 1 })).0,
        result
    );
    site.assert_replays();
}

#[test]
fn a_job_without_a_result_and_a_bad_request_are_answered_and_the_capture_replays() {
    let site = Site::new(CELLS);
    let daemon = site.start();
    let mut capture = Client::connect(daemon.port("broker"), "packd/planning/#");
    let mut receipts = Client::connect(daemon.port("broker"), "packd/planning/receipt");
    let mut client = Client::connect(daemon.port("broker"), "packd/planning/out/#");
    client.send(CARGO, &cubes("done", 2));
    client.expect("out/cargo");
    client.send(CARGO, &cargo("long", ("seconds", 3600.0)));
    client.send(CARGO, &cubes("dropped", 2));
    client.send("packd/planning/in/cancel", &json!({ "job": "dropped" }));
    client.expect_with("out/error", "code", "cancelled");

    let running = ask(&mut client, &json!({ "job": "long", "id": "q" }));
    assert_eq!(
        running,
        json!({ "id": "q", "job": "long", "number": 2, "node": "edge", "kind": "cargo", "status": "running" })
    );
    receipts.expect_with("receipt", "id", "q");
    let dropped = ask(&mut client, &json!({ "job": "dropped" }));
    assert_eq!(dropped["error"], "job: was cancelled before it began");
    for (request, code, field) in [
        (r#"{"job": "other"}"#, "unknown_job", "job:"),
        (r#"{"job": "done", "number": 2}"#, "unknown_job", "job:"),
        ("{}", "invalid", "job:"),
        ("[", "malformed", "payload:"),
        (r#"{"job": "done", "ofset": 1}"#, "invalid", "ofset:"),
        (r#"{"job": "done", "offset": 99999}"#, "invalid", "offset:"),
        (
            r#"{"job": "done", "max_bytes": 0}"#,
            "invalid",
            "max_bytes:",
        ),
        (r#"{"job": "done", "node": "b"}"#, "invalid", "node:"),
    ] {
        client.publish(ASK, request, false);
        let error = client.expect("out/error").json();
        assert!(
            error["code"] == code && error["message"].as_str().unwrap().starts_with(field),
            "{error}"
        );
    }
    client.send("packd/planning/in/cancel", &json!({ "job": "long" }));
    client.expect("out/cargo");
    site.assert_replays();

    let mut lines = String::new();
    while lines.matches("/out/cargo {").count() < 2 {
        let heard = capture.next_within(PATIENCE).unwrap();
        lines += &format!("{} {}\n", heard.topic, heard.text);
    }
    let replay = packd(&["replay", "-", "--check"], lines);
    assert_eq!(replay.code, 0, "{}", replay.err);
}

#[test]
fn a_part_goes_to_a_response_topic_but_never_to_a_device() {
    let site = Site::new(CELLS);
    let daemon = site.start();
    let mut watcher = Client::connect(daemon.port("broker"), "packd/+/out/#");
    watcher.send(CARGO, &cubes("j", 2));
    watcher.expect("out/cargo");
    let options = rumqttc::v5::MqttOptions::new("fetcher", "127.0.0.1", daemon.port("broker"));
    let (client, mut connection) = rumqttc::v5::Client::new(options, 10);
    client.subscribe("fetchers/1", QoS::AtLeastOnce).unwrap();
    for topic in ["packd/line1/out/robot", "fetchers/1"] {
        let properties = PublishProperties {
            response_topic: Some(topic.into()),
            correlation_data: Some(topic.into()),
            ..Default::default()
        };
        client
            .publish_with_properties(ASK, QoS::AtLeastOnce, false, r#"{"job": "j"}"#, properties)
            .unwrap();
    }
    let part =
        std::iter::from_fn(|| connection.recv_timeout(PATIENCE).unwrap().ok()).find_map(|event| {
            match event {
                rumqttc::v5::Event::Incoming(Packet::Publish(part)) => Some(part),
                _ => None,
            }
        });
    let part = part.unwrap();
    assert_eq!(
        part.properties.unwrap().correlation_data.unwrap(),
        "fetchers/1"
    );
    assert_eq!(
        serde_json::from_slice::<Value>(&part.payload).unwrap()["status"],
        "done"
    );
    assert!(
        watcher
            .expect("out/error")
            .text
            .contains("is one of packd's own")
    );
    ask(&mut watcher, &json!({ "job": "j" }));
    assert!(watcher.next_within(Duration::ZERO).is_none());
}

#[test]
#[ignore = "needs Mosquitto"]
fn in_a_shared_cell_the_daemon_that_has_the_job_answers() {
    let broker = Mosquitto::start();
    let sites = ["a", "b"]
        .map(|name| Site::new(&format!("name = '{name}'\n[cells.planning]\nshared = true")));
    let _daemons = sites.each_ref().map(|site| site.join(broker.port).ready());
    let mut client = Client::connect(broker.port, "packd/planning/out/#");
    let nodes = ["j1", "j2"].map(|id| {
        client.send(CARGO, &cubes(id, 6));
        let result = client.expect("out/cargo").text;
        assert_eq!(fetch(&mut client, json!({ "job": id })).0, result);
        ask(&mut client, &json!({ "job": id }))["node"].clone()
    });
    assert_ne!(nodes[0], nodes[1]);
    client.send(
        ASK,
        &json!({ "job": "j1", "node": nodes[1], "id": "elsewhere" }),
    );
    let error = client.expect("out/error").json();
    assert_eq!([&error["code"], &error["id"]], ["unknown_job", "elsewhere"]);
}

#[test]
fn a_result_of_any_size_is_recorded_as_empty_or_partial() {
    let site = Site::new(CELLS);
    let daemon = site.start();
    let mut client = Client::connect(daemon.port("broker"), "packd/planning/out/#");
    let outcomes =
        [("whole", 2, 8), ("large", 28, 21_953), ("tight", 2, 9)].map(|(id, side, count)| {
            let mut request = cubes(id, side);
            request["boxes"][0]["count"] = count.into();
            client.send(CARGO, &request);
            let is_large = client.expect("out/cargo").text.len() > 1 << 20;
            (
                is_large,
                site.count(&format!("jobs WHERE id = '{id}' AND outcome = 'partial'")),
            )
        });
    assert_eq!(outcomes, [(false, 0), (true, 1), (false, 1)]);
    let mut request = cubes("none", 2);
    request["boxes"][0]["height"] = 3.into();
    client.send(CARGO, &request);
    client.expect("out/cargo");
    assert_eq!(site.count("jobs WHERE outcome = 'empty'"), 1);
}
