//! Tables of parts, units and stock.

use serde_json::{Value, json};

use super::nest;

const SQUARE: &str =
    r#"<svg width="99mm" viewBox="0 0 99 99"><rect width="50.8" height="25.4"/></svg>"#;

fn request(file: &str, flags: &[&str]) -> Value {
    nest(file, flags).unwrap().fields
}

#[test]
fn a_cut_list_is_rectangles_with_their_grain() {
    let list = "Part;Length;Width;Qty;Grain\nside;720,5;560;2;length\nback;700;300;1;width\nspare;9;9;0;\nfoot;80;80;4;";
    let parts = request(list, &["--stock", "2440x1220", "--copies", "3"])["parts"].take();
    let summary = |part: &Value| {
        json!([
            part["id"],
            part["outline"][2],
            part["count"],
            part["rotations"]
        ])
    };
    assert_eq!(
        json!(
            parts
                .as_array()
                .unwrap()
                .iter()
                .map(summary)
                .collect::<Vec<_>>()
        ),
        json!([
            ["side", [720.5, 560.0], 6, [0.0, 180.0]],
            ["back", [700.0, 300.0], 3, [90.0, 270.0]],
            ["foot", [80.0, 80.0], 12, null]
        ])
    );
}

#[test]
fn the_stocks_unit_is_the_requests() {
    let inches = request(
        SQUARE,
        &[
            "--stock",
            "96x48in",
            "--spacing",
            "1/8",
            "--margin",
            "12.7mm",
        ],
    );
    let fields =
        ["units", "sheet_length", "width", "spacing", "margin"].map(|field| &inches[field]);
    assert_eq!(
        json!(fields),
        json!([{ "length": "in" }, 96.0, 48.0, 0.125, 0.5])
    );
    assert_eq!(inches["parts"][0]["outline"][3], json!([2.0, 1.0]));

    let listed = request(
        "name,length (in),width (in)\na,23 1/2,10",
        &["--stock", "2440x1220mm"],
    );
    assert_eq!(
        json!([listed["units"], listed["parts"][0]["outline"][2]]),
        json!([{ "length": "mm" }, [596.9, 254.0]])
    );
    let sizes = request(SQUARE, &["--stock", "1x0.5m:2@30", "--stock", "60x40cm@9"]);
    assert_eq!(
        sizes["stock"][1],
        json!({ "length": 0.6, "width": 0.4, "count": null, "cost": "9" })
    );
}

#[test]
fn refusals_name_the_row_or_the_flag() {
    for (file, flags, expected) in [
        (
            "Dateiname;Anzahl\na.dxf;1,5",
            "--stock 99",
            "line 2, count: must be a whole number",
        ),
        (
            "file,qty\n/etc/passwd,1",
            "--stock 99",
            "line 2, file: only the command line reads",
        ),
        (
            "name,length,width,qty\na,5,5,1.5",
            "--stock 99",
            "line 2, count: must be a whole number",
        ),
        (
            "name,length,width\na,5,5\nb,,5",
            "--stock 99",
            "line 3, length: must be a number above 0",
        ),
        (
            "name,length,width\na,5,5\nb,500,500",
            "--stock 99",
            "line 3, outline: is 500 by 500",
        ),
        ("name,length\na,5", "--stock 99", "has no column `width`"),
        (
            "name,length,width,thickness\na,5,5,18\nb,5,5,6",
            "--stock 99",
            "thickness: the rows have both `18` and `6`",
        ),
        (
            "name,length,width\na,5,5",
            "--stock 99 --margin 1mm",
            "--margin: `1mm` has a unit, but the parts have none",
        ),
        (
            SQUARE,
            "--stock 99 --stock 99x99",
            "--stock: must be length x width",
        ),
        (SQUARE, "--stock 99x99:x", "stock[0].count"),
        (SQUARE, "--stock 99 --margin 50", "margin: leaves no room"),
    ] {
        let refusal = nest(file, &flags.split(' ').collect::<Vec<_>>())
            .err()
            .unwrap();
        assert!(refusal.contains(expected), "{refusal}");
    }
}
