//! The plant's daily questions, asked of a database that a real daemon has filled.

use jiff::{ToSpan, Zoned};
use serde_json::json;

use crate::browser::open;
use crate::support::{Client, Daemon, Devices, Mosquitto, Site, catch, eventually, packd};

/// Half a day from UTC, so that its dates differ.
const ZONE: &str = "Pacific/Auckland";
const CELLS: &str =
    "[cells.line1]\neffort = 0\ntimeouts.ack = 60\n[cells.line2]\n[cells.planning]\nkind = 'jobs'";

/// Thirty fish of 2 kg in two lots, one that is lost, one that is refused, a fault and a pause. All of it is then moved to
/// the first hour of yesterday in `ZONE`, which is returned, and the fault made to last 12 minutes.
fn seeded() -> (Site, Zoned) {
    let site = Site::new(CELLS);
    let daemon = site.start();
    let (mut devices, mut fish) = (
        Devices::connect(daemon.port("broker"), "line1"),
        catch(31, 1),
    );
    for (number, one) in fish.iter_mut().enumerate() {
        (one["mass"], one["lot"]) = (json!(2), json!(if number < 10 { "=A" } else { "B" }));
    }
    devices.pack(&fish[..29]);
    devices.await_packed(29);
    devices.deliver(&fish[29]);
    let place = devices.client.expect("out/robot").json();
    devices.expects_errors = true;
    devices.send(
        "robot",
        json!({ "command": place["id"], "status": "failed", "reason": "gripper jam" }),
    );
    devices.obey_until("state", |state| state["status"] == "fault");
    devices.order(json!({ "action": "placed", "by": "panel 2" }));
    devices.await_packed(30);
    devices.send("camera", fish[30].clone());
    devices.send(
        "conveyor",
        json!({ "event": "lost", "fish": fish[30]["id"] }),
    );
    devices.send("camera", json!({ "id": "short", "length": 480 }));
    devices.obey_until("out/error", |error| error["id"] == "short");
    assert_eq!(
        daemon
            .post("/api/cells/line2/in/operator", r#"{"action": "pause"}"#)
            .status,
        200
    );
    assert_eq!(daemon.terminate(), 0);

    let today = jiff::Timestamp::now()
        .in_tz(ZONE)
        .unwrap()
        .start_of_day()
        .unwrap();
    let yesterday = today - 1.day();
    let at = |minutes: i64| format!("'{:.3}'", (&yesterday + minutes.minutes()).timestamp());
    for change in [
        format!("fish SET updated_at = {}", at(30)),
        format!("layers SET closed_at = {}", at(30)),
        format!(
            "containers SET opened_at = {}, closed_at = {}",
            at(1),
            at(50)
        ),
        format!(
            "stops SET began_at = {}, ended_at = {} WHERE kind = 'fault'",
            at(10),
            at(22)
        ),
    ] {
        site.column::<i64>(&format!("UPDATE {change} RETURNING 1"));
    }
    (site, yesterday)
}

fn ask(site: &Site, words: &[&str]) -> Vec<Vec<String>> {
    let done = packd(
        &[words, &["--zone", ZONE, "--db", &site.path("packd.db")]].concat(),
        "",
    );
    assert_eq!(done.code, 0, "{}", done.err);
    let mut reader = csv::Reader::from_reader(done.out.as_bytes());
    reader.deserialize().map(Result::unwrap).collect()
}

#[test]
fn the_command_line_answers_in_the_zone_that_is_asked_for() {
    let (site, yesterday) = seeded();
    let date = yesterday.date().to_string();
    let fill = site.column::<f64>("SELECT round(avg(fill), 4) FROM layers")[0].to_string();
    let shift = ask(&site, &["shift", "--from", &date]);
    assert_eq!(
        shift[0],
        [
            "line1",
            "fish",
            "30",
            "60.0",
            &fill,
            "1",
            "2",
            "1 lost, 1 rejected",
            "1",
            "12.0"
        ]
    );
    let late = ask(
        &site,
        &[
            "shift",
            "--from",
            &format!("{date} 00:16"),
            "--to",
            &format!("{date} 00:29"),
        ],
    );
    assert_eq!([&late[0][2], &late[0][9]], ["0", "6.0"]);
    let output = ask(&site, &["output", "--from", &date, "--to", &date]);
    assert_eq!(
        output[0],
        ["line1", &format!("{date} 00:00:00"), "30", "60.0"]
    );

    let stops = ask(&site, &["stops", "--from", &date]);
    assert_eq!(
        stops[0][..5],
        [
            "line1",
            "fault",
            &format!("{date} 00:10:00"),
            &format!("{date} 00:22:00"),
            "12.0"
        ]
    );
    assert!(
        stops[0][5].contains("gripper jam") && stops[0][6..] == ["panel 2", "placed"],
        "{stops:?}"
    );

    assert_eq!(
        ask(&site, &["trace", "=A"])[0][..8],
        ["lot", "line1-1", "", "line1", "'=A", "", "10", "20.0"]
    );
    assert_eq!(
        ask(&site, &["trace", "f1-0"])[0][..6],
        ["fish", "line1-1", "", "line1", "'=A", "1"]
    );
    assert!(ask(&site, &["trace", "f1-30"]).is_empty());
    assert_eq!(ask(&site, &["lines"])[1][..3], ["line2", "fish", "paused"]);
    assert!(
        ask(&site, &["devices"])
            .iter()
            .any(|row| row[..2] == ["line1", "camera"])
    );

    let refused = packd(
        &[
            "shift",
            "--from",
            "20.12.2026",
            "--db",
            &site.path("packd.db"),
        ],
        "",
    );
    assert!(refused.code == 2 && refused.err.contains("--from"));
}

#[test]
fn a_stop_outlasts_a_restart_as_one_row_and_ends_with_its_cell() {
    let (site, _) = seeded();
    let open = || {
        site.column::<String>("SELECT cell FROM stops WHERE kind = 'paused' AND ended_at IS NULL")
    };
    let daemon = site.start();
    assert_eq!((open(), site.count("stops")), (vec!["line2".into()], 2));
    let csv = daemon
        .get(&format!("/api/reports/trace.csv?find=B&zone={ZONE}"))
        .body;
    assert_eq!(
        csv,
        packd(
            &["trace", "B", "--zone", ZONE, "--db", &site.path("packd.db")],
            ""
        )
        .out
    );
    assert_eq!(daemon.get("/api/reports/shift?db=other.db").status, 400);
    daemon.terminate();
    let other = Site::new("[cells.line1]");
    let _daemon = other
        .spawn(&[&crate::daemon::LOCAL[..], &["--db", &site.path("packd.db")]].concat())
        .ready();
    assert!(open().is_empty());
}

fn send_astray(daemon: &Daemon, port: u16) {
    let client = Client::connect(port, "nothing");
    let strays = eventually("the stray topic", || {
        client.send("packd/line1/in/camera", &json!({}));
        client.send("packd/lnie1/in/camera", &json!({}));
        let topics = daemon.get("/api/traffic").json()["strays"]["topics"].take();
        (topics != json!({})).then_some(topics)
    });
    assert_eq!(
        Vec::from_iter(strays.as_object().unwrap().keys()),
        ["packd/lnie1/in/camera"]
    );
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_message_to_no_cell_is_seen_on_an_outside_broker() {
    let (site, broker) = (Site::new(CELLS), Mosquitto::start());
    send_astray(&site.join(broker.port).ready(), broker.port);
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_answers_on_the_viewers_clock() {
    let (site, yesterday) = seeded();
    let daemon = site.start();
    send_astray(&daemon, daemon.port("broker"));
    let browser = open(&daemon);
    browser.move_to(ZONE);

    browser.click("Lines");
    browser.until("document.querySelector('.line.paused')?.innerText.includes('Stopped for')");
    browser.until("document.querySelector('.line').innerText.includes('Last item')");
    browser.on_every_screen("lines");

    browser.click("Reports");
    browser.click("Yesterday");
    browser.see("gripper jam");
    let rows = browser.rows("#shift");
    assert_eq!(
        [&rows[0][..3], &rows[0][4..]].concat(),
        [
            "line1",
            "30",
            "60 kg",
            "1",
            "2 (1 lost, 1 rejected)",
            "1",
            "12 min"
        ]
    );
    assert!(
        rows[2][0].contains("12:10:00")
            && rows[2][3] == "12 min"
            && rows[2][5] == "panel 2, with placed",
        "{rows:?}"
    );
    let download = "return fetch(document.querySelector('[download=\"stops.csv\"]').href).then(got => got.text())";
    assert!(
        browser
            .run(download)
            .to_string()
            .contains(&format!("{} 00:10:00", yesterday.date()))
    );
    browser.enter("@id='find'", "B\n");
    browser.see("20 fish of this lot");
    browser.on_every_screen("reports");
    browser.click("line1-1");
    browser.see("Layer 1 ·");

    for (day, listed) in [(yesterday.date() - 1.day(), 0), (yesterday.date(), 1)] {
        browser.replace("@id='search'", &day.to_string());
        browser.until(&format!(
            "document.querySelectorAll('.list a').length == {listed}"
        ));
    }

    browser.click("Devices");
    browser.see("packd/lnie1/in/camera");
    let heard = browser.rows("#heard");
    assert!(
        heard[0][0] == "camera"
            && heard[0][1].ends_with(" ago")
            && heard.iter().any(|row| row[1] == "never")
    );
    assert!(
        browser
            .rows("#refusals")
            .iter()
            .any(|row| row[1] == "packd/line1/in/camera" && row[3].contains("width"))
    );
    assert!(!browser.rows("#messages").is_empty());
    browser.on_every_screen("devices");
    assert_eq!(browser.errors(), json!([]));
}
