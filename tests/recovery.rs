//! The way back from a damaged database or a dead box.

use std::fs::{self, File};
use std::os::unix::fs::FileExt;

use serde_json::{Value, json};

use crate::daemon::LOCAL;
use crate::disk::{await_standstill, connect};
use crate::fish_cell::QUICK;
use crate::support::{Devices, Site, catch, eventually, packd};

const PAGE_BYTES: u64 = 1024;

fn settings(more: &str) -> String {
    format!("{more}\n{QUICK}timeouts.backlog = 0.2")
}

/// A site that has packed so many fish, and whose daemon has stopped.
fn packed_site(fish: usize) -> Site {
    let site = Site::new(&settings(""));
    let daemon = site.start();
    let mut devices = connect(&daemon, "line1");
    devices.pack(&catch(fish, 1));
    devices.await_packed(fish);
    assert_eq!(daemon.terminate(), 0);
    site
}

/// The pages of a table or index that hold its entries, in their order.
fn leaves(site: &Site, name: &str) -> Vec<u64> {
    site.column(&format!(
        "SELECT pageno FROM dbstat WHERE name = '{name}' AND pagetype = 'leaf' ORDER BY path"
    ))
}

fn overwrite(site: &Site, page: u64) {
    let file = File::options().write(true).open(site.path("packd.db"));
    let noise = [0xA5; PAGE_BYTES as usize];
    file.unwrap()
        .write_all_at(&noise, (page - 1) * PAGE_BYTES)
        .unwrap();
}

/// Makes it too large to be checked in full at the start.
fn enlarge(site: &Site) {
    site.column::<i64>("INSERT INTO bookmarks VALUES ('large', hex(zeroblob(5000000)))");
}

#[track_caller]
fn assert_refused(site: &Site) {
    let mut daemon = site.spawn(&LOCAL);
    assert_eq!(daemon.exit_code(), 2);
    let log = daemon.log();
    assert!(
        log.contains("run `packd salvage`") && !log.contains("started"),
        "{log}"
    );
}

/// Puts the salvaged database in the damaged one's place, and gives the report.
fn salvage(site: &Site, flags: &[&str]) -> String {
    let (old, new) = (site.path("packd.db"), site.path("salvaged.db"));
    let before = fs::read(&old).unwrap();
    let run = packd(&[&["salvage", &new, "--db", &old], flags].concat(), "");
    assert_eq!(run.code, 0, "{}", run.err);
    assert!(fs::read(&old).unwrap() == before);
    for ending in ["-wal", "-shm"] {
        let _ = fs::remove_file(format!("{old}{ending}"));
    }
    fs::rename(new, old).unwrap();
    assert_eq!(site.column::<String>("PRAGMA integrity_check"), ["ok"]);
    assert_eq!(site.count("pragma_foreign_key_check"), 0);
    run.out
}

/// Gives the order once the cell holds, and packs one more fish.
fn carry_on(devices: &mut Devices, order: Value, packed: usize) {
    assert_eq!(await_standstill(devices)["distrusts"], "records");
    devices.order(order);
    devices.obey_until("out/conveyor", |command| command["action"] == "run");
    devices.pack(&catch(1, 9));
    devices.await_packed(packed);
}

#[test]
fn a_damaged_index_is_refused_at_the_start_and_salvaged_without_loss() {
    for is_large in [false, true] {
        let site = packed_site(3);
        if is_large {
            enlarge(&site);
            overwrite(&site, leaves(&site, "placed_fish_by_id")[0]);
        } else {
            // A well-formed page, which only a comparison with its table shows to be wrong.
            let [wrong, empty] =
                ["placed_fish_by_id", "placed_boxes_by_id"].map(|index| leaves(&site, index)[0]);
            let mut bytes = fs::read(site.path("packd.db")).unwrap();
            let start = |page| ((page - 1) * PAGE_BYTES) as usize;
            bytes.copy_within(start(empty)..start(empty + 1), start(wrong));
            fs::write(site.path("packd.db"), bytes).unwrap();
        }
        assert_refused(&site);
        let report = salvage(&site, &[]);
        assert!(
            report.contains("fish: 3 rows\n") && !report.contains("lost"),
            "{report}"
        );
        let daemon = site.start();
        let order = json!({ "action": "resume", "unchanged": true });
        carry_on(&mut connect(&daemon, "line1"), order, 4);
        assert_eq!(site.count("containers"), 1);
        site.assert_replays();
    }
}

#[test]
fn damage_that_a_write_meets_stops_the_belt_and_ends_the_daemon() {
    let site = packed_site(1);
    enlarge(&site);
    // The next fish's id falls into the middle of the index, where the start does not look.
    site.column::<i64>(
        "WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 4000)
         INSERT INTO fish (cell, number, id, status, seen_at, updated_at)
         SELECT 'other', i, format('%s%d', iif(i % 2, 'a', 'z'), i), 'placed', '', '' FROM n",
    );
    let pages = leaves(&site, "placed_fish_by_id");
    pages[2..pages.len() - 2]
        .iter()
        .for_each(|&page| overwrite(&site, page));
    let mut daemon = site.start();
    let mut devices = connect(&daemon, "line1");
    devices.pack(&catch(1, 2));
    devices.obey_until("out/conveyor", |command| command["action"] == "stop");
    assert_eq!(daemon.exit_code(), 2);
    assert!(daemon.log().contains("run `packd salvage`"));
    assert_refused(&site);
}

#[test]
fn a_damaged_page_costs_only_its_own_rows() {
    let site = packed_site(40);
    let (events, commands) = (site.count("events"), site.count("commands"));
    let rows_on = |page| {
        site.column::<i64>(&format!("SELECT ncell FROM dbstat WHERE pageno = {page}"))[0] as usize
    };
    let (journal, sent) = (leaves(&site, "events"), leaves(&site, "commands"));
    let pages = [
        journal[journal.len() / 2],
        journal[journal.len() - 1],
        sent[0],
    ];
    let lost = pages.map(rows_on);
    pages.into_iter().for_each(|page| overwrite(&site, page));
    assert_refused(&site);
    let report = salvage(&site, &[]);
    for (table, rows) in [
        ("events", events - lost[0] - lost[1]),
        ("commands", commands - lost[2]),
    ] {
        assert!(
            report.contains(&format!("{table}: {rows} rows, and some are lost")),
            "{rows} {report}"
        );
    }
    assert_eq!(site.count("fish WHERE status = 'placed'"), 40);
    let daemon = site.start();
    carry_on(
        &mut connect(&daemon, "line1"),
        json!({ "action": "resume" }),
        41,
    );
    site.assert_replays();
}

#[test]
fn a_cell_whose_state_is_lost_or_forgotten_begins_anew_beside_its_history() {
    for flags in [&[][..], &["--forget", "line1"]] {
        let site = packed_site(3);
        if flags.is_empty() {
            overwrite(&site, leaves(&site, "cells")[0]);
        }
        assert!(salvage(&site, flags).contains("the cell line1 begins anew"));
        let daemon = site.start();
        let mut devices = connect(&daemon, "line1");
        devices.send("camera", catch(1, 2).remove(0));
        carry_on(&mut devices, json!({ "action": "resume" }), 1);
        assert_eq!(site.count("fish WHERE status = 'placed'"), 4);
        assert_eq!(
            site.count("containers WHERE abandoned AND container = 'line1-1'"),
            1
        );
    }
}

#[test]
fn salvage_reads_a_file_that_was_cut_short_and_refuses_what_it_cannot_read() {
    let site = packed_site(40);
    let file = File::options()
        .write(true)
        .open(site.path("packd.db"))
        .unwrap();
    file.set_len(file.metadata().unwrap().len() - 3 * PAGE_BYTES)
        .unwrap();
    assert!(salvage(&site, &[]).contains("some are lost"));
    assert!(site.count("events") > 100);

    let attempt = || {
        packd(
            &[
                "salvage",
                &site.path("new.db"),
                "--db",
                &site.path("packd.db"),
            ],
            "",
        )
    };
    let daemon = site.start();
    assert!(attempt().err.contains("in use by another packd"));
    assert_eq!(daemon.terminate(), 0);
    overwrite(&site, 1);
    let run = attempt();
    assert!(
        run.code == 2 && run.err.contains("restore a backup"),
        "{}",
        run.err
    );
    assert!(!fs::exists(site.path("new.db")).unwrap());
}

#[test]
fn a_spare_takes_over_from_a_dead_box_with_its_latest_scheduled_backup() {
    let shelf = Site::new("");
    let folder = shelf.path("backups");
    let settings = settings(&format!(
        "backup = {{ folder = '{folder}', hours = 0.0001, keep = 2 }}"
    ));
    let (dead, spare, fish) = (Site::new(&settings), Site::new(&settings), catch(6, 1));
    let daemon = dead.start();
    eventually("the missing folder in the health", || {
        let health = daemon.get("/healthz").json();
        health["backup_fault"]
            .as_str()?
            .contains("backup.folder")
            .then_some(())
    });
    let port = daemon.port("broker");
    let mut devices = connect(&daemon, "line1");
    devices.pack(&fish[..4]);
    devices.await_packed(4);

    fs::create_dir(&folder).unwrap();
    let (neighbours, draft) = (
        "edge-2-000001-20270104T060000Z.db",
        ".draft-edge-000001-20270104T060000Z.dbx7",
    );
    for name in [neighbours, draft] {
        fs::write(format!("{folder}/{name}"), "").unwrap();
    }
    let names = || {
        let names = fs::read_dir(&folder)
            .unwrap()
            .map(|file| file.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<_> = names.collect();
        names.sort();
        names
    };
    let kept = eventually("two backups, the first one gone", || {
        Some(names()).filter(|names| names.len() == 3 && names[0].as_str() > "edge-000002")
    });
    assert_eq!(kept[2], neighbours);
    assert!(daemon.metric("packd_last_backup_timestamp_seconds") > 0.0);
    assert!(daemon.get("/healthz").json()["backup_fault"].is_null());
    // The box packs on past its last backup, and dies.
    fs::rename(&folder, shelf.path("safe")).unwrap();
    devices.pack(&fish[4..]);
    devices.await_packed(6);
    drop(daemon);

    let safe = fs::read_dir(shelf.path("safe"))
        .unwrap()
        .map(|file| file.unwrap().path());
    let latest = safe
        .filter(|file| !file.ends_with(neighbours))
        .max()
        .unwrap();
    fs::copy(latest, spare.path("packd.db")).unwrap();
    let _daemon = spare.start_on(port);
    let before = devices.obeyed.len();
    carry_on(&mut devices, json!({ "action": "resume" }), 5);
    // The devices would have taken an id that came again for a repeat, and refused other bytes under it.
    let since = &devices.obeyed[before..];
    let first = |action| {
        since
            .iter()
            .position(|command| command["action"] == action)
            .unwrap()
    };
    assert!(first("change") < first("place"));
    let container = &since[first("place")]["container"];
    assert!(
        devices.obeyed[..before]
            .iter()
            .all(|command| command["container"] != *container)
    );
    spare.assert_replays();
}
