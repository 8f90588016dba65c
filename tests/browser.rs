//! The live page in Chromium. Its screenshots are left in `target/tmp`.

use serde_json::json;

use crate::daemon::LOCAL;
use crate::pallet_cell;
use crate::support::{Browser, Daemon, Devices, Site, catch, command, eventually, scale};

pub(crate) fn open(daemon: &Daemon) -> Browser {
    Browser::open(&format!("http://127.0.0.1:{}/", daemon.port("http")))
}

#[test]
#[ignore = "needs Chromium"]
fn the_demo_shows_its_line_its_history_and_a_job_of_each_kind() {
    let site = Site::new("[cells.line1]\nseconds = 0.05\n[cells.planning]\nkind = 'jobs'");
    let daemon = site
        .launch(
            command().arg("demo"),
            &[&LOCAL[..], &["--rate", "600", "--log-level", "info"]].concat(),
        )
        .ready();
    let browser = open(&daemon);
    browser.until(&format!(
        "document.querySelectorAll('.trend rect').length >= {} && document.querySelectorAll('.floors polygon').length > 12",
        scale("LAYERS", 2)
    ));
    browser.until("document.querySelectorAll('.belt polygon').length > 5");
    browser.on_every_screen("live");
    browser.click("Pause");
    browser.see("conveyor stopped");

    browser.click("History");
    browser.see("Layer 2 ·");
    browser.on_every_screen("history");

    browser.click("Jobs");
    browser.until("document.querySelectorAll('.list .badge:is(.done, .paused)').length == 7");
    for job in ["brackets", "rack", "catch", "week"] {
        browser.click(job);
        browser.until(&format!(
            "document.querySelector('img[alt*={job}]')?.naturalWidth"
        ));
        browser.on_every_screen(job);
    }
    let statuses = "return Promise.all([...document.querySelectorAll('#job a[download]')].map(link => (link.onclick?.(), fetch(link.href)).then(got => got.status)))";
    assert_eq!(browser.run(statuses), json!([200; 8].to_vec()));
    browser.click("Put on air");
    browser.accept_question();
    browser.see("On air from demo, version 1");

    browser.click("truck");
    browser.see("Drag to turn");
    let picture = "return document.querySelector('canvas').toDataURL()";
    let whole = browser.run(picture);
    browser.run("const slider = document.querySelector('[type=range]'); slider.value = 41; slider.oninput()");
    browser.click("Back");
    browser.see("Step 40 of");
    assert!(browser.run(picture) != whole);
    browser.on_every_screen("truck");
    assert_eq!(browser.errors(), json!([]));
}

#[test]
#[ignore = "needs Chromium"]
fn an_operator_settles_a_fault_and_sees_a_pause_beside_it() {
    let site =
        Site::new("[cells.line1]\neffort = 0\ntimeouts.ack = 60\n[cells.planning]\nkind = 'jobs'");
    let daemon = site.start();
    let (browser, mut devices, fish) = (
        open(&daemon),
        Devices::connect(daemon.port("broker"), "line1"),
        catch(8, 1),
    );
    devices.pack(&fish[..7]);
    devices.await_packed(7);
    devices.deliver(&fish[7]);
    let failed = devices.client.expect("out/robot").json();
    devices.send("robot", json!({ "command": failed["id"], "status": "failed", "reason": "<img src=x onerror=alert(1)>" }));
    devices.obey_until("out/error", |_| true);
    browser.see("<img src=x onerror=alert(1)>");
    browser.until(&format!(
        "document.querySelector('.in-doubt title')?.textContent.startsWith({})",
        fish[7]["id"]
    ));
    let highlighted = "return [...document.querySelectorAll('.floors polygon')].filter(fish => getComputedStyle(fish).strokeWidth == '7px').length";
    assert_eq!(browser.run(highlighted), 1);
    browser.on_every_screen("fault");
    browser.click("Pause");
    browser.see("The line is also paused");
    browser.until("document.querySelector('.badge.paused') && document.querySelector('.tiles').innerText.includes('a minute\\n0')");
    browser.click("Not placed: try again");
    browser.click("Resume");
    assert_ne!(
        devices.obey_until("out/robot", |place| place["fish"] == fish[7]["id"])["id"],
        failed["id"]
    );
    browser.until("!document.querySelector('.alarm') && document.querySelectorAll('.floors polygon').length == 8");
    assert_eq!(browser.errors(), json!([]));

    browser.run("location.hash = '#live/lnie1'");
    browser.see("no fish or pallet cell called “lnie1”");
    assert!(
        !browser
            .run("return document.body.innerText")
            .to_string()
            .contains("Pause")
    );
    site.assert_replays();

    drop(daemon);
    browser.see("No connection to packd");
}

#[test]
#[ignore = "needs Chromium"]
fn a_pallet_is_shown_in_3d_with_its_box_in_doubt_and_in_the_history() {
    let site = Site::new(&format!("{}timeouts.ack = 60", pallet_cell::CELL));
    let daemon = site.start();
    let (browser, boxes) = (open(&daemon), pallet_cell::cartons(36));
    let mut devices = pallet_cell::connect(daemon.port("broker"));
    devices.pack(&boxes[..30]);
    boxes[30..]
        .iter()
        .for_each(|next| devices.send("camera", next.clone()));
    browser.until("document.querySelectorAll('.belt polygon').length == 6 && document.querySelector('.trend rect')");
    browser.on_every_screen("pallet");
    devices.send(
        "conveyor",
        json!({ "event": "arrived", "box": boxes[30]["id"] }),
    );
    let place = devices.client.expect("out/robot").json();
    devices.send(
        "robot",
        json!({ "command": place["id"], "status": "failed" }),
    );
    browser.see("is box =30 on the pallet?");
    browser.see("=30 in doubt");
    browser.on_every_screen("pallet-fault");
    browser.until("!document.querySelector('.shifting')");
    browser.click("The box was placed");
    devices.expects_errors = true;
    devices.obey_until("state", |state| state["boxes_packed"] == 31);
    browser.until("!document.querySelector('.alarm')");
    browser.click("History");
    browser.click("p-1");
    browser.see("Drag to turn");
    browser.on_every_screen("pallet-history");
    assert_eq!(browser.errors(), json!([]));
}

#[test]
#[ignore = "needs Chromium"]
fn a_double_tap_answers_only_one_of_two_faults() {
    let site = Site::new("[cells.a]\ntimeouts.ack = 60\n[cells.b]\ntimeouts.ack = 60");
    let daemon = site.start();
    for cell in ["a", "b"] {
        let mut devices = Devices::connect(daemon.port("broker"), cell);
        devices.deliver(&catch(1, 1)[0]);
        let place = devices.client.expect("out/robot").json();
        devices.send(
            "robot",
            json!({ "command": place["id"], "status": "failed" }),
        );
        devices.obey_until("out/error", |_| true);
    }
    let browser = open(&daemon);
    browser.until(
        "document.querySelectorAll('.alarm').length == 2 && !document.querySelector('.shifting')",
    );
    browser.on_every_screen("two-faults");
    // The second tap lands on the same spot, at the moment when the other banner has slid there.
    let second_tap = browser.run(
        "const { x, y } = document.querySelector('.alarm button').getBoundingClientRect();
         const tap = () => { const hit = document.elementFromPoint(x + 9, y + 9); hit.click(); return hit.tagName; };
         const shifted = new Promise(resolve => new MutationObserver(resolve).observe(document.querySelector('#alarms'), { childList: true }));
         tap();
         return shifted.then(tap);",
    );
    assert_eq!(second_tap, "SECTION");
    browser.click("Not placed: it is gone");
    browser.until("!document.querySelector('.alarm')");
    assert_eq!(
        site.column::<String>("SELECT status FROM fish ORDER BY cell"),
        ["placed", "not_placed"]
    );
}

/// Taps the middle of an element where it stands now, once `change` has come about.
fn tap_after(browser: &Browser, element: &str, change: &str) {
    browser.run(&format!(
        "const {{ x, y, width, height }} = {element}.getBoundingClientRect();
         const tap = () => document.elementFromPoint(x + width / 2, y + height / 2).click();
         const observer = new MutationObserver(() => ({change}) && (observer.disconnect(), tap(), (window.tapped = true)));
         observer.observe(document.body, {{ childList: true, subtree: true }});
         window.tapped = false;"
    ));
}

const PAUSE: &str =
    "[...document.querySelectorAll('button')].find(button => button.innerText == 'Pause')";

#[test]
#[ignore = "needs Chromium"]
fn a_pause_is_neither_undone_by_a_second_tap_nor_dropped_as_a_banner_comes() {
    let site = Site::new("[cells.line1]\ntimeouts.ack = 60");
    let daemon = site.start();
    let (browser, mut devices) = (
        open(&daemon),
        Devices::connect(daemon.port("broker"), "line1"),
    );
    let orders = |action: &str| {
        site.count(&format!(
            "events WHERE kind = 'in' AND CAST(payload AS TEXT) LIKE '%{action}%'"
        ))
    };
    browser.until(PAUSE);
    tap_after(
        &browser,
        PAUSE,
        "document.body.innerText.includes('Resume')",
    );
    browser.click("Pause");
    eventually("both taps", || {
        (orders("pause") + orders("resume") == 2).then_some(())
    });
    assert_eq!(orders("resume"), 0);

    tap_after(&browser, PAUSE, "document.querySelector('.alarm')");
    devices.send("signals", json!({ "alive": false }));
    eventually("the third tap", || (orders("pause") == 3).then_some(()));
    // The conveyor has not answered its stop.
    browser.see("its belt may be running");
    devices.expects_errors = true;
    devices.obey_until("state", |state| state["conveyor"] == "stopped");
    browser.see("line1 has stopped");
    assert_eq!(browser.errors(), json!([]));
}

#[test]
#[ignore = "needs Chromium"]
fn each_order_and_answer_is_about_the_container_that_the_person_saw() {
    let site = Site::new(
        "[cells.line1]\neffort = 0\ncontainers = 3\nseparate_by = ['lot']\ntimeouts.ack = 60",
    );
    let daemon = site.start();
    let (browser, mut devices) = (
        open(&daemon),
        Devices::connect(daemon.port("broker"), "line1"),
    );
    let mut fish = catch(4, 1);
    for (fish, lot) in fish.iter_mut().zip(["A", "B", "C", "A"]) {
        fish["lot"] = lot.into();
    }
    devices.expects_errors = true;
    devices.pack(&fish[..3]);
    devices.await_packed(3);
    browser.see("Close container line1-3");
    browser.on_every_screen("three-bays");
    browser.click("Abandon container line1-2");
    browser.accept_question();
    devices.obey_until("state", |state| {
        state["open_containers"] == "line1-1 - line1-3"
    });

    // Another person closes it while this one reads the question.
    browser.click("Close container line1-1");
    devices.send(
        "operator",
        json!({ "action": "close_container", "container": "line1-1" }),
    );
    devices.obey_until("out/truck", |_| true);
    devices.pack(&fish[3..]);
    devices.await_packed(4);
    browser.accept_question();
    browser.see("`line1-1` is not open");

    devices.send("signals", json!({ "tub_present": false }));
    devices.send("signals", json!({ "tub_present": true }));
    devices.obey_until("state", |state| state["conveyor"] == "stopped");
    browser.see("line1 has stopped");
    browser.on_every_screen("which-left");
    browser.until("!document.querySelector('.shifting')");
    browser.click("line1-3 was swapped");
    browser.until("!document.querySelector('.shifting') && document.querySelectorAll('.alarm button').length == 1");
    browser.click("Resume");
    devices.obey_until("state", |state| state["conveyor"] == "running");

    devices.send("level", json!({ "height": 400, "bay": 1 }));
    devices.obey_until("state", |state| state["conveyor"] == "stopped");
    browser.see("reads 400 mm");
    browser.on_every_screen("level");
    browser.until("!document.querySelector('.shifting')");
    browser.click("The reading is wrong");
    let state = devices.obey_until("state", |state| state["status"] == "running");
    assert_eq!(state["open_containers"], "line1-4 - -");
    site.assert_replays();
}
