//! Old data goes, open work stays, and what remains still replays.

use serde_json::json;

use crate::fish_cell::QUICK;
use crate::support::{Devices, Site, catch, eventually};

const JOBS: &str = "[cells.planning]\nkind = 'jobs'\n";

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
        "INSERT INTO days VALUES ('2020-01-02')",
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
    let used = "SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size";
    eventually("the pruning", || {
        (site.column::<i64>(used)[0] <= 1 << 20 && site.count("events WHERE seq = 1") == 0)
            .then_some(())
    });
    assert_eq!(daemon.terminate(), 0);
    devices.assert_sound(&fish);
    assert_eq!(site.count("containers WHERE closed_at IS NULL"), 1);
    site.assert_replays();
}
