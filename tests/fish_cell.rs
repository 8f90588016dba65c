//! The fish cell over MQTT, down to its tables.

use serde_json::json;

use crate::support::{Client, Devices, Mosquitto, Site, catch, eventually, packd};

/// A container of three or four layers, and the greedy packer.
pub(crate) const QUICK: &str =
    "[cells.line1]\neffort = 0\ncontainer.height = 200\nsalt_grams = 750\n";

fn pack_two_containers(site: &Site, port: u16) {
    let (mut devices, fish) = (Devices::connect(port, "line1"), catch(120, 1));
    devices.pack(&fish);
    devices.send("operator", json!({ "action": "close_container" }));
    let last = devices.commands("place")[119]["container"].clone();
    devices.obey_until("event/container", |closed| closed["container"] == last);
    let state = devices.obey_until("state", |state| state["conveyor"] == "running");
    devices.assert_sound(&fish);

    let (salted, changed) = (
        devices.commands("salt").len(),
        devices.commands("change").len(),
    );
    assert!(changed >= 2);
    assert_eq!(
        (&state["fish_packed"], &state["layers_closed"]),
        (&json!(120), &json!(salted))
    );
    assert_eq!(
        site.count("layers WHERE salt_grams = 750 AND overlap <= 0.02 AND quality >= fill / 0.02"),
        salted
    );
    assert_eq!(
        site.count(
            "containers WHERE closed_at IS NOT NULL AND height <= 200 AND salt_grams = 750 * layers"
        ),
        changed
    );
    assert_eq!(
        site.count("commands WHERE status = 'done'"),
        devices.obeyed.len()
    );
    let as_commanded = "fish JOIN commands ON command = commands.id WHERE x = payload ->> 'x' AND angle = payload ->> 'angle'";
    assert_eq!(site.count(as_commanded), 120);
    let as_summed =
        "layers AS l WHERE abs(fill - (SELECT sum(length * width / 2) / 1440000 FROM fish
                     WHERE container = l.container AND layer = l.layer)) < 1e-9";
    assert_eq!(site.count(as_summed), salted);
    site.assert_replays();
}

#[test]
fn packs_containers_on_the_embedded_broker() {
    let site = Site::new(QUICK);
    let daemon = site.start();
    pack_two_containers(&site, daemon.port("broker"));
}

#[test]
#[ignore = "needs Mosquitto"]
fn packs_containers_on_mosquitto() {
    let (site, broker) = (Site::new(QUICK), Mosquitto::start());
    let _daemon = site.join(broker.port).ready();
    pack_two_containers(&site, broker.port);
}

#[test]
fn outlines_masses_lots_and_tub_numbers_reach_the_tables_and_the_report() {
    let site = Site::new(&format!(
        "{QUICK}container.corner_radius = 80\nsalt_share = 0.25\nseparate_by = ['lot']"
    ));
    let daemon = site.start();
    let (mut devices, mut fish) = (
        Devices::connect(daemon.port("broker"), "line1"),
        catch(30, 6),
    );
    let arrow = json!([[-100, 0], [-150, -120], [300, 0], [-150, 120]]);
    for (number, fish) in fish.iter_mut().enumerate() {
        fish["lot"] = json!(if number < 29 { "=1+1" } else { "next" });
        (fish["outline"], fish["mass"], fish["grade"]) = (arrow.clone(), json!(1.2), json!("A"));
    }
    devices.send("tub", json!({ "tub": "T-7" }));
    devices.pack(&fish);
    devices.await_packed(30);

    let salted = "layers WHERE salt_grams = 300 * count AND abs(mass - 1.2 * count) < 1e-9
                  AND abs(fill - count * 48000 / (1440000 - 0.858407 * 6400)) < 1e-6";
    assert_eq!(site.count(salted), 2);
    assert_eq!(
        site.count("containers WHERE tub = 'T-7' AND count = 29 AND mass = 34.8"),
        1
    );
    assert_eq!(site.count("fish WHERE json_array_length(outline) = 4"), 30);
    let report = packd(&["report", "line1-1", "--db", &site.path("packd.db")], "").out;
    assert_eq!(report.matches(",1.2,'=1+1,A,T-7").count(), 29, "{report}");
    site.assert_replays();
}

#[test]
fn searches_that_ran_ahead_or_were_dropped_replay_exactly() {
    let site = Site::new("[cells.line1]\neffort = 65\nspare_passes = 3");
    let daemon = site.start();
    let (mut devices, fish) = (
        Devices::connect(daemon.port("broker"), "line1"),
        catch(30, 7),
    );
    devices.send("camera", fish[0].clone());
    eventually("a deeper search", || {
        (site.count("events WHERE kind = 'search'") > 1).then_some(())
    });
    devices.pack(&fish[..1]);
    for seen in &fish[1..] {
        devices.send("camera", seen.clone());
    }
    devices.pack(&fish[1..]);
    devices.await_packed(30);
    devices.assert_sound(&fish);
    assert!(devices.commands("place")[0]["effort"].as_u64() > Some(65));
    site.assert_replays();
}

#[test]
fn a_search_cut_by_its_deadline_replays_exactly() {
    let site = Site::new("[cells.line1]\nseconds = 0.005\neffort = 1000000000");
    let daemon = site.start();
    let mut devices = Devices::connect(daemon.port("broker"), "line1");
    devices.pack(&catch(25, 2));
    devices.await_packed(25);
    site.assert_replays();
}

#[test]
fn malformed_input_gets_an_error_and_the_next_fish_is_packed() {
    let site = Site::new(QUICK);
    let daemon = site.start();
    let mut devices = Devices::connect(daemon.port("broker"), "line1");
    let oversize = vec![b' '; plant::MAX_MESSAGE_BYTES + 1];
    for (source, payload, code, cause) in [
        ("camera", &b"not json"[..], "malformed", "not JSON"),
        ("camera", b"\xFF\xFE\x00", "malformed", "not UTF-8"),
        ("camera", b"", "malformed", "empty"),
        ("camera", &oversize, "too_large", "limit"),
        (
            "camera",
            br#"{"id":"a","length":-1,"width":200}"#,
            "invalid",
            "length",
        ),
        (
            "camera",
            br#"{"id":"b","length":48,"width":26}"#,
            "invalid",
            "centimetres",
        ),
        (
            "camera",
            br#"{"id":"c","length":1900,"width":900}"#,
            "no_fit",
            "length",
        ),
        (
            "conveyor",
            br#"{"event":"flew","fish":"a"}"#,
            "invalid",
            "event",
        ),
        (
            "robot",
            br#"{"command":"never","status":"done"}"#,
            "unknown_command",
            "never",
        ),
        ("cammera", b"{}", "unknown_topic", "cammera"),
    ] {
        let topic = format!("packd/line1/in/{source}");
        devices.client.publish(&topic, payload, false);
        let error = devices.obey_until("out/error", |_| true);
        assert_eq!(
            (&error["topic"], &error["code"]),
            (&json!(topic), &json!(code))
        );
        assert!(
            error["message"].as_str().unwrap().contains(cause),
            "{error}"
        );
    }
    devices.pack(&catch(1, 3));
    site.assert_replays();
}

#[test]
fn a_repeat_gets_only_its_receipt_and_a_reused_id_is_a_new_fish() {
    let site = Site::new(QUICK);
    let fish = json!({ "id": "f1", "length": 480, "width": 264 });
    for run in 0..2 {
        let daemon = site.start();
        let mut client = Client::connect(daemon.port("broker"), "packd/line1/receipt");
        for _ in 0..2 {
            client.send("packd/line1/in/camera", &fish);
            assert_eq!(
                client.expect("receipt").json(),
                json!({ "topic": "packd/line1/in/camera", "id": "f1" })
            );
        }
        assert_eq!(site.count("fish"), 1);
        if run == 1 {
            client.send(
                "packd/line1/in/camera",
                &json!({ "id": "f1", "length": 500, "width": 264 }),
            );
            client.expect("receipt");
        }
    }
    assert_eq!(
        site.column::<f64>("SELECT length FROM fish ORDER BY number"),
        [480.0, 500.0]
    );
}

#[test]
fn a_silent_cell_faults_while_its_neighbour_packs() {
    let site = Site::new(
        "[cells.a]\neffort = 0\ntimeouts = { ack = 0.02, resends = 2 }\n[cells.'étage']\neffort = 0",
    );
    let daemon = site.start();
    let mut silent = Devices::connect(daemon.port("broker"), "a");
    let mut working = Devices::connect(daemon.port("broker"), "étage");
    let fish = catch(30, 4);
    silent.deliver(&fish[0]);
    let sendings = [(); 3].map(|()| silent.client.expect("out/robot").text);
    assert!(sendings.iter().all(|text| *text == sendings[0]));
    assert_eq!(
        silent.client.expect("out/error").json()["code"],
        "device_silent"
    );
    assert_eq!(
        silent.client.expect("out/conveyor").json()["action"],
        "stop"
    );
    assert!(
        silent.client.expect_with("state", "status", "fault")["fault"]
            .as_str()
            .unwrap()
            .contains("robot")
    );
    working.pack(&fish);
    working.assert_sound(&fish);
    assert_eq!(
        site.column::<i64>("SELECT sends FROM commands WHERE cell = 'a' AND device = 'robot'"),
        [3]
    );
    site.assert_replays();
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_retained_input_is_never_acted_on() {
    let (site, broker) = (Site::new(QUICK), Mosquitto::start());
    let mut devices = Devices::connect(broker.port, "line1");
    devices.client.publish(
        "packd/line1/in/camera",
        r#"{"id":"stale","length":480,"width":264}"#,
        true,
    );
    devices
        .client
        .publish("packd/line1/in/operator", r#"{"action":"pause"}"#, true);
    devices.client.expect("in/operator");
    let _daemon = site.join(broker.port).ready();
    devices.pack(&catch(1, 5));
    assert_eq!(site.column::<String>("SELECT id FROM fish"), ["f5-0"]);
}

#[test]
fn the_demo_closes_layers_and_a_container() {
    let site = Site::new(QUICK);
    let (settings, db) = (site.path("packd.toml"), site.path("packd.db"));
    let places = [
        "--config",
        &settings,
        "--db",
        &db,
        "--listen",
        "127.0.0.1:0",
        "--websocket",
        "off",
        "--http",
        "off",
    ];
    let demo = packd(
        &[&["demo", "--fish", "45", "--rate", "60000"][..], &places].concat(),
        "",
    );
    assert_eq!(demo.code, 0, "{}", demo.err);
    assert_eq!(demo.out.matches(" salted: ").count(), site.count("layers"));
    assert!(
        demo.out.contains("line1-1 layer  2 salted") && demo.out.contains("line1-1 changed"),
        "{}",
        demo.out
    );
    assert_eq!(site.count("fish WHERE status = 'placed'"), 45);
}

#[test]
fn a_cell_never_waits_for_its_neighbours_searches() {
    let endless: String = (0..16)
        .map(|cell| format!("[cells.slow{cell}]\nseconds = 86400\neffort = 1000000000000\n"))
        .collect();
    let site = Site::new(&format!("[cells.line1]\nseconds = 0.02\n{endless}"));
    let daemon = site.start();
    let (mut devices, fish) = (
        Devices::connect(daemon.port("broker"), "line1"),
        catch(16, 1),
    );
    for (cell, next) in fish.iter().enumerate() {
        Devices::connect(daemon.port("broker"), &format!("slow{cell}")).deliver(next);
        devices.pack(std::slice::from_ref(next));
    }
    devices.assert_sound(&fish);
    assert_eq!(site.count("commands WHERE cell <> 'line1'"), 0);
}
