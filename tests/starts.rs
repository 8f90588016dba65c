//! What passes by itself must not stop systemd from starting packd again.

use std::fs;
use std::process::Command;

use crate::daemon::LOCAL;
use crate::fish_cell::QUICK;
use crate::support::{Devices, Site, catch};

fn assert_packs(site: &Site) {
    let daemon = site.start();
    let mut devices = Devices::connect(daemon.port("broker"), "line1");
    devices.pack(&catch(1, 1));
    devices.await_packed(1);
}

#[test]
fn a_start_without_room_exits_1_and_the_next_one_works() {
    for (used_before, bytes) in [
        (false, 1000),
        (false, 5000),
        (false, 40_000),
        (true, 1000),
        (true, 20_000),
    ] {
        let site = Site::new(QUICK);
        if used_before {
            assert_eq!(site.start().terminate(), 0);
        }
        let mut limited = Command::new("prlimit");
        limited.args([
            &format!("--fsize={bytes}"),
            env!("CARGO_BIN_EXE_packd"),
            "run",
        ]);
        let mut daemon = site.launch(&mut limited, &LOCAL);
        assert_eq!(daemon.exit_code(), 1, "{bytes}");
        assert!(
            daemon.log().contains("db: packd.db cannot be") && !daemon.log().contains("corrupt")
        );
        assert_packs(&site);
    }
}

#[test]
fn a_start_on_a_locked_database_exits_1_and_the_next_one_works() {
    let site = Site::new(QUICK);
    assert_eq!(site.start().terminate(), 0);
    site.with_database(async |db| {
        let lock = sqlx::raw_sql("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE");
        lock.execute(db).await.unwrap();
        let mut daemon = site.spawn(&LOCAL);
        assert_eq!(daemon.exit_code(), 1);
        assert!(daemon.log().contains("database is locked"));
    });
    assert_packs(&site);
}

#[test]
fn a_first_start_that_was_cut_short_in_a_write_does_not_stop_the_next() {
    let (writer, site) = (Site::new(""), Site::new(QUICK));
    writer.with_database(async |db| {
        let write = sqlx::raw_sql(
            "VACUUM; PRAGMA cache_size = 1; BEGIN; CREATE TABLE half AS SELECT zeroblob(1000000)",
        );
        write.execute(db).await.unwrap();
        for file in ["packd.db", "packd.db-journal"] {
            fs::copy(writer.path(file), site.path(file)).unwrap();
        }
    });
    assert_packs(&site);
}
