//! The number and names of a request's items.

use std::collections::HashMap;

use super::{Invalid, require};

const MAX_NAME_BYTES: usize = 200;

/// Refuses a `list` that is empty or has more than `most` rows, which are called `rows`.
pub fn check_length(list: &str, length: usize, most: usize, rows: &str) -> Result<(), Invalid> {
    require((1..=most).contains(&length), list, || {
        format!("must list 1 to {most} {rows}, not {length}")
    })
}

/// Refuses an empty, overlong or repeated name in `field` of the rows of `list`.
pub fn check_names<'a>(
    names: impl ExactSizeIterator<Item = &'a str>,
    list: &str,
    field: &str,
) -> Result<(), Invalid> {
    let mut rows = HashMap::with_capacity(names.len());
    for (row, name) in names.enumerate() {
        let cause = if let Some(cause) = fault_of(name) {
            cause
        } else if let Some(first) = rows.insert(name, row) {
            format!("`{name}` is already the name of {list}[{first}]")
        } else {
            continue;
        };
        return Err(Invalid::new(format!("{list}[{row}].{field}"), cause));
    }
    Ok(())
}

/// Refuses a name that is empty or too long.
pub fn check_name(field: &str, name: &str) -> Result<(), Invalid> {
    fault_of(name).map_or(Ok(()), |cause| Err(Invalid::new(field, cause)))
}

fn fault_of(name: &str) -> Option<String> {
    (name.is_empty() || name.len() > MAX_NAME_BYTES)
        .then(|| format!("must be 1 to {MAX_NAME_BYTES} bytes long"))
}
