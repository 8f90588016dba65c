//! One bad message, record or stored state costs its own cell, and the others pack on.

use serde_json::{Value, json};

use crate::disk::{await_standstill, connect, resume};
use crate::fish_cell::QUICK;
use crate::support::{Daemon, Site, catch};

/// Two lines that have packed a fish each, and a daemon that has stopped.
fn used_site() -> Site {
    let site = Site::new(&format!(
        "{QUICK}timeouts = {{ backlog = 0.2, repeat = 0.2 }}\n[cells.line2]\neffort = 0"
    ));
    let daemon = site.start();
    for cell in ["line1", "line2"] {
        assert_packs(&daemon, cell, 1);
    }
    assert_eq!(daemon.terminate(), 0);
    site
}

/// Packs the cell's fish with this number.
fn assert_packs(daemon: &Daemon, cell: &str, number: usize) {
    let mut devices = connect(daemon, cell);
    devices.pack(&catch(1, number as u64));
    devices.await_packed(number);
}

/// With a count at its largest, the next step overflows, which panics in a test's build.
fn max_out(site: &Site, count: &str) {
    site.column::<i64>(&format!(
        "UPDATE cells SET state = json_set(state, '{count}', json('{}')) WHERE cell = 'line1'",
        u64::MAX
    ));
    // The journal does not know of the change, so a replay has to begin after it.
    site.column::<i64>("DELETE FROM events WHERE seq = 1");
}

fn fault(state: &Value) -> &str {
    state["fault"].as_str().unwrap()
}

#[test]
fn a_record_that_breaks_a_constraint_holds_its_cell_alone() {
    let site = used_site();
    site.column::<i64>(
        "INSERT INTO fish (cell, number, id, status, seen_at, updated_at) VALUES ('line1', 2, 'other', 'lost', '', '')",
    );
    site.column::<i64>(
        "CREATE TRIGGER refusal BEFORE INSERT ON senders BEGIN SELECT raise(ABORT, 'no'); END",
    );
    let daemon = site.start();
    let mut devices = connect(&daemon, "line1");
    devices.deliver(&catch(1, 2)[0]);
    let state = await_standstill(&mut devices);
    assert!(
        fault(&state).contains("UNIQUE constraint failed: fish"),
        "{state}"
    );
    assert!(devices.commands("place").is_empty());
    assert_eq!(daemon.get("/healthz").status, 200);
    assert_packs(&daemon, "line2", 2);
    resume(&mut devices);
    devices.await_packed(2);
    site.assert_replays();
}

#[test]
fn a_message_that_panics_is_answered_once_and_holds_its_cell_alone() {
    let site = used_site();
    max_out(&site, "$.belt.seen");
    let daemon = site.start();
    let (mut devices, fish) = (connect(&daemon, "line1"), &catch(1, 2)[0]);
    devices.send("camera", fish.clone());
    devices.obey_until("receipt", |receipt| receipt["id"] == fish["id"]);
    let state = await_standstill(&mut devices);
    assert!(
        fault(&state).contains("internal error in packd/line1/in/camera"),
        "{state}"
    );
    assert_eq!(state["fish_packed"], 1);
    assert_packs(&daemon, "line2", 2);
    resume(&mut devices);
    assert_eq!(daemon.log().matches("panicked").count(), 1);
    assert_eq!(daemon.terminate(), 0);
    site.assert_replays();
}

#[test]
fn a_timer_that_panics_takes_its_cell_out_of_service() {
    let site = used_site();
    max_out(&site, "$.ticks");
    let daemon = site.start();
    let mut devices = connect(&daemon, "line1");
    devices.send("camera", catch(1, 2).remove(0));
    let state = await_standstill(&mut devices);
    assert!(fault(&state).contains("out of service"), "{state}");
    assert_packs(&daemon, "line2", 2);
    assert_eq!(daemon.log().matches("panicked").count(), 1);
    assert_eq!(daemon.terminate(), 0);
    site.assert_replays();
}

#[test]
fn a_state_that_cannot_be_read_stops_its_belt_and_is_left_as_it_is() {
    let site = used_site();
    site.column::<i64>("UPDATE cells SET state = '{\"belt' WHERE cell = 'line1'");
    let daemon = site.start();
    let state = await_standstill(&mut connect(&daemon, "line1"));
    assert!(
        fault(&state).contains("cells.line1: its stored state cannot be read"),
        "{state}"
    );
    assert_packs(&daemon, "line2", 2);
    assert_eq!(daemon.terminate(), 0);
    assert_eq!(site.count("cells WHERE state = '{\"belt'"), 1);

    site.column::<i64>("UPDATE cells SET state = '[]'");
    let cells = site.start().get("/api/cells").json();
    let status = |index: usize| &cells["cells"][index]["state"]["status"];
    assert_eq!([status(0), status(1)], [&json!("fault"); 2]);
}
