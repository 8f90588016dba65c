//! The names of a request's items.

use std::collections::HashMap;

use crate::Invalid;

const MAX_NAME_BYTES: usize = 200;

/// Refuses an empty, overlong or repeated name in `field` of the rows of `list`.
pub(crate) fn check_names<'a>(
    names: impl ExactSizeIterator<Item = &'a str>,
    list: &str,
    field: &str,
) -> Result<(), Invalid> {
    let mut rows = HashMap::with_capacity(names.len());
    for (row, name) in names.enumerate() {
        let cause = if name.is_empty() || name.len() > MAX_NAME_BYTES {
            format!("must be 1 to {MAX_NAME_BYTES} bytes long")
        } else if let Some(first) = rows.insert(name, row) {
            format!("`{name}` is already the name of {list}[{first}]")
        } else {
            continue;
        };
        return Err(Invalid::new(format!("{list}[{row}].{field}"), cause));
    }
    Ok(())
}
