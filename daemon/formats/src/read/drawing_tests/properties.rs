//! Any tangle of lines is refused by the reader, or gives parts that the packer takes and that hold all their lines.

use fastrand::Rng;

use super::*;
use crate::contour::{Region, Work, polyline};
use crate::figure::Figure;

/// Coarse coordinates, so that lines often meet, overlap and nearly do.
fn element(dice: &mut Rng) -> String {
    let [a, b, c, d, e, f] = [(); 6]
        .map(|()| 10.0 * f64::from(dice.u8(1..9)) + [0.0, 0.0, 0.0, 0.004, 0.08][dice.usize(..5)]);
    let shape = match dice.u8(..7) {
        0 | 1 => format!(
            r#"rect x="{a}" y="{b}" width="{c}" height="{d}" rx="{}""#,
            dice.u8(..2) * 4
        ),
        2 => format!(r#"circle cx="{a}" cy="{b}" r="{}""#, c / 4.0),
        3 => format!(r#"path d="M{a} {b}H{c}V{d}""#),
        4 => format!(r#"path d="M{a} {b}L{c} {d}""#),
        5 => format!(r#"path d="M{a} {b}Q{c} {d} {e} {f}Z""#),
        _ => format!(r#"path d="M{a} {b}H{c}c.1 0 0 .1 0-.1V{d}H{a}Z""#),
    };
    let paints = [
        "",
        "",
        "",
        "",
        r#"stroke="blue""#,
        r#"stroke="none" fill="black""#,
    ];
    format!("<{shape} {}/>", paints[dice.usize(..paints.len())])
}

#[test]
fn every_line_lies_on_its_parts_polygon() {
    let (mut read, seeds) = (
        0,
        std::env::var("SEEDS").map_or(150, |seeds| seeds.parse().unwrap()),
    );
    for seed in 0..seeds {
        let mut dice = Rng::with_seed(seed);
        let body: String = (0..dice.usize(1..8)).map(|_| element(&mut dice)).collect();
        let file = match nest(
            svg(&format!(r#"<g fill="none" stroke="red">{body}</g>"#)),
            &["--stock", "500"],
        ) {
            Ok(file) => file,
            Err(why) => {
                assert!(!why.starts_with("packer"), "seed {seed}: {why}\n{body}");
                continue;
            }
        };
        read += 1;
        for part in file.fields["parts"].as_array().unwrap() {
            let rings: Vec<_> = [&part["outline"]]
                .into_iter()
                .chain(part["holes"].as_array().unwrap())
                .map(corners)
                .collect();
            let region = Region::of_rings(&rings, &Work::default());
            let figures: Vec<Figure> = serde_json::from_value(part["figures"].clone()).unwrap();
            for point in figures
                .iter()
                .flat_map(|figure| &figure.paths)
                .flat_map(|path| polyline(path, 0.02))
            {
                assert!(region.holds(point, 0.22), "seed {seed}: {point:?}\n{body}");
            }
        }
    }
    assert!(read > seeds / 2, "{read}");
}
