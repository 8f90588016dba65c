//! What an installed packd offers its administrator.

use std::fs;
use std::os::unix::net::UnixDatagram;
use std::process::Command;

use serde_json::json;

use crate::daemon::LOCAL;
use crate::fish_cell::QUICK;
use crate::support::{Devices, PATIENCE, Site, catch, command, eventually, packd};

#[test]
fn systemd_hears_of_the_start_the_heartbeat_and_the_stop() {
    let site = Site::new(QUICK);
    let socket = UnixDatagram::bind(site.path("notify")).unwrap();
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    let next = || {
        let mut buffer = [0; 64];
        let length = socket.recv(&mut buffer).unwrap();
        String::from_utf8_lossy(&buffer[..length]).trim().to_owned()
    };
    let daemon = site.launch(
        command()
            .env("NOTIFY_SOCKET", site.path("notify"))
            .arg("run"),
        &LOCAL,
    );
    assert_eq!(
        [next(), next(), next()],
        ["READY=1", "WATCHDOG=1", "WATCHDOG=1"]
    );
    assert_eq!(daemon.terminate(), 0);
    while next() != "STOPPING=1" {}
}

#[test]
fn a_backup_taken_while_packing_carries_on_elsewhere_once_a_person_vouches_for_it() {
    let (site, restored, fish) = (Site::new(QUICK), Site::new(QUICK), catch(8, 1));
    let daemon = site.start();
    let mut devices = Devices::connect(daemon.port("broker"), "line1");
    devices.pack(&fish[..5]);
    devices.await_packed(5);
    let backup = || {
        packd(
            &[
                "backup",
                &restored.path("packd.db"),
                "--db",
                &site.path("packd.db"),
            ],
            "",
        )
    };
    assert_eq!(backup().err, "");
    assert!(backup().err.contains("exists already"));

    let successor = restored.start();
    let mut devices = Devices::connect(successor.port("broker"), "line1");
    devices.expects_errors = true;
    devices.order(json!({ "action": "resume", "unchanged": true }));
    devices.obey_until("out/conveyor", |command| command["action"] == "run");
    devices.pack(&fish[5..]);
    devices.await_packed(8);
    restored.assert_replays();
}

#[test]
fn the_settings_are_checked_without_starting_anything() {
    let site = Site::new("[cells.a]\n[cells.b]\nkind = 'jobs'");
    let check = |http| {
        packd(
            &[
                "check-config",
                "--config",
                &site.path("packd.toml"),
                "--db",
                &site.path("packd.db"),
                "--http",
                http,
            ],
            "",
        )
    };
    assert!(check("off").out.contains("a (fish), b (jobs)"));
    assert_eq!(check("0.0.0.0:8080").code, 2);
    assert!(!fs::exists(site.path("packd.db")).unwrap());
}

#[test]
#[ignore = "needs dpkg-deb"]
fn the_package_runs_the_demo_with_its_page() {
    let site = Site::new("");
    let output = |command: &mut Command| {
        let output = command.output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    let build = concat!(env!("CARGO_MANIFEST_DIR"), "/../../config/debian/build");
    let package = output(Command::new(build).args([env!("CARGO_BIN_EXE_packd"), &site.path("")]));
    output(Command::new("dpkg-deb").args(["--extract", package.trim(), &site.path("root")]));
    crate::examples::assert_links_lead_somewhere(site.path("root/usr/share/doc/packd").as_ref());
    let program = site.path("root/usr/bin/packd");
    output(Command::new(&program).args([
        "check-config",
        "--config",
        &site.path("root/etc/packd/packd.toml"),
    ]));
    let complete = "source $0; COMP_WORDS=(packd check-c); COMP_CWORD=1; _packd packd check-c packd; echo ${COMPREPLY[@]}";
    assert_eq!(
        output(Command::new("bash").args([
            "-c",
            complete,
            &site.path("root/usr/share/bash-completion/completions/packd")
        ])),
        "check-config\n"
    );

    let daemon = site
        .launch(
            Command::new(&program).arg("demo"),
            &[&LOCAL[..], &["--log-level", "info"]].concat(),
        )
        .ready();
    let address = format!("http://127.0.0.1:{}", daemon.port("http"));
    eventually("the page's address", || {
        fs::read_to_string(site.path("out.txt"))
            .unwrap()
            .contains(&address)
            .then_some(())
    });
    assert!(daemon.get("/").body.contains("main.js") && daemon.get("/main.js").status == 200);
}
