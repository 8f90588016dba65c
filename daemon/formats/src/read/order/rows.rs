//! A table of an order: each row is a rectangle, or names a drawing.

use std::collections::BTreeSet;
use std::path::Path;

use packers::Invalid;
use serde_json::Value;

use super::{Asked, MAX_BYTES, Order};
use crate::read::columns::{NEST_FILES, NEST_PARTS};
use crate::read::table::units::Unit;
use crate::read::table::{self, Layout, Reading, Table};
use crate::text::decode;

impl Order<'_> {
    pub(super) fn add_table(
        &mut self,
        path: &Path,
        bytes: &[u8],
        around: &Asked,
    ) -> Result<(), Invalid> {
        self.sources.push(table::source(bytes)?);
        let bare_unit = self
            .flags
            .drawing
            .unit_name()
            .and_then(|name| Unit::named(&name));
        let read = |layout: &Layout| {
            let reading = Reading {
                layout,
                options: self.flags.table,
                bare_unit,
                wanted_unit: None,
            };
            table::read(bytes, &reading)
        };
        // A table of files alone needs no sizes. If it is neither, the fault is that of the commoner kind.
        let Table {
            items,
            places,
            notes,
            units,
            columns,
            ..
        } = read(&NEST_PARTS).or_else(|why| {
            read(&NEST_FILES).map_err(|other| {
                if other.cause.contains("file") {
                    why
                } else {
                    other
                }
            })
        })?;
        check_one_material(&items)?;
        self.has_several |= items.iter().any(|row| row["file"].is_string());
        self.note(path, notes);
        self.columns = columns;
        for (row, place) in items.iter().zip(places) {
            let refuse =
                |field: &str, cause: &str| Invalid::new(format!("{place}, {field}"), cause);
            let asked = asked(row)
                .map_err(|(field, cause)| refuse(field, &cause))?
                .within(around);
            if asked.copies == 0 {
                continue;
            }
            if let Some(name) = row["file"].as_str() {
                if !self.opens_files {
                    return Err(refuse(
                        "file",
                        "only the command line reads the files that a table names",
                    ));
                }
                let file = path.parent().unwrap_or(Path::new("")).join(name);
                if !file.is_file() {
                    return Err(refuse(
                        "file",
                        &format!("there is no file `{}`", file.display()),
                    ));
                }
                let read = decode::read_bytes(&file, MAX_BYTES);
                read.and_then(|bytes| self.add_drawing(&file, &bytes, &asked))
                    .map_err(|why| Invalid::new(format!("{place}: {}", why.field), why.cause))?;
                continue;
            }
            let side = |field| {
                row[field]
                    .as_f64()
                    .filter(|&side| side > 0.0)
                    .ok_or_else(|| refuse(field, "must be a number above 0"))
            };
            let (size, name) = (
                [side("length")?, side("width")?],
                row["id"].as_str().unwrap_or(&place),
            );
            self.add_rectangle(
                name,
                size,
                units.length,
                asked,
                format!("{}: {place}", decode::name(path)),
            );
        }
        Ok(())
    }
}

fn asked(row: &Value) -> Result<Asked, (&'static str, String)> {
    let copies = row["count"].as_f64().unwrap_or(1.0);
    if copies < 0.0 || copies.fract() != 0.0 {
        return Err(("count", format!("must be a whole number, not {copies}")));
    }
    // The material's grain runs along its length.
    let by_grain = match row["grain"].as_str().map(str::to_lowercase).as_deref() {
        None | Some("no" | "n" | "false" | "0" | "any") => None,
        Some("yes" | "y" | "x" | "true" | "1" | "l" | "length" | "long" | "along") => Some("0,180"),
        Some("w" | "width" | "short" | "across" | "cross") => Some("90,270"),
        Some(other) => {
            return Err((
                "grain",
                format!("`{other:.40}` is not length, width, yes or no"),
            ));
        }
    };
    let listed = row["rotations"]
        .as_str()
        .map(|text| match &*text.to_lowercase() {
            "yes" | "y" | "true" | "x" => "0,90,180,270",
            "no" | "n" | "false" => "0,180",
            _ => text,
        });
    let by_flag = row["rotate"]
        .as_bool()
        .map(|may| if may { "0,90,180,270" } else { "0,180" });
    Ok(Asked {
        copies: copies as u64,
        rotations: listed.or(by_grain).or(by_flag).map(Into::into),
        mirror: row["mirror"].as_bool(),
    })
}

/// Parts of different boards must not share a sheet.
fn check_one_material(rows: &[Value]) -> Result<(), Invalid> {
    for field in ["material", "thickness"] {
        let kinds: BTreeSet<_> = rows
            .iter()
            .filter_map(|row| Some(row[field].as_str()?.to_lowercase()))
            .collect();
        if let [first, second] = &kinds.into_iter().take(2).collect::<Vec<_>>()[..] {
            let cause = format!(
                "the rows have both `{first:.40}` and `{second:.40}`; nest each on its own, or leave the column out with --ignore-column"
            );
            return Err(Invalid::new(field, cause));
        }
    }
    Ok(())
}
