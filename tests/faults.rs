//! The disk, the clock, the broker's rules and the neighbours go wrong.

use std::fs;
use std::io::{Read, Write};
use std::net::TcpListener;
use std::process::Command;
use std::time::Duration;

use rustix::process::{Pid, Resource, Rlimit, prlimit};
use serde_json::json;

use crate::daemon::LOCAL;
use crate::fish_cell::QUICK;
use crate::support::{Client, Daemon, Devices, Mosquitto, PASSWORD, Site, catch, eventually};

/// Sends a fish while `broken` holds the database, and packs it afterwards.
fn pack_through_an_outage(broken: impl FnOnce(&Site, &Daemon, &mut dyn FnMut())) {
    let site = Site::new(&format!("stop_after = 600\n{QUICK}"));
    let daemon = site.start();
    let (mut devices, fish) = (
        Devices::connect(daemon.port("broker"), "line1"),
        catch(1, 8),
    );
    let mut watcher = Client::connect(daemon.port("broker"), "packd/_node/edge/health");
    broken(&site, &daemon, &mut || {
        devices.deliver(&fish[0]);
        assert_ne!(
            watcher.expect_with("health", "database", false)["fault"],
            ""
        );
        assert_eq!(daemon.get("/healthz").status, 503);
        assert_eq!(
            daemon
                .post("/api/cells/line1/in/operator", r#"{"action": "resume"}"#)
                .status,
            503
        );
        while let Some(heard) = devices.client.next_within(Duration::ZERO) {
            assert!(
                !heard.topic.contains("/out/") && !heard.topic.ends_with("receipt"),
                "{heard:?}"
            );
        }
    });
    devices.await_packed(1);
    devices.assert_sound(&fish);
    watcher.expect_with("health", "database", true);
    assert_eq!(site.column::<String>("PRAGMA integrity_check"), ["ok"]);
    site.assert_replays();
}

#[test]
fn a_locked_database_holds_everything_back_until_it_is_free() {
    pack_through_an_outage(|site, _, meanwhile| {
        site.with_database(async |db| {
            sqlx::query("BEGIN IMMEDIATE").execute(db).await.unwrap();
            meanwhile();
        })
    });
}

#[test]
fn a_full_disk_holds_everything_back_until_there_is_room() {
    pack_through_an_outage(|site, daemon, meanwhile| {
        let allow = |bytes| {
            prlimit(
                Pid::from_raw(daemon.pid() as i32),
                Resource::Fsize,
                Rlimit {
                    current: bytes,
                    maximum: None,
                },
            )
            .unwrap()
        };
        allow(Some(
            fs::metadata(site.path("packd.db-wal")).unwrap().len() + 1000,
        ));
        meanwhile();
        allow(None);
    });
}

#[test]
#[ignore = "needs faketime"]
fn a_clock_that_jumps_times_nothing_out_and_is_followed_by_the_playout() {
    let site = Site::new(&format!(
        "{QUICK}timeouts.ack = 60\n[cells.planning]\nkind = 'jobs'"
    ));
    let set_clock = |time: &str| {
        fs::write(site.path("clock.new"), format!("@{time}\n")).unwrap();
        fs::rename(site.path("clock.new"), site.path("clock")).unwrap();
    };
    set_clock("2030-01-07 06:10:00");
    let library = Command::new("faketime")
        .args(["-m", "now", "printenv", "LD_PRELOAD"])
        .output()
        .unwrap()
        .stdout;
    let mut faked = crate::support::command();
    faked
        .env("LD_PRELOAD", String::from_utf8(library).unwrap().trim())
        .env("FAKETIME_TIMESTAMP_FILE", site.path("clock"));
    faked.envs([
        ("FAKETIME_NO_CACHE", "1"),
        ("FAKETIME_DONT_FAKE_MONOTONIC", "1"),
        ("TZ", "UTC"),
    ]);
    let daemon = site.launch(faked.arg("run"), &LOCAL).ready();

    let mut studio = Devices::connect(daemon.port("broker"), "planning");
    let slot =
        |name, start| json!({ "name": name, "day": "Monday", "start": start, "minutes": 60 });
    studio.send("schedule", json!({ "days": ["Monday"], "open": "06:00", "close": "08:00", "fixed": [slot("Dawn", "06:00"), slot("Day", "07:00")] }));
    studio.obey_until("out/schedule", |_| true);
    studio.send("activate", json!({ "time_zone": "UTC" }));
    studio.obey_until("out/playout", |play| play["programme"] == "Dawn");

    let (mut devices, fish) = (
        Devices::connect(daemon.port("broker"), "line1"),
        catch(2, 3),
    );
    for (next, (time, start)) in fish.iter().zip([
        ("2035-01-01 07:30:00", "2035-01-01T07:00:00Z"),
        ("2020-01-06 06:30:00", "2020-01-06T06:00:00Z"),
    ]) {
        devices.deliver(next);
        set_clock(time);
        studio.obey_until("out/playout", |play| play["start"] == start);
        devices.obey_until("out/robot", |place| place["fish"] == next["id"]);
    }
    devices.await_packed(2);
    assert_eq!(
        (
            studio.obeyed.len(),
            site.count("commands WHERE device = 'robot' AND sends = 1")
        ),
        (3, 2)
    );
    site.assert_replays();
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_second_daemon_of_one_name_says_so_and_leaves_the_first_alone() {
    let (first, second, broker) = (Site::new(QUICK), Site::new(QUICK), Mosquitto::start());
    let daemon = first.join(broker.port).ready();
    let (mut devices, fish) = (Devices::connect(broker.port, "line1"), catch(3, 4));
    let mut rival = second.join(broker.port);
    devices.pack(&fish);
    assert_eq!(rival.exit_code(), 2);
    assert!(
        rival
            .log()
            .contains("another packd on the broker has this name"),
        "{}",
        rival.log()
    );
    devices.assert_sound(&fish);
    assert_eq!(
        (
            daemon.metric("packd_broker_connections_total"),
            second.count("commands")
        ),
        (1.0, 0)
    );

    // As after a power cut, the name is still marked online, but nobody answers to it.
    assert_eq!(daemon.terminate(), 0);
    let mut client = Client::connect(broker.port, "packd/_node/edge/status");
    client.publish("packd/_node/edge/status", "online", true);
    while client.expect("status").text != "online" {}
    second.join(broker.port).ready();
}

#[test]
#[ignore = "needs Mosquitto"]
fn what_the_broker_refuses_goes_out_once_it_is_allowed() {
    let site = Site::new(&format!(
        "mqtt = {{ username = 'packd', password = '{PASSWORD}' }}\n{QUICK}timeouts = {{ ack = 0.2, resends = 300 }}"
    ));
    let broker = Mosquitto::shipped();
    let daemon = site.join(broker.port).ready();
    let (mut devices, fish) = (
        Devices::log_in(broker.port, "line1", Some("device")),
        catch(1, 2),
    );
    let rules = |packd: &str| {
        format!("user packd\ntopic {packd} packd/#\nuser device\ntopic readwrite packd/#\n")
    };
    broker.set_acl(&rules("read"));
    devices.deliver(&fish[0]);
    eventually("a refused error", || {
        devices.client.publish("packd/line1/in/camera", "", false);
        std::thread::sleep(Duration::from_millis(100));
        (daemon.metric("packd_broker_refusals_total") > 0.0 && site.count("outbox") > 0)
            .then_some(())
    });
    broker.set_acl(&rules("readwrite"));
    eventually("an empty outbox", || {
        (site.count("outbox") == 0).then_some(())
    });
    (0..site.count("events WHERE topic LIKE '%/out/error'"))
        .for_each(|_| drop(devices.client.expect("out/error")));
    devices.await_packed(1);
    devices.assert_sound(&fish);
}

#[test]
fn a_refused_subscription_is_a_visible_fault() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let site = Site::new(QUICK);
    let daemon = site.join(listener.local_addr().unwrap().port());
    std::thread::spawn(move || {
        for mut client in listener.incoming().flatten() {
            // A CONNACK, then "not authorized" for the subscription.
            for answer in [&b"\x20\x03\0\0\0"[..], b"\x90\x04\0\x01\0\x87"] {
                let _ = client
                    .read(&mut [0; 4096])
                    .and_then(|_| client.write_all(answer));
            }
            std::thread::spawn(move || client.read_to_end(&mut Vec::new()));
        }
    });
    eventually("the cause in the log", || {
        daemon
            .log()
            .contains("refused the subscription to packd/line1/in/#")
            .then_some(())
    });
    assert_eq!(daemon.get("/healthz").json()["broker"], false);
}

#[test]
fn a_flood_is_refused_unrecorded_while_its_neighbour_packs() {
    let site = Site::new(&format!("max_rate = 10\n{QUICK}[cells.line2]\neffort = 0"));
    let daemon = site.start();
    let mut camera = Client::connect(daemon.port("broker"), "packd/line2/out/error");
    let (mut devices, fish) = (
        Devices::connect(daemon.port("broker"), "line1"),
        catch(5, 1),
    );
    catch(3000, 2)
        .iter()
        .for_each(|flood| camera.send("packd/line2/in/camera", flood));
    devices.pack(&fish);
    assert!(
        camera.expect_with("error", "code", "busy")["message"]
            .as_str()
            .unwrap()
            .starts_with("max_rate")
    );
    let admitted = eventually("every message's fate", || {
        let admitted = site.count("fish WHERE cell = 'line2'");
        (admitted + daemon.metric("packd_throttled_total") as usize == 3000).then_some(admitted)
    });
    assert!((50..1000).contains(&admitted), "{admitted}");
    assert_eq!(
        site.count("events WHERE topic = 'packd/line2/receipt'"),
        admitted
    );
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_message_past_every_limit_costs_no_connection() {
    let (site, broker) = (Site::new(QUICK), Mosquitto::start());
    let daemon = site.join(broker.port).ready();
    let mut client = Client::connect(broker.port, "packd/line1/out/#");
    for mebibytes in [65, 17] {
        client.publish("packd/line1/in/camera", vec![b' '; mebibytes << 20], false);
    }
    client.expect_with("error", "code", "too_large");
    Devices::connect(broker.port, "line1").pack(&catch(1, 1));
    assert_eq!(daemon.metric("packd_broker_connections_total"), 1.0);
}
