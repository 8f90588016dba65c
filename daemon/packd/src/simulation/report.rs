//! The measured table beside the published one, for a terminal and as CSV.

use std::fmt::Write;

use serde_json::{Value, json};

use super::{Measures, Row, published};
use formats::text::spreadsheet;

const MEASURES: [&str; 5] = ["fill", "overlap", "worst_fill", "worst_overlap", "quality"];

fn columns(measures: Option<Measures>) -> [Option<f64>; 5] {
    measures.map_or([None; 5], |m| {
        [m.fill, m.overlap, m.worst_fill, m.worst_overlap, m.quality].map(Some)
    })
}

pub(crate) fn table(rows: &[Row]) -> String {
    let number = |value: Option<f64>| value.map_or("-".into(), |value| format!("{value:.2}"));
    let figures = |measures| {
        columns(measures)
            .map(|value| format!("{:>9}", number(value)))
            .concat()
    };
    let headings = ["fill", "overlap", "worst f.", "worst o.", "quality"]
        .map(|name| format!("{name:>9}"))
        .concat();
    let mut text = String::new();
    for rows in rows.chunk_by(|a, b| a.packer == b.packer) {
        let title = format!(
            "{}, {} fish a length, in percent",
            rows[0].packer.name(),
            rows[0].fish
        );
        let _ = writeln!(
            text,
            "{title:<64} | published\ncm{headings}  ± fill  layers  |{headings}"
        );
        for row in rows {
            let (error, layers) = (number(row.fill_error()), number(row.layers_a_container()));
            let (measured, published) = (
                figures(row.measures()),
                figures(published::at(row.centimetres)),
            );
            let _ = writeln!(
                text,
                "{}{measured}{error:>8}{layers:>8}  |{published}",
                row.centimetres
            );
        }
        text.push('\n');
    }
    text + "± fill is the standard error of the fill. layers is the mean for a full container.\n"
}

pub(crate) fn csv(rows: &[Row]) -> String {
    let rounded = |value: Option<f64>| Value::from(value.map(|value| (value * 1e4).round() / 1e4));
    let published_names = MEASURES.map(|name| format!("published_{name}"));
    let published_names = published_names.each_ref().map(String::as_str);
    let object = |row: &Row| {
        let mut object = json!({
            "method": row.packer.name(),
            "length_cm": row.centimetres,
            "fish": row.fish,
            "layers": row.layers,
            "fill_error": rounded(row.fill_error()),
            "layers_per_container": rounded(row.layers_a_container()),
        });
        let measured = MEASURES.into_iter().zip(columns(row.measures()));
        for (name, value) in measured.chain(
            published_names
                .into_iter()
                .zip(columns(published::at(row.centimetres))),
        ) {
            object[name] = rounded(value);
        }
        object
    };
    let names = [
        &["method", "length_cm", "fish", "layers"][..],
        &MEASURES,
        &["fill_error", "layers_per_container"],
        &published_names,
    ];
    spreadsheet::of_objects(
        &names.concat(),
        &rows.iter().map(object).collect::<Vec<_>>(),
    )
}
