//! The flags for the material, whose lengths may have units.

use packers::Invalid;
use serde_json::{Value, json};

use super::options::OrderOptions;
use crate::read::request_file::RequestFile;
use crate::read::table::number::fraction;
use crate::read::table::units::{TIMES, Unit};

/// One `--stock`: `SIZE`, then perhaps `:COUNT`, then perhaps `@COST`.
fn split(given: &str) -> (&str, Option<&str>, Option<&str>) {
    let (rest, cost) = given
        .split_once('@')
        .map_or((given, None), |(rest, cost)| (rest, Some(cost)));
    let (size, count) = rest
        .split_once(':')
        .map_or((rest, None), |(size, count)| (size, Some(count)));
    (size.trim(), count, cost)
}

fn split_unit(text: &str) -> (&str, Option<Unit>) {
    match Unit::split_off(text.trim()) {
        (digits, Some(unit)) if unit.is_length() => (digits, Some(unit)),
        _ => (text, None),
    }
}

/// In the request's unit. What is no number stays text, for the request's reader to refuse by name.
fn length(
    flag: &str,
    text: &str,
    implied: Option<Unit>,
    wanted: Option<Unit>,
) -> Result<Value, Invalid> {
    let (digits, own) = split_unit(text);
    let Some(number) = digits.trim().parse().ok().or_else(|| fraction(digits)) else {
        return Ok(text.into());
    };
    match (own.or(implied), wanted) {
        (None, _) => Ok(Value::from(number)),
        (Some(own), Some(wanted)) => Ok(own.convert(number, wanted).into()),
        (Some(_), None) => {
            let cause = format!(
                "`{text}` has a unit, but the parts have none; give --stock one too, as in 96x48in"
            );
            Err(Invalid::new(flag, cause))
        }
    }
}

impl OrderOptions {
    pub(super) fn stock_unit(&self) -> Option<Unit> {
        split_unit(split(self.stock.first()?).0).1
    }

    pub(in crate::read) fn apply(&self, file: &mut RequestFile) -> Result<(), Invalid> {
        let unit = file.units.length;
        for (flag, given) in [("--spacing", &self.spacing), ("--margin", &self.margin)] {
            if let Some(text) = given {
                file.set(&flag[2..], length(flag, text, None, unit)?);
            }
        }
        let is_list =
            self.stock.len() > 1 || self.stock.iter().any(|given| given.contains([':', '@']));
        let mut list = Vec::new();
        for given in &self.stock {
            let (size, count, cost) = split(given);
            let side = |text| length("--stock", text, split_unit(size).1, unit);
            match size.split(TIMES).collect::<Vec<_>>()[..] {
                [length, width] if is_list => {
                    list.push(json!({ "length": side(length)?, "width": side(width)?, "count": count, "cost": cost }));
                }
                [length, width] => {
                    file.set("sheet_length", side(length)?);
                    file.set("width", side(width)?);
                }
                [width] if !is_list => file.set("width", side(width)?),
                _ => {
                    return Err(Invalid::new(
                        "--stock",
                        format!("must be length x width, not `{given}`"),
                    ));
                }
            }
        }
        if let Some(fields) = file
            .fields
            .as_object_mut()
            .filter(|_| !self.stock.is_empty())
        {
            let replaced = if is_list {
                &["width", "sheet_length"][..]
            } else {
                &["stock"]
            };
            fields.retain(|name, _| !replaced.contains(&name.as_str()));
            fields.extend(is_list.then(|| ("stock".into(), list.into())));
        }
        Ok(())
    }
}
