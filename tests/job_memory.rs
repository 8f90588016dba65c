//! A job's memory and its death are not the daemon's.

use std::fs;
use std::io::{Cursor, Write};
use std::process::Command;

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::daemon::LOCAL;
use crate::jobs::{CARGO, CELLS, cargo};
use crate::support::{Client, Daemon, Devices, Mosquitto, Site, catch, eventually, http, signal};

/// A small request whose result has `side` cubed boxes.
pub(crate) fn cubes(id: &str, side: u32) -> Value {
    json!({
        "id": id, "effort": 0, "container": { "length": side, "width": side, "height": side },
        "boxes": [{ "id": "a", "length": 1, "width": 1, "height": 1, "count": side.pow(3) }],
    })
}

fn start_under(site: &Site, limit: &str) -> Daemon {
    launch_under(site, limit, &LOCAL).ready()
}

fn launch_under(site: &Site, limit: &str, flags: &[&str]) -> Daemon {
    let mut limited = Command::new("prlimit");
    limited.args([
        &format!("--{limit}=300000000"),
        env!("CARGO_BIN_EXE_packd"),
        "run",
    ]);
    site.launch(&mut limited, flags)
}

fn planner(daemon: &Daemon) -> Client {
    Client::connect(daemon.port("broker"), "packd/planning/out/#")
}

/// Returns once the request is on disk.
fn request(daemon: &Daemon, body: &Value) {
    let mut client = Client::connect(daemon.port("broker"), "packd/planning/receipt");
    client.send(CARGO, body);
    client.expect("receipt");
}

fn assert_packs(daemon: &Daemon, seed: u64) {
    let mut devices = Devices::connect(daemon.port("broker"), "line1");
    devices.pack(&catch(2, seed));
    devices.await_packed(2 * seed as usize);
}

#[track_caller]
fn assert_error(client: &mut Client, id: &str, code: &str, cause: &str) {
    let error = client.expect_with("out/error", "id", id);
    assert!(
        error["code"] == code && error["message"].as_str().unwrap().contains(cause),
        "{error}"
    );
}

/// The parent of a job's process, unless it has ended.
fn parent_of_job(pid: u32) -> Option<u32> {
    let stat = fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    let (state, rest) = stat.split_once("(packd-job) ")?.1.split_once(' ')?;
    rest.split(' ')
        .next()
        .filter(|_| state != "Z")?
        .parse()
        .ok()
}

fn job_process(daemon: &Daemon) -> u32 {
    eventually("a job's process", || {
        let entries = fs::read_dir("/proc").unwrap().flatten();
        let mut pids = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
        pids.find(|&pid| parent_of_job(pid) == Some(daemon.pid()))
    })
}

fn await_jobs(site: &Site, condition: &str) {
    eventually(condition, || {
        (site.count(&format!("jobs WHERE {condition}")) > 0).then_some(())
    });
}

#[test]
fn a_million_boxes_under_300_megabytes_fail_their_job_and_leave_the_line_running() {
    for limit in ["as", "data"] {
        let site = Site::new(CELLS);
        let daemon = start_under(&site, limit);
        request(&daemon, &cubes("million", 100));
        await_jobs(&site, "status = 'running'");
        drop(daemon);

        let daemon = start_under(&site, limit);
        assert_packs(&daemon, 1);
        await_jobs(
            &site,
            "status = 'failed' AND error LIKE '%died twice%out of memory%'",
        );
        let mut client = planner(&daemon);
        client.send(CARGO, &cubes("small", 3));
        client.expect_with("out/cargo", "id", "small");
        assert_packs(&daemon, 2);
        site.assert_replays();
    }
}

#[test]
fn a_request_or_result_is_handled_or_refused_within_the_daemons_memory() {
    let boxes = |count: u32| {
        let placed = (0..count).map(|n| {
            format!(r#"{{"box":{n},"x":{n},"y":0,"z":0,"length":1,"width":1,"height":1}}"#)
        });
        let placements = placed.collect::<Vec<_>>().join(",");
        format!(
            r#"{{"placements":[{placements}],"container":{{"length":{count},"width":1,"height":1}},"id":"n{count}","execute":true}}"#
        )
    };
    for limit in ["as", "data"] {
        let site = Site::new(CELLS);
        let daemon = start_under(&site, limit);
        let mut client = planner(&daemon);
        client.publish("packd/planning/in/load-order", boxes(220_000), false);
        assert_error(
            &mut client,
            "n220000",
            "too_large",
            "the daemon can spare 95 MB",
        );
        client.send(CARGO, &cubes("over", 45));
        assert_error(
            &mut client,
            "over",
            "job_failed",
            "the daemon can spare 95 MB",
        );

        // Each of these is just within the limit.
        client.send(CARGO, &cubes("within", 36));
        client.expect_with("out/cargo", "id", "within");
        client.publish("packd/planning/in/load-order", boxes(48_000), false);
        client.expect_with("out/load", "job", "n48000");
        assert_packs(&daemon, 1);
    }
}

#[test]
fn waiting_requests_leave_the_daemon_its_memory() {
    let site = Site::new(CELLS);
    let daemon = start_under(&site, "data");
    let mut client = planner(&daemon);
    client.send(CARGO, &cargo("long", ("seconds", 3600.0)));
    for id in 0..4 {
        client.send(
            CARGO,
            &json!({ "id": id.to_string(), "boxes": "x".repeat(5 << 20) }),
        );
    }
    assert_error(
        &mut client,
        "3",
        "busy",
        "all the memory that the daemon can spare",
    );
    assert_eq!(site.count("jobs"), 4);
    assert_packs(&daemon, 1);
}

#[test]
fn a_job_has_the_memory_of_its_setting() {
    let site = Site::new(&format!("{CELLS}memory_megabytes = 32"));
    let daemon = site.start();
    let mut client = planner(&daemon);
    client.send(CARGO, &cubes("large", 50));
    assert_error(
        &mut client,
        "large",
        "job_failed",
        "limit of 32 MB (memory_megabytes)",
    );
    site.assert_replays();
}

#[test]
fn a_job_outlives_kills_of_the_daemon_but_not_a_second_death_of_its_process() {
    let site = Site::new(CELLS);
    let mut daemon = site.start();
    request(&daemon, &cargo("long", ("seconds", 3600.0)));
    await_jobs(&site, "status = 'running'");
    signal(job_process(&daemon), Signal::KILL);
    await_jobs(&site, "deaths = 1");
    for _ in 0..3 {
        let job = job_process(&daemon);
        eventually("the first place for the OOM killer", || {
            (fs::read_to_string(format!("/proc/{job}/oom_score_adj")).unwrap() == "1000\n")
                .then_some(())
        });
        drop(daemon);
        eventually("the end of the job's process", || {
            parent_of_job(job).is_none().then_some(())
        });
        daemon = site.start();
    }
    let mut client = planner(&daemon);
    signal(job_process(&daemon), Signal::KILL);
    assert_error(
        &mut client,
        "long",
        "job_failed",
        "died twice: it was killed",
    );
    site.assert_replays();
}

#[test]
fn a_job_fails_once_the_daemon_has_died_twice_over_its_result() {
    let site = Site::new(CELLS);
    let mut daemon = site.start();
    // It holds the daemon at the point where a lack of memory would end it.
    site.column::<i64>(
        "CREATE TRIGGER stall BEFORE UPDATE ON job_documents WHEN new.result NOT NULL BEGIN SELECT RAISE(ABORT, 'stalled'); END",
    );
    request(&daemon, &cubes("large", 22));
    for _ in 0..2 {
        eventually("the stall", || {
            daemon.log().contains("stalled").then_some(())
        });
        drop(daemon);
        daemon = site.spawn(&LOCAL);
    }
    await_jobs(
        &site,
        "status = 'failed' AND error LIKE '%the daemon died twice%'",
    );
    assert_packs(&daemon, 1);
}

#[test]
fn a_job_runs_after_the_binary_was_replaced() {
    let (site, folder) = (
        Site::new(CELLS),
        tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap(),
    );
    let binary = folder.path().join("packd");
    fs::hard_link(env!("CARGO_BIN_EXE_packd"), &binary).unwrap();
    let daemon = site
        .launch(Command::new(&binary).arg("run"), &LOCAL)
        .ready();
    fs::remove_file(&binary).unwrap();
    fs::write(&binary, "another version").unwrap();
    let mut client = planner(&daemon);
    client.send(CARGO, &cargo("long", ("seconds", 3600.0)));
    job_process(&daemon);
    client.send("packd/planning/in/cancel", &json!({ "job": "long" }));
    client.expect_with("out/cargo", "cancelled", true);
}

#[test]
fn the_page_refuses_a_file_or_result_that_the_daemon_lacks_the_memory_for() {
    let site = Site::new(CELLS);
    let daemon = site.start();
    request(&daemon, &cubes("large", 40));
    await_jobs(&site, "status = 'done'");
    assert_eq!(daemon.terminate(), 0);

    let daemon = start_under(&site, "data");
    let table = "box,x,y,z,length,width,height\n".to_owned() + &"a,0,0,0,1,1,1\n".repeat(500_000);
    for response in [
        daemon.post("/api/cells/planning/upload/load-order?file=a.csv", &table),
        daemon.get("/api/cells/planning/jobs/1"),
    ] {
        assert!(
            response.status == 413 && response.body.contains("can spare 95 MB"),
            "{}",
            response.body
        );
    }
    assert_packs(&daemon, 1);
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_backlog_of_large_messages_waits_in_the_broker() {
    let (broker, site) = (Mosquitto::start(), Site::new(CELLS));
    assert_eq!(site.join(broker.port).ready().terminate(), 0);
    let mut devices = Devices::connect(broker.port, "line1");
    let large = format!(r#"{{"padding": "{}"}}"#, "x".repeat(15_000_000));
    (0..25).for_each(|_| devices.client.publish(CARGO, large.clone(), false));
    devices.deliver(&catch(1, 1)[0]);
    devices.client.expect("in/conveyor");
    let _daemon = launch_under(
        &site,
        "as",
        &["--broker", &format!("mqtt://127.0.0.1:{}", broker.port)],
    );
    devices.await_packed(1);
}

/// A small workbook whose one shared string has so many megabytes.
fn swollen_workbook(megabytes: usize) -> Vec<u8> {
    let relation = |kind: &str, target: &str| {
        format!(
            r#"<Relationships><Relationship Id="r" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let text = "a".repeat(megabytes << 20);
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in [
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "s.xml")),
        (
            "xl/workbook.xml",
            r#"<workbook><sheets><sheet name="S" r:id="r"/></sheets></workbook>"#.into(),
        ),
        (
            "xl/sharedStrings.xml",
            format!("<sst><si><t>{text}</t></si></sst>"),
        ),
        (
            "xl/s.xml",
            format!(
                "<worksheet><sheetData><row>{}</row></sheetData></worksheet>",
                r#"<c t="s"><v>0</v></c>"#.repeat(200)
            ),
        ),
    ] {
        archive
            .start_file::<&str, ()>(name, Default::default())
            .unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_small_workbook_that_unpacks_past_the_memory_ends_only_its_own_process() {
    let (site, workbook) = (Site::new(CELLS), swollen_workbook(2));
    assert!(workbook.len() < 400_000);
    let daemon = start_under(&site, "as");
    for route in ["preview", "upload"] {
        let line = format!("POST /api/cells/planning/{route}/cargo?file=a.xlsx&container=20ft");
        let response = http(daemon.port("http"), &line, &["X-Packd: 1"], &workbook);
        assert!(
            response.status == 413 && response.body.contains("a.xlsx: needs too much memory"),
            "{}",
            response.body
        );
    }
    assert_packs(&daemon, 1);
}

#[test]
fn a_body_is_refused_before_it_is_read_if_its_sender_lacks_the_right() {
    let hash = crate::support::packd(&["hash-password"], "secret").out;
    let site = Site::new(&format!(
        "access.accounts.v = {{ password_hash = '{}', roles = ['viewer'] }}\n{CELLS}",
        hash.trim()
    ));
    let daemon = site.start();
    // The body never comes. The login is `v:secret`.
    let headers = [
        "X-Packd: 1",
        "Authorization: Basic djpzZWNyZXQ=",
        "Content-Length: 16000000",
    ];
    for route in [
        "planning/upload/cargo",
        "planning/preview/cargo",
        "line1/in/operator",
    ] {
        let response = http(
            daemon.port("http"),
            &format!("POST /api/cells/{route}"),
            &headers,
            "",
        );
        assert!(
            response.status == 403 && response.body.contains("may not send"),
            "{}",
            response.body
        );
    }
}
