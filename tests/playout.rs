//! A schedule from its request to the studio, through the daemon.

use serde_json::{Value, json};

use crate::support::{Client, Site};

/// Something is on air whenever a test runs.
pub(crate) fn talk_all_week() -> Value {
    let talk = json!({ "name": "Talk", "minutes": 1440, "count": 7 });
    json!({ "days": ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"], "open": "00:00", "close": "24:00", "programmes": [talk] })
}

#[test]
fn versions_are_stored_and_the_active_one_plays_through_a_crash() {
    let site = Site::new("");
    let daemon = site.start();
    let mut client = Client::connect(daemon.port("broker"), "packd/planning/#");
    client.send("packd/planning/in/schedule", &talk_all_week());
    let music = json!({ "name": "Music", "minutes": 1440, "count": 7 });
    client.send(
        "packd/planning/in/schedule",
        &json!({ "change": { "remove": ["Talk"], "programmes": [music] } }),
    );
    client.expect_with("out/schedule", "version", 2);
    assert_eq!(
        site.count("slots WHERE version = 1 AND programme = 'Talk'"),
        7
    );
    assert_eq!(
        site.count("slots WHERE version = 2 AND programme = 'Music'"),
        7
    );

    // A zone in which midnight is hours away.
    let hour = jiff::Timestamp::now().as_second() / 3600 % 24;
    let zone = if (6..18).contains(&hour) {
        "UTC"
    } else {
        "Etc/GMT-12"
    };
    client.send(
        "packd/planning/in/activate",
        &json!({ "version": 1, "time_zone": zone }),
    );
    let talk = client.expect_with("out/playout", "programme", "Talk");
    drop(daemon);

    let daemon = site.start();
    let mut client = Client::connect(daemon.port("broker"), "packd/planning/#");
    client.expect_with("state", "now", "Talk");
    assert_eq!(client.expect("out/playout").json(), talk);
    client.send("packd/planning/in/activate", &json!({ "time_zone": zone }));
    client.expect_with("out/playout", "programme", "Music");
    assert_eq!(
        site.column::<i64>("SELECT version FROM activations"),
        [1, 2]
    );
    site.assert_replays();
}
