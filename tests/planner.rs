//! Jobs made on the page, by its controls alone.

use std::fs;

use serde_json::{Value, json};

use crate::browser::open;
use crate::support::{Browser, Site};

/// No column's heading says that it is the count, and the lengths have no unit.
const LIST: &str = "Item,Kolli,Length,Width,Height,Weight per carton (kg)\n<b>crate,14,120,115,150,300\npole,1,700,10,10,5\n";

fn request(site: &Site, number: u32) -> Value {
    let sql = format!("SELECT request FROM job_documents WHERE number = {number}");
    serde_json::from_str(&site.column::<String>(&sql)[0]).unwrap()
}

fn see_tiles(browser: &Browser, text: &str) {
    browser.until(&format!(
        "document.querySelector('#job .tiles')?.innerText.replaceAll('\\n', ' ').includes('{text}')"
    ));
}

#[test]
#[ignore = "needs Chromium"]
fn a_planner_loads_a_list_changes_it_and_runs_it_again() {
    let site = Site::new("[cells.planning]\nkind = 'jobs'");
    let daemon = site.start();
    let browser = open(&daemon);
    fs::write(site.path("order.csv"), LIST).unwrap();
    browser.click("Jobs");
    browser.click("New job");
    browser.enter("@type='file'", &site.path("order.csv"));
    browser.choose("@name='column Kolli'", "count");
    browser.see("items: 15");
    browser.choose("@name='preset'", "20 ft");
    browser.click("Run");
    browser.see("Say which unit");
    browser.choose("@name='length'", "cm");
    browser.choose("@name='access'", "through the door");
    browser.replace("@name='containers'", "3");
    browser.replace("@name='seconds'", "0.5");
    browser.replace("@aria-label='Count, row 1'", "many");
    browser.click("Run");
    browser.see("boxes, row 1, count");
    browser.replace("@aria-label='Count, row 1'", "12");
    browser.on_every_screen("planner");
    browser.click("Run");

    see_tiles(
        &browser,
        "Containers 2 Boxes loaded 12 Mass 3,600 kg Left behind 1",
    );
    browser.see("some left out");
    assert_eq!(browser.rows("#left-out")[0][..2], ["pole", "1"]);
    browser.see("<b>crate × 9");
    browser.choose("@aria-label='Container'", "Container 2");
    browser.see("<b>crate × 3");
    browser.on_every_screen("cargo");
    assert_eq!(request(&site, 1)["container"]["door"]["height"], 228.0);

    browser.click("Change and run again");
    browser.replace("@name='container.height'", "5");
    browser.click("Run");
    see_tiles(&browser, "Containers 0");
    browser.see("nothing placed");
    assert_eq!(request(&site, 2)["boxes"], request(&site, 1)["boxes"]);
    site.assert_replays();
}

#[test]
#[ignore = "needs Chromium"]
fn a_planner_nests_a_drawing_and_takes_the_best_so_far() {
    let site = Site::new("[cells.planning]\nkind = 'jobs'");
    let daemon = site.start();
    let browser = open(&daemon);
    fs::write(site.path("parts.svg"), crate::nest::DRAWING).unwrap();
    browser.click("Jobs");
    browser.click("New job");
    browser.click("Nest");
    browser.enter("@type='file'", &site.path("parts.svg"));
    browser.until("document.querySelectorAll('.thumbnail').length == 2");
    browser.see("100 × 100");
    for (field, text) in [("width", "210"), ("spacing", "2"), ("seconds", "600")] {
        browser.replace(&format!("@name='{field}'"), text);
    }
    browser.replace("@aria-label='Count, row 1'", "7");
    browser.replace("@aria-label='Count, row 2'", "9");
    browser.choose("@aria-label='May turn, row 2'", "by any angle");
    browser.on_every_screen("planner-nest");
    browser.click("Run");
    browser.see("the best so far is");
    browser.click("Finish now");
    see_tiles(&browser, "Parts 16");
    browser.until("document.querySelector('img.picture')?.naturalWidth");
    let sent = request(&site, 1);
    assert_eq!(
        json!([
            sent["width"],
            sent["spacing"],
            sent["parts"][1]["rotations"]
        ]),
        json!([210, 2, "any"])
    );
    assert_eq!(browser.errors(), json!([]));
}
