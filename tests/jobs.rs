//! Jobs over MQTT.

use std::collections::BTreeSet;
use std::time::Duration;

use rumqttc::v5::mqttbytes::QoS;
use rumqttc::v5::mqttbytes::v5::{Packet, PublishProperties};
use serde_json::{Value, json};

use crate::solve::solve;
use crate::support::{Client, Devices, Mosquitto, PATIENCE, Site, catch, eventually, packd};

pub(crate) const CELLS: &str = "[cells.line1]\neffort = 0\n[cells.planning]\n";
pub(crate) const CARGO: &str = "packd/planning/in/cargo";

/// More boxes than fit, of so many sizes that the search does not end by itself.
pub(crate) fn cargo(id: &str, limit: (&str, f64)) -> Value {
    let mut random = fastrand::Rng::with_seed(30);
    let mut side = || random.u32(21..90);
    let boxes = (0..40).map(|kind| json!({ "id": format!("b{kind}"), "length": side(), "width": side(), "height": side(), "count": 4 }));
    json!({ "id": id, limit.0: limit.1, "container": { "length": 400, "width": 200, "height": 200 }, "boxes": boxes.collect::<Vec<_>>() })
}

#[test]
fn a_job_gives_what_solve_gives_and_can_be_fetched_later() {
    let site = Site::new(CELLS);
    let daemon = site.start();
    let mut client = Client::connect(daemon.port("broker"), "packd/planning/#");
    let request = cargo("j1", ("seconds", 0.2));
    client.send(CARGO, &request);
    client.send(CARGO, &request);
    let result = client.expect("out/cargo");
    let reached = result.json()["effort"].to_string();
    assert_eq!(
        solve("cargo", &request, &["--effort", &reached, "--threads", "1"]).trim_end(),
        result.text
    );

    let jobs = |args: &[&str]| {
        packd(
            &[&["jobs", "--db", &site.path("packd.db")], args].concat(),
            "",
        )
    };
    let listed: Value = serde_json::from_str(&jobs(&["--json"]).out).unwrap();
    assert_eq!(
        [&listed["id"], &listed["kind"], &listed["status"]],
        ["j1", "cargo", "done"]
    );
    assert!(jobs(&[]).out.lines().nth(1).unwrap().ends_with("j1"));
    assert_eq!(jobs(&["j1"]).out.trim_end(), result.text);
    assert_eq!(
        serde_json::from_str::<Value>(&jobs(&["planning-1", "--request"]).out).unwrap(),
        request
    );
    assert!(jobs(&["j1", "--format", "csv"]).out.starts_with("step,"));
    assert_eq!((jobs(&["j2"]).code, site.count("attachments")), (2, 0));
    site.assert_replays();
}

#[test]
fn a_fish_job_cut_by_its_deadlines_replays_exactly() {
    let site = Site::new(CELLS);
    let daemon = site.start();
    let mut client = Client::connect(daemon.port("broker"), "packd/planning/out/#");
    client.send(
        "packd/planning/in/fish",
        &json!({ "fish": catch(25, 31), "seconds": 0.004 }),
    );
    assert_eq!(
        client.expect("out/fish").json()["placements"][24]["fish"],
        "f31-24"
    );
    site.assert_replays();

    let older = site.export().replacen("\"fish\":", "\"fish\":10", 1);
    let replay = packd(&["replay", "-", "--check"], older);
    assert_eq!(
        (replay.code, replay.err.contains("checked instead")),
        (0, true),
        "{}",
        replay.err
    );
}

#[test]
fn fish_are_packed_while_a_job_runs_which_then_resumes_and_is_cancelled() {
    let site = Site::new(CELLS);
    let daemon = site.start();
    let mut client = Client::connect(daemon.port("broker"), "packd/planning/#");
    client.send(CARGO, &cargo("long", ("seconds", 3600.0)));
    while !client.expect("progress").json()["best"]
        .as_f64()
        .is_some_and(|best| best > 0.5)
    {}
    Devices::connect(daemon.port("broker"), "line1").pack(&catch(20, 32));
    drop(daemon);

    let daemon = site.start();
    let mut client = Client::connect(daemon.port("broker"), "packd/planning/#");
    assert_eq!(
        client.expect_with("state", "status", "running")["job"],
        "long"
    );
    client.send("packd/planning/in/cancel", &json!({ "job": "long" }));
    let result = client.expect("out/cargo").json();
    assert!(
        result["cancelled"] == true && result["utilisation"].as_f64().unwrap() > 0.5,
        "{result}"
    );
    site.assert_replays();
}

#[test]
fn results_and_errors_go_to_a_response_topic_with_their_correlation() {
    let site = Site::new(CELLS);
    let daemon = site.start();
    let mut options = rumqttc::v5::MqttOptions::new("caller", "127.0.0.1", daemon.port("broker"));
    options.set_max_packet_size(Some(1 << 20));
    let (client, mut connection) = rumqttc::v5::Client::new(options, 10);
    client.subscribe("callers/7", QoS::AtLeastOnce).unwrap();
    let mut misspelt = cargo("bad", ("effort", 0.0));
    misspelt["suport"] = json!(1);
    for (request, correlation, field) in [
        (
            cargo("good", ("effort", 0.0)),
            &b"\xFF\x00"[..],
            "placements",
        ),
        (misspelt, b"2", "code"),
    ] {
        let properties = PublishProperties {
            response_topic: Some("callers/7".into()),
            correlation_data: Some(correlation.into()),
            ..Default::default()
        };
        client
            .publish_with_properties(
                CARGO,
                QoS::AtLeastOnce,
                false,
                request.to_string(),
                properties,
            )
            .unwrap();
        let answer = loop {
            if let rumqttc::v5::Event::Incoming(Packet::Publish(answer)) =
                connection.recv_timeout(PATIENCE).unwrap().unwrap()
            {
                break answer;
            }
        };
        let body: Value = serde_json::from_slice(&answer.payload).unwrap();
        assert!(
            body["id"] == request["id"] && body.get(field).is_some(),
            "{body}"
        );
        assert_eq!(
            answer.properties.unwrap().correlation_data.unwrap(),
            correlation
        );
    }
    site.assert_replays();
}

#[test]
#[ignore = "needs Mosquitto"]
fn every_box_has_one_command_through_kills() {
    let (site, broker) = (Site::new(CELLS), Mosquitto::start());
    let mut daemon = site.join(broker.port).ready();
    let mut devices = Devices::connect(broker.port, "planning");
    let mut request = cargo("load", ("effort", 0.0));
    (request["execute"], request["id"]) = (json!(true), Value::Null);
    devices.send("cargo", request);
    let plan = devices.obey_until("out/cargo", |_| true)["placements"]
        .as_array()
        .unwrap()
        .clone();
    let mut random = fastrand::Rng::with_seed(33);
    for step in (1..plan.len()).step_by(plan.len() / 12) {
        devices.obey_until("out/load", |load| {
            load["step"].as_u64() >= Some(step as u64)
        });
        std::thread::sleep(Duration::from_micros(random.u64(..3000)));
        drop(daemon);
        daemon = site.join(broker.port);
    }
    assert_eq!(
        devices.obey_until("event/load", |_| true)["status"],
        "loaded"
    );
    let places = |boxes: &[Value]| {
        boxes
            .iter()
            .map(|placed| ["box", "x", "y", "z", "height"].map(|field| placed[field].clone()))
            .collect::<Vec<_>>()
    };
    assert_eq!(places(&devices.obeyed), places(&plan));
    assert_eq!(
        site.column::<i64>("SELECT boxes_loaded FROM jobs"),
        [plan.len() as i64]
    );
    site.assert_replays();
}

#[test]
#[ignore = "needs Mosquitto"]
fn two_daemons_share_a_cell_and_a_dead_ones_jobs_wait_for_its_return() {
    let broker = Mosquitto::start();
    let shared = |name: &str| format!("name = '{name}'\n[cells.planning]\nshared = true");
    let sites = [
        Site::new("name = 'a'\n[cells.planning]"),
        Site::new(&shared("b")),
    ];
    // The session that this run leaves must not bring `a` every request a second time.
    assert_eq!(sites[0].join(broker.port).ready().terminate(), 0);
    std::fs::write(sites[0].path("packd.toml"), shared("a")).unwrap();
    let mut client = Client::connect(broker.port, "packd/planning/#");
    let [_a, b] = sites.each_ref().map(|site| site.join(broker.port).ready());
    ["state/a", "state/b"]
        .into_iter()
        .for_each(|state| _ = client.expect(state));

    let submit = |client: &Client, round: &str| {
        (0..6).for_each(|n| client.send(CARGO, &cargo(&format!("{round}{n}"), ("effort", 0.0))))
    };
    let results = |client: &mut Client, count| {
        (0..count)
            .map(|_| client.expect("out/cargo").json()["id"].to_string())
            .collect::<BTreeSet<_>>()
    };
    submit(&client, "first");
    assert_eq!(results(&mut client, 6).len(), 6);
    assert_eq!(sites.each_ref().map(|site| site.count("jobs")), [3, 3]);

    eventually("an empty outbox", || {
        (sites[1].count("outbox") == 0).then_some(())
    });
    drop(b);
    submit(&client, "second");
    let mut finished = results(&mut client, 3);
    let _b = sites[1].join(broker.port);
    finished.extend(results(&mut client, 3));
    assert_eq!(finished.len(), 6);
    assert_eq!(sites.each_ref().map(|site| site.count("jobs")), [6, 6]);
}

#[test]
fn a_cancelled_batch_of_fish_ends_with_those_it_has_packed() {
    let site = Site::new("");
    let daemon = site.start();
    let mut client = Client::connect(daemon.port("broker"), "packd/planning/#");
    client.send(
        "packd/planning/in/fish",
        &json!({ "id": "long", "fish": catch(50_000, 1), "effort": 20 }),
    );
    while client.expect("progress").json()["effort"]
        .as_u64()
        .is_none_or(|effort| effort == 0)
    {}
    client.send("packd/planning/in/cancel", &json!({ "job": "long" }));
    let result = client.expect("out/fish").json();
    let packed = result["placements"].as_array().unwrap().len();
    assert!(
        packed > 0 && result["left"] == 50_000 - packed,
        "{packed} packed, {} left",
        result["left"]
    );
    site.assert_replays();
}
