//! The routes behind the live page.

use std::io::Write;
use std::net::TcpStream;

use serde_json::json;

use crate::fish_cell::QUICK;
use crate::support::{Devices, Site, catch, eventually, packd};

#[test]
fn a_report_lists_each_fish_as_text_and_its_salt_adds_up() {
    let site = Site::new(QUICK);
    let daemon = site.start();
    let (mut devices, mut fish) = (
        Devices::connect(daemon.port("broker"), "line1"),
        catch(25, 1),
    );
    fish[0]["id"] = json!("=SUM(A1)");
    devices.pack(&fish);
    let state = devices.await_packed(25);

    let report = daemon.get("/api/containers/line1-1/report.csv").body;
    assert_eq!(
        packd(&["report", "line1-1", "--db", &site.path("packd.db")], "").out,
        report
    );
    let rows: Vec<Vec<_>> = report
        .lines()
        .skip(1)
        .map(|row| row.split(',').collect())
        .collect();
    assert_eq!(
        (rows.len(), &rows[0][..3]),
        (25, &["line1-1", "1", "'=SUM(A1)"][..])
    );
    let salt: usize = rows
        .iter()
        .filter_map(|row| row[13].parse::<usize>().ok())
        .sum();
    assert_eq!(salt, 750 * devices.commands("salt").len());
    assert_ne!(salt, 0);

    let floor = daemon.get("/api/cells/line1/floor").json();
    assert_eq!(
        floor["open"][0]["fish"].as_array().unwrap().len(),
        state["layer_count"]
    );
    assert_eq!(daemon.get("/api/containers/line1-9").status, 404);
}

#[test]
fn an_upload_is_a_job_like_any_other_and_a_bad_one_names_its_line() {
    let site = Site::new("");
    let daemon = site.start();
    let upload = |query: &str, rows: &str| {
        daemon.post(
            &format!("/api/cells/planning/upload/knapsack?file=a.csv&{query}"),
            &format!("id;length;height\n{rows}"),
        )
    };
    for (query, rows, expected) in [
        ("bin=9x9", "a;3;3\nb;-1;3", "line 3, length: "),
        ("bim=9x9", "a;3;3", "options: "),
        ("previous=packd.toml", "", "options: "),
    ] {
        let refused = upload(query, rows);
        assert!(
            refused.status == 400
                && refused.json()["message"]
                    .as_str()
                    .unwrap()
                    .starts_with(expected),
            "{}",
            refused.body
        );
    }
    for _ in 0..2 {
        assert_eq!(upload("bin=9x9", "<script>;3;3").status, 200);
    }
    let summary = eventually("the second job", || {
        Some(daemon.get("/api/cells/planning/jobs/2")).filter(|job| job.status == 200)
    })
    .json();
    assert_eq!(
        (&summary["figures"]["value"], &summary["formats"]),
        (&json!(81), &json!(["json", "csv", "svg", "lp"]))
    );
    let picture = daemon.get("/api/cells/planning/jobs/2/result?format=svg");
    assert!(picture.head.contains("sandbox") && picture.body.contains("&lt;script&gt;"));
    site.assert_replays();
}

#[test]
fn stuck_browsers_hold_up_no_command() {
    let site = Site::new(QUICK);
    let daemon = site.start();
    let (mut devices, fish) = (
        Devices::connect(daemon.port("broker"), "line1"),
        catch(30, 1),
    );
    devices.pack(&fish[..10]);
    let never_read = "GET /api/containers/line1-1 HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(500);
    let never_sent = "POST /api/cells/line1/in/operator HTTP/1.1\r\nHost: localhost\r\nX-Packd: 1\r\nContent-Length: 99\r\n\r\n{";
    let port = daemon.port("http");
    let _stuck: Vec<_> = (0..300)
        .map(|number| {
            let mut stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
            let _ = stream.write_all(if number < 10 { &never_read } else { never_sent }.as_bytes());
            stream
        })
        .collect();
    devices.pack(&fish[10..]);
    devices.await_packed(30);
    devices.assert_sound(&fish);
}
