//! Old data goes, open work stays, and what remains still replays.

use std::fs;

use serde_json::{Value, json};

use crate::fish_cell::QUICK;
use crate::job_memory::cubes;
use crate::support::{Daemon, Devices, Site, catch, eventually};

const JOBS: &str = "[cells.planning]\nkind = 'jobs'\n";

const USED: &str = "SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size";

#[track_caller]
fn assert_logged(daemon: &Daemon, what: &str, why: &str) {
    let says = |line: &Value, field: &str, part| {
        line[field].as_str().is_some_and(|text| text.contains(part))
    };
    eventually(what, || {
        let log = daemon.log();
        let mut lines = log
            .lines()
            .filter_map(|line| serde_json::from_str(line).ok());
        lines.find(|line| says(line, "what", what) && says(line, "why", why))
    });
}

/// A site that has packed so many fish under the default retention, and now has `retention`.
fn packed_site(fish: usize, retention: &str) -> Site {
    let site = Site::new(&format!("{QUICK}{JOBS}"));
    let daemon = site.start();
    let mut devices = Devices::connect(daemon.port("broker"), "line1");
    devices.pack(&catch(fish, 3));
    devices.await_packed(fish);
    assert_eq!(daemon.terminate(), 0);
    fs::write(
        site.path("packd.toml"),
        format!("retention = {{ {retention} }}\n{QUICK}{JOBS}"),
    )
    .unwrap();
    site
}

fn history(site: &Site) -> [usize; 3] {
    ["containers", "fish", "commands"].map(|table| site.count(table))
}

fn await_a_megabyte(site: &Site) {
    eventually("the size limit", || {
        (site.column::<i64>(USED)[0] <= 1 << 20).then_some(())
    });
}

#[test]
fn old_days_go_but_not_an_open_container_an_unfinished_command_or_an_active_schedule() {
    let site = Site::new(&format!(
        "retention = {{ journal_days = 1, history_days = 1 }}\n{QUICK}timeouts = {{ ack = 0.3, resends = 1000 }}\n{JOBS}"
    ));
    let (daemon, fish) = (site.start(), catch(72, 1));
    let mut studio = Devices::connect(daemon.port("broker"), "planning");
    let day = json!({ "days": ["2020-01-06"], "open": "06:00", "close": "07:00", "programmes": [{ "name": "A", "minutes": 60 }] });
    (0..3).for_each(|_| studio.send("schedule", day.clone()));
    studio.obey_until("out/schedule", |result| result["version"] == 3);
    studio.send("activate", json!({ "version": 2, "time_zone": "UTC" }));
    studio.obey_until("state", |state| state["schedule_version"] == 2);
    let mut devices = Devices::connect(daemon.port("broker"), "line1");
    devices.pack(&fish[..70]);
    devices.await_packed(70);
    devices.deliver(&fish[70]);
    eventually("a command in hand", || {
        (site.count("commands WHERE status = 'sent'") == 1).then_some(())
    });
    assert_eq!(daemon.terminate(), 0);

    let in_open =
        "fish WHERE container IN (SELECT container FROM containers WHERE closed_at IS NULL)";
    let open = site.count(in_open);
    assert!((1..70).contains(&open));
    for change in [
        "UPDATE days SET day = '2020-01-01'",
        "INSERT INTO days VALUES ('2020-01-02'), (date('now', '-1 day'))",
        "UPDATE events SET at = '2020-01-01T00:00:00.000Z'",
        "UPDATE containers SET closed_at = '2020-01-01T' WHERE closed_at IS NOT NULL",
        "UPDATE fish SET updated_at = '2020-01-01T'",
        "UPDATE commands SET updated_at = '2020-01-01T'",
        "UPDATE jobs SET updated_at = '2020-01-01T'",
        "UPDATE schedules SET created_at = '2020-01-01T'",
    ] {
        site.column::<i64>(change);
    }
    let daemon = site.start();
    let left = [
        "events WHERE at < '2021'",
        "containers",
        "jobs",
        "fish",
        "commands",
        "slots",
    ];
    eventually("the pruning", || {
        (left.map(|rows| site.count(rows)) == [0, 1, 0, open + 1, open + 1, 2]).then_some(())
    });
    assert_eq!(site.column::<i64>("SELECT version FROM schedules"), [2, 3]);
    for what in [
        "container line1-1,",
        "job planning-3 ",
        "version 1 of",
        "finished commands",
    ] {
        assert_logged(&daemon, what, "history_days = 1");
    }

    let mut devices = Devices::connect(daemon.port("broker"), "line1");
    devices.pack(&fish[71..]);
    devices.await_packed(72);
    assert!(
        site.export()
            .lines()
            .next()
            .unwrap()
            .contains("\"checkpoint\"")
    );
    assert_eq!(site.count("pragma_foreign_key_check"), 0);
    site.assert_replays();
}

#[test]
fn the_size_limit_holds_while_the_line_runs() {
    let site = Site::new(&format!("retention.megabytes = 1\n{QUICK}"));
    let (daemon, fish) = (site.start(), catch(700, 2));
    let mut devices = Devices::connect(daemon.port("broker"), "line1");
    devices.pack(&fish);
    devices.await_packed(fish.len());
    await_a_megabyte(&site);
    assert_eq!(site.count("events WHERE seq = 1"), 0);
    assert_eq!(daemon.terminate(), 0);
    devices.assert_sound(&fish);
    assert_eq!(site.count("containers WHERE closed_at IS NULL"), 1);
    site.assert_replays();
}

#[test]
fn a_lower_size_limit_cuts_the_journal_and_keeps_the_history() {
    let site = packed_site(500, "megabytes = 1");
    let before = history(&site);
    assert!(site.column::<i64>(USED)[0] > 1 << 20 && before[0] > 1);
    let _daemon = site.start();
    await_a_megabyte(&site);
    assert_eq!(history(&site), before);
    site.assert_replays();
}

#[test]
fn a_job_larger_than_the_size_limit_costs_no_container() {
    let site = packed_site(70, "megabytes = 1");
    let (before, daemon) = (history(&site), site.start());
    let mut planner = Devices::connect(daemon.port("broker"), "planning");
    planner.send("cargo", cubes("large", 30));
    planner.obey_until("out/cargo", |_| true);
    await_a_megabyte(&site);
    assert_eq!(history(&site), before);
    assert_logged(&daemon, "job large ", "megabytes = 1");
    assert_eq!(site.count("events WHERE topic LIKE '%/in/cargo'"), 1);
    site.assert_replays();
}

#[test]
fn history_that_alone_is_over_the_size_limit_goes_in_the_order_of_its_days() {
    let site = packed_site(200, "megabytes = 1");
    for change in [
        "UPDATE days SET day = '2020-01-01'",
        "INSERT INTO days VALUES ('2000-01-01')",
        "UPDATE containers SET closed_at = '2000-01-01T' WHERE closed_at IS NOT NULL",
        "UPDATE containers SET closed_at = '2020-01-01T' WHERE container = 'line1-1'",
        "UPDATE commands SET payload = zeroblob(30000) WHERE id IN (SELECT command FROM fish WHERE container = 'line1-1')",
    ] {
        site.column::<i64>(change);
    }
    let (containers, daemon) = (site.count("containers"), site.start());
    await_a_megabyte(&site);
    assert!(containers > 2);
    assert_eq!(site.count("containers"), containers - 1);
    assert_logged(&daemon, "container line1-1,", "megabytes = 1");
}

#[test]
fn a_wrong_clock_deletes_no_history() {
    // The dates that the clock has shown before today, and the one that the history bears.
    for (days, stamp) in [
        (
            "(date('now', '-2 day')), (date('now', '-1 day')), ('2000-01-01')",
            "2000-01-01",
        ),
        (
            "(date('now', '-2 day')), ('2000-01-01'), (date('now', '-1 day'))",
            "2000-01-01",
        ),
        ("('2001-01-01'), ('2001-01-02')", "2001-01-01"),
        (
            "('2020-01-01'), ('2090-01-01'), ('2000-01-01'), ('2090-01-02')",
            "2020-01-01",
        ),
    ] {
        let site = packed_site(70, "history_days = 1");
        site.column::<i64>(&format!(
            "DELETE FROM days; INSERT INTO days VALUES {days};
             UPDATE containers SET closed_at = '{stamp}T' WHERE closed_at IS NOT NULL;
             UPDATE commands SET updated_at = '{stamp}T'"
        ));
        let (before, daemon) = (history(&site), site.start());
        // Retention takes its first steps before the checkpoint of a new day, and has many more meanwhile.
        eventually("a checkpoint", || {
            (site.count("events WHERE kind = 'checkpoint'") > 0).then_some(())
        });
        let mut devices = Devices::connect(daemon.port("broker"), "line1");
        devices.pack(&catch(10, 4));
        devices.await_packed(80);
        assert_eq!(site.count("fish"), before[1] + 10, "{days}");
        assert!(!daemon.log().contains("deleted history"), "{days}");
    }
}
