//! A disk that hangs, fails or fills stops the belts, and packd finds its way back.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::net::UnixDatagram;
use std::process::Command;

use serde_json::{Value, json};

use crate::daemon::LOCAL;
use crate::fish_cell::QUICK;
use crate::support::{Client, Daemon, Devices, PATIENCE, Site, catch, command, eventually};

/// Makes every fsync wait for as long as the file `hang` exists.
const HANGING_DISK: &str = "
#include <sys/syscall.h>
#include <unistd.h>
int fsync(int file) {
    while (!access(\"hang\", F_OK)) usleep(10000);
    return syscall(SYS_fsync, file);
}
int fdatasync(int file) { return fsync(file); }
";

pub(crate) fn connect(daemon: &Daemon, cell: &str) -> Devices {
    let mut devices = Devices::connect(daemon.port("broker"), cell);
    devices.expects_errors = true;
    devices
}

/// Obeys until the cell has a fault and its belt stands. Gives its state.
pub(crate) fn await_standstill(devices: &mut Devices) -> Value {
    devices.obey_until("state", |state| {
        state["status"] == "fault" && state["conveyor"] == "stopped"
    })
}

pub(crate) fn resume(devices: &mut Devices) {
    devices.order(json!({ "action": "resume", "retry": true }));
    devices.obey_until("out/conveyor", |command| command["action"] == "run");
}

fn while_locked(site: &Site, meanwhile: impl FnOnce()) {
    site.with_database(async |db| {
        sqlx::query("BEGIN IMMEDIATE").execute(db).await.unwrap();
        meanwhile();
    })
}

#[test]
fn a_hanging_fsync_stops_the_belts_and_the_cells_hold_until_a_person_resumes() {
    let site = Site::new(&format!(
        "stop_after = 0\n{QUICK}timeouts.backlog = 0.2\n[cells.unused]"
    ));
    fs::write(site.path("hang.c"), HANGING_DISK).unwrap();
    let (source, library) = (site.path("hang.c"), site.path("hang.so"));
    let compiler = Command::new("cc")
        .args(["-shared", "-fPIC", "-o", &library, &source])
        .status();
    assert!(compiler.unwrap().success());
    let systemd = UnixDatagram::bind(site.path("notify")).unwrap();
    let (said, heard) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let mut buffer = [0; 256];
        while let Ok(length) = systemd.recv(&mut buffer) {
            let _ = said.send(String::from_utf8_lossy(&buffer[..length]).into_owned());
        }
    });
    let mut program = command();
    program.env("LD_PRELOAD", library).arg("run");
    program.env("NOTIFY_SOCKET", site.path("notify"));
    let daemon = site.launch(&mut program, &LOCAL).ready();
    let (mut devices, mut unused) = (connect(&daemon, "line1"), connect(&daemon, "unused"));
    let fish = catch(2, 1);
    devices.pack(&fish[..1]);
    devices.await_packed(1);

    fs::write(site.path("hang"), "").unwrap();
    devices.deliver(&fish[1]);
    for cell in [&mut devices, &mut unused] {
        let fault = await_standstill(cell)["fault"].to_string();
        assert!(fault.contains("the disk does not answer"), "{fault}");
    }
    let health = daemon.get("/healthz");
    assert_eq!(
        (health.status, &health.json()["database"]),
        (503, &json!(false))
    );
    while !heard
        .recv_timeout(PATIENCE)
        .unwrap()
        .contains("STATUS=the database cannot")
    {}
    assert_eq!(heard.try_recv().ok(), None, "the watchdog was fed");
    // It waits for the disk, and must not start the belt when that is back.
    devices.send("operator", json!({ "action": "resume", "id": "early" }));

    fs::remove_file(site.path("hang")).unwrap();
    let refusal = devices.obey_until("out/error", |error| error["id"] == "early");
    assert_eq!(refusal["code"], "stale");
    assert_eq!(devices.commands("place").len(), 1);
    assert!(devices.commands("run").is_empty());
    let daemon = daemon.ready();
    resume(&mut devices);
    devices.await_packed(2);
    devices.assert_sound(&fish);
    assert_eq!(
        site.count("commands WHERE action = 'stop' AND status = 'done'"),
        2
    );
    assert_eq!(daemon.terminate(), 0);
    site.assert_replays();
}

#[test]
fn a_pause_stops_its_belt_while_nothing_can_be_written() {
    let site = Site::new(&format!(
        "stop_after = 600\n{QUICK}[cells.line2]\n[cells.line3]"
    ));
    let daemon = site.start();
    let (mut by_mqtt, mut by_page) = (connect(&daemon, "line1"), connect(&daemon, "line2"));
    let is_paused = |state: &Value| state["status"] == "paused" && state["conveyor"] == "stopped";
    std::thread::scope(|threads| {
        while_locked(&site, || {
            by_mqtt.send("operator", json!({ "action": "pause" }));
            by_mqtt.obey_until("state", is_paused);
            threads.spawn(|| daemon.post("/api/cells/line2/in/operator", r#"{"action": "pause"}"#));
            by_page.obey_until("state", is_paused);
        });
    });
    eventually("the stops in the database", || {
        (site.count("commands WHERE action = 'stop' AND status = 'done'") == 2).then_some(())
    });
    assert_eq!(
        site.column::<String>("SELECT kind FROM stops"),
        ["paused"; 2]
    );
    resume(&mut by_mqtt);
    site.assert_replays();
}

#[test]
fn a_stop_that_never_reached_the_disk_holds_the_next_run_and_its_id_is_not_used_again() {
    let site = Site::new(&format!("stop_after = 0\n{QUICK}timeouts.backlog = 0.2"));
    let daemon = site.start();
    let mut devices = connect(&daemon, "line1");
    while_locked(&site, || {
        devices.send("signals", json!({ "ready": true }));
        await_standstill(&mut devices);
        eventually("the note for the next run", || {
            let note = fs::read_to_string(site.path("packd.db.alive")).unwrap();
            note.contains("stopped").then_some(())
        });
        drop(daemon);
    });
    assert_eq!(site.count("commands"), 0);

    let daemon = site.start();
    let mut later = connect(&daemon, "line1");
    await_standstill(&mut later);
    resume(&mut later);
    later.pack(&catch(1, 1));
    let lost = &devices.commands("stop")[0]["id"];
    assert!(later.obeyed.iter().all(|command| command["id"] != *lost));
}

/// Runs the calling test again, with a disk of 48 MB that only it sees. Gives that disk's folder there.
fn small_disk() -> Option<String> {
    if let Ok(folder) = std::env::var("SMALL_DISK") {
        return Some(folder);
    }
    let (folder, test) = (tempfile::tempdir().unwrap(), std::thread::current());
    let mount = r#"mount -t tmpfs -o size=48m small "$SMALL_DISK" && exec "$@""#;
    let run = Command::new("unshare")
        .args(["--map-root-user", "--mount", "sh", "-c", mount, "sh"])
        .arg(std::env::current_exe().unwrap())
        .args([test.name().unwrap(), "--exact", "--ignored"])
        .env("SMALL_DISK", folder.path())
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&[run.stdout, run.stderr].concat()).into_owned();
    assert!(said.contains("ok. 1 passed"), "{said}");
    None
}

fn site_on(disk: &str) -> Site {
    let site = Site::new(&format!("db = '{disk}/packd.db'\n{QUICK}"));
    std::os::unix::fs::symlink(format!("{disk}/packd.db"), site.path("packd.db")).unwrap();
    site
}

/// Puts so many megabytes into the journal.
fn chatter(daemon: &Daemon, megabytes: usize) {
    let mut client = Client::connect(daemon.port("broker"), "packd/line1/receipt");
    for id in 0..megabytes * 10 {
        let message = json!({ "id": id, "padding": "x".repeat(100_000) });
        client.send("packd/line1/in/unknown", &message);
        client.expect_with("receipt", "id", id);
    }
}

fn fill(disk: &str) {
    let mut other = File::options()
        .create(true)
        .append(true)
        .open(format!("{disk}/other"))
        .unwrap();
    while other.write_all(&[0; 4096]).is_ok() {}
}

#[test]
#[ignore = "needs user namespaces"]
fn the_journal_keeps_to_a_small_disk_under_the_default_retention() {
    let Some(disk) = small_disk() else { return };
    let (site, fish) = (site_on(&disk), catch(6, 1));
    let daemon = site.start();
    let mut devices = connect(&daemon, "line1");
    devices.pack(&fish[..3]);
    devices.await_packed(3);
    drop(devices);
    chatter(&daemon, 80);
    let mut devices = connect(&daemon, "line1");
    devices.pack(&fish[3..]);
    devices.await_packed(6);
    assert!(!daemon.log().contains("cannot be written"));
    assert_eq!(daemon.terminate(), 0);
    assert_eq!(site.count("fish WHERE status = 'placed'"), 6);
    site.assert_replays();
}

#[test]
#[ignore = "needs user namespaces"]
fn packd_runs_on_and_starts_on_a_disk_that_another_program_has_filled() {
    let Some(disk) = small_disk() else { return };
    for is_running in [false, true] {
        let site = site_on(&disk);
        let mut daemon = site.start();
        chatter(&daemon, 12);
        if is_running {
            fill(&disk);
        } else {
            assert_eq!(daemon.terminate(), 0);
            fill(&disk);
            daemon = site.start();
        }
        chatter(&daemon, 15);
        let mut devices = connect(&daemon, "line1");
        devices.pack(&catch(3, 1));
        devices.await_packed(3);
        assert_eq!(daemon.terminate(), 0);
        site.assert_replays();
        for file in fs::read_dir(&disk).unwrap() {
            fs::remove_file(file.unwrap().path()).unwrap();
        }
    }
}
