//! Absences, restores and late links, with the real binary.

use std::fs;
use std::thread::sleep;
use std::time::Duration;

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::support::{Daemon, Devices, Mosquitto, Site, catch, packd, signal};

const QUICK: &str = "hold_after = 2\n[cells.line1]\neffort = 0\ntimeouts.backlog = 1";
const LONGER_THAN_THAT: Duration = Duration::from_millis(2500);

fn connect(daemon: &Daemon) -> Devices {
    Devices::connect(daemon.port("broker"), "line1")
}

/// Obeys the conveyor's stop, and returns the state of the cell that holds.
fn await_hold(devices: &mut Devices) -> Value {
    devices.expects_errors = true;
    let is_held = |state: &Value| state["status"] == "fault" && state["conveyor"] == "stopped";
    devices.obey_until("state", is_held)
}

#[test]
fn a_restored_database_holds_and_reuses_no_container_name() {
    for by_packd in [true, false] {
        let (site, fish) = (
            Site::new("[cells.line1]\neffort = 0\ntimeouts.backlog = 0.1"),
            catch(4, 1),
        );
        let daemon = site.start();
        let mut devices = connect(&daemon);
        devices.pack(&fish[..1]);
        devices.deliver(&fish[1]);
        devices
            .client
            .expect_with("out/robot", "fish", fish[1]["id"].clone());
        assert_eq!(daemon.terminate(), 0);
        let (db, copy) = (site.path("packd.db"), site.path("copy.db"));
        match by_packd {
            true => assert_eq!(packd(&["backup", &copy, "--db", &db], "").code, 0),
            false => _ = fs::copy(&db, &copy).unwrap(),
        }

        let daemon = site.start();
        let mut devices = connect(&daemon);
        devices.await_packed(2);
        devices.send("operator", json!({ "action": "close_container" }));
        devices.pack(&fish[2..3]);
        assert_eq!(devices.commands("place")[1]["container"], "line1-2");
        assert_eq!(daemon.terminate(), 0);

        fs::copy(&copy, &db).unwrap();
        let daemon = site.start();
        let mut devices = connect(&daemon);
        let state = await_hold(&mut devices);
        assert_eq!(
            [&state["distrusts"], &state["fish_in_doubt"]],
            [&json!("records"), &fish[1]["id"]]
        );
        devices.order(json!({ "action": "placed" }));
        devices.order(json!({ "action": "resume" }));
        devices.obey_until("out/conveyor", |command| command["action"] == "run");
        devices.pack(&fish[3..]);
        let actions: Vec<_> = devices
            .obeyed
            .iter()
            .map(|command| &command["action"])
            .collect();
        assert_eq!(actions, ["stop", "change", "run", "place"]);
        assert!(
            devices.obeyed[3]["container"]
                .as_str()
                .unwrap()
                .starts_with("line1-3-")
        );
        assert_eq!(site.count("containers WHERE abandoned"), 2);

        drop(daemon);
        let daemon = site.start();
        assert_eq!(connect(&daemon).await_packed(3)["status"], "running");
        site.assert_replays();
    }
}

fn assert_nothing_queued_moves(devices: &mut Devices, site: &Site) {
    assert!(
        await_hold(devices)["fault"]
            .as_str()
            .unwrap()
            .contains("packd was away")
    );
    devices.order(json!({ "action": "resume" }));
    devices.obey_until("out/conveyor", |command| command["action"] == "run");
    devices.pack(&catch(1, 3));
    let actions: Vec<_> = devices
        .obeyed
        .iter()
        .map(|command| &command["action"])
        .collect();
    assert_eq!(actions, ["place", "stop", "stop", "run", "place"]);
    assert_eq!(
        site.count("events WHERE kind = 'out' AND payload LIKE '%\"stale\"%\"queued\"%'"),
        1
    );
    assert_eq!(site.count("fish WHERE status = 'cleared'"), 1);
    site.assert_replays();
}

fn pack_and_pause(devices: &mut Devices) {
    devices.pack(&catch(1, 1));
    devices.send("operator", json!({ "action": "pause" }));
    devices.obey_until("state", |state| state["conveyor"] == "stopped");
}

fn queue_and_wait(devices: &mut Devices) {
    devices.deliver(&catch(1, 2)[0]);
    devices.send("operator", json!({ "id": "queued", "action": "resume" }));
    sleep(LONGER_THAN_THAT);
}

#[test]
#[ignore = "needs Mosquitto"]
fn what_the_broker_queued_during_a_long_stop_moves_nothing() {
    let (broker, site) = (Mosquitto::start(), Site::new(QUICK));
    let daemon = site.join(broker.port).ready();
    let mut devices = Devices::connect(broker.port, "line1");
    pack_and_pause(&mut devices);
    drop(daemon);
    queue_and_wait(&mut devices);
    let _daemon = site.join(broker.port);
    assert_nothing_queued_moves(&mut devices, &site);
}

#[test]
fn what_was_sent_to_a_frozen_daemon_moves_nothing() {
    let site = Site::new(QUICK);
    let daemon = site.start();
    let mut devices = connect(&daemon);
    pack_and_pause(&mut devices);
    signal(daemon.pid(), Signal::STOP);
    queue_and_wait(&mut devices);
    signal(daemon.pid(), Signal::CONT);
    assert_nothing_queued_moves(&mut devices, &site);
}

#[test]
fn an_idle_daemon_is_not_away() {
    let site = Site::new("hold_after = 5\n[cells.line1]\neffort = 0");
    let daemon = site.start();
    connect(&daemon).pack(&catch(1, 1));
    sleep(Duration::from_millis(5500));
    drop(daemon);
    connect(&site.start()).pack(&catch(1, 2));
    assert_eq!(site.count("events WHERE kind = 'interrupted'"), 0);
}

#[test]
fn a_retained_resume_does_not_start_the_belt() {
    let site = Site::new("[cells.line1]\neffort = 0");
    let daemon = site.start();
    let mut devices = connect(&daemon);
    pack_and_pause(&mut devices);
    devices
        .client
        .publish("packd/line1/in/operator", r#"{"action": "resume"}"#, true);
    assert_eq!(devices.obey_until("out/error", |_| true)["code"], "stale");
    assert_eq!(site.count("commands WHERE action = 'run'"), 0);
    site.assert_replays();
}

#[test]
fn a_command_that_comes_after_the_operators_answer_ends_up_in_the_records() {
    let site = Site::new("[cells.line1]\neffort = 0\ntimeouts.ack = 0.5\ntimeouts.resends = 1");
    let (daemon, fish) = (site.start(), catch(2, 1));
    let mut devices = connect(&daemon);
    devices.deliver(&fish[0]);
    let late = devices.client.expect("out/robot").json();
    devices
        .client
        .expect_with("out/error", "code", "device_silent");
    devices.client.take_passed_over("out/robot");
    await_hold(&mut devices);
    devices.order(json!({ "action": "not_placed" }));
    devices.pack(&fish[1..]);
    devices.send("robot", json!({ "command": late["id"], "status": "done" }));
    assert_eq!(devices.await_packed(2)["status"], "fault");
    let poses = site.column::<String>(
        "SELECT DISTINCT format('%s %s', x, y) FROM fish WHERE status = 'placed'",
    );
    assert_eq!(poses.len(), 2);
    site.assert_replays();
}
