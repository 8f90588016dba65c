//! The knapsack job from the command line and over MQTT.

use serde_json::{Value, json};

use crate::solve::solve;
use crate::support::{Client, Site};

const ITEMS: &str =
    "Item;Width;Height;Profit;Max;Rotate\n<blade>;30;20;6,5;;yes\nhub;10;10;2;1;no\n";
const FLAGS: [&str; 4] = ["--bin", "50x50", "--set", "balance.x=[0.4,0.6]"];

fn request() -> Value {
    json!({ "bin": { "length": 50, "height": 50 }, "balance": { "x": [0.4, 0.6] }, "items": [
        { "id": "<blade>", "length": 30, "height": 20, "value": 6.5, "rotate": true },
        { "id": "hub", "length": 10, "height": 10, "value": 2, "max_count": 1 }] })
}

#[test]
fn a_table_a_request_and_the_daemon_give_one_proved_result() {
    let text = solve("knapsack", ITEMS, &FLAGS);
    let result: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(
        [&result["status"], &result["value"], &result["bound"]],
        [&json!("optimal"), &json!(28), &json!(28)]
    );
    assert_eq!(solve("knapsack", request(), &[]), text);

    let site = Site::new("");
    let daemon = site.start();
    let mut client = Client::connect(daemon.port("broker"), "packd/planning/out/#");
    client.send("packd/planning/in/knapsack", &request());
    assert_eq!(client.expect("out/knapsack").json(), result);
    site.assert_replays();
}

#[test]
fn the_picture_shows_the_centre_of_mass_in_its_envelope() {
    let picture = solve("knapsack", request(), &["--format", "svg"]);
    assert_eq!(picture.matches("<title>&lt;blade&gt;").count(), 4);
    assert!(
        picture.contains(r#"<circle cx="356.0" cy="402.0""#),
        "{picture}"
    );
    assert!(
        picture
            .contains(r#"<rect x="288.00" y="62.00" width="136.00" height="680.00" fill="none""#),
        "{picture}"
    );
}

#[test]
fn the_model_is_written_with_its_constraints() {
    let mut request = request();
    request["id"] = json!("with the fields that any job has");
    let model = solve("knapsack", request, &["--format", "lp", "--seconds", "1"]);
    assert!(
        [
            "Maximize",
            " most2:",
            " balance_x_start:",
            " t1_0_0",
            "\nEnd\n"
        ]
        .iter()
        .all(|part| model.contains(part)),
        "{model}"
    );
}
