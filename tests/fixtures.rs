//! Every earlier version's database and log open whole, and its work carries on.

use std::fs;

use serde_json::{Value, json};

use crate::pallet_cell;
use crate::support::{Devices, Site, catch, packd};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/fixtures");
const VERSIONS: [&str; 2] = ["0.1.0", "0.2.0"];

#[test]
fn each_log_replays() {
    assert!(
        VERSIONS.contains(&env!("CARGO_PKG_VERSION")),
        "this version needs a fixture"
    );
    for version in VERSIONS {
        let replay = packd(
            &["replay", &format!("{FOLDER}/{version}.jsonl"), "--check"],
            "",
        );
        assert_eq!(replay.code, 0, "{version}: {}", replay.err);
    }
}

#[test]
fn each_database_is_read_as_it_is() {
    for version in VERSIONS {
        let site = Site::new("");
        let (db, stored) = (
            site.path("packd.db"),
            fs::read(format!("{FOLDER}/{version}.db")).unwrap(),
        );
        fs::write(&db, &stored).unwrap();
        assert_eq!(
            site.export(),
            fs::read_to_string(format!("{FOLDER}/{version}.jsonl")).unwrap()
        );
        for (command, shows) in [
            (&["report", "line1-1"][..], ",f1,"),
            (&["draw", "line1-1"], "<svg"),
            (&["jobs"], "knapsack"),
            (&["backup", &site.path("copy.db")], ""),
        ] {
            let done = packd(&[command, &["--db", &db]].concat(), "");
            assert!(
                done.code == 0 && done.out.contains(shows),
                "{command:?}: {}{}",
                done.err,
                done.out
            );
        }
        assert!(fs::read(&db).unwrap() == stored);
    }
}

/// Each fixture is a backup, so its cells hold until a person vouches for them. Returns the command in doubt.
fn vouch(devices: &mut Devices) -> Value {
    let is_open = |state: &Value| state["in_doubt"] != "" && state["distrusts"] == "records";
    devices.expects_errors = true;
    let command = devices.obey_until("state", is_open)["in_doubt"].clone();
    devices.order(json!({ "action": "not_done", "retry": true }));
    devices.order(json!({ "action": "resume", "retry": true, "unchanged": true }));
    command
}

#[test]
fn each_database_keeps_its_history_and_finishes_its_work() {
    for version in VERSIONS {
        let has_pallets = version != "0.1.0";
        let settings = [
            include_str!("fixtures/packd.toml"),
            include_str!("fixtures/pallet.toml"),
        ];
        let site = Site::new(&settings[..1 + usize::from(has_pallets)].concat());
        fs::copy(format!("{FOLDER}/{version}.db"), site.path("packd.db")).unwrap();
        let unfinished = site.column::<String>(
            "SELECT id FROM commands WHERE status = 'sent' AND device <> 'playout' AND cell <> 'p' ORDER BY device",
        );
        let daemon = site.start();
        assert!(
            site.export()
                .starts_with(&fs::read_to_string(format!("{FOLDER}/{version}.jsonl")).unwrap())
        );
        for job in [
            "cargo",
            "knapsack",
            "nest",
            "schedule",
            "fish",
            "load-order",
        ] {
            let picture = packd(
                &[
                    "jobs",
                    job,
                    "--format",
                    "svg",
                    "--db",
                    &site.path("packd.db"),
                ],
                "",
            );
            assert!(picture.out.contains("<svg"), "{job}: {}", picture.err);
        }

        let [mut line, mut planning] =
            ["line1", "planning"].map(|cell| Devices::connect(daemon.port("broker"), cell));
        let in_doubt = [&mut planning, &mut line].map(vouch);
        assert_eq!(json!(unfinished), json!(in_doubt));
        line.await_packed(45);
        line.pack(&catch(1, 1));
        assert_eq!(line.await_packed(46)["containers_closed"], 1);
        assert_eq!(
            planning.obey_until("state", |state| state["status"] == "idle")["schedule"],
            "main"
        );
        assert_eq!(
            unfinished,
            [planning.commands("load")[0], line.commands("place")[0]]
                .map(|command| command["id"].as_str().unwrap())
        );
        planning.send("schedule", json!({ "change": { "remove": ["Jazz"] } }));
        assert_eq!(planning.obey_until("out/schedule", |_| true)["version"], 2);
        if has_pallets {
            let mut dock = pallet_cell::connect(daemon.port("broker"));
            let in_doubt = vouch(&mut dock);
            dock.obey_until("state", |state| state["boxes_packed"] == 12);
            assert_eq!(dock.commands("place")[0]["id"], in_doubt);
        }
        site.assert_replays();
    }
}
