//! Bounds the memory of parsed JSON, which can be a hundred times that of its text.

/// Room for the million items of the largest request, at about 700 bytes each.
const MAX_OBJECTS: usize = 1_100_000;
const MAX_VALUES: usize = 10_000_000;

pub(super) fn check(json: &str) -> Result<(), String> {
    if json.len() <= MAX_OBJECTS {
        return Ok(());
    }
    let (mut objects, mut values) = (0, 0);
    let (mut quoted, mut escaped) = (false, false);
    for &byte in json.as_bytes() {
        match byte {
            _ if escaped => escaped = false,
            b'"' => quoted = !quoted,
            _ if quoted => escaped = byte == b'\\',
            b'{' => (objects, values) = (objects + 1, values + 1),
            b'[' | b',' => values += 1,
            _ => {}
        }
    }
    match objects <= MAX_OBJECTS && values <= MAX_VALUES {
        true => Ok(()),
        false => Err(format!(
            "JSON is past the limit of {MAX_OBJECTS} objects or {MAX_VALUES} values"
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_stands_outside_quotes_counts() {
        let objects = "{},".repeat(MAX_OBJECTS + 1);
        assert!(check(&objects[3..]).is_ok());
        assert!(check(&format!(r#""\\",{objects}"#)).is_err());
        assert!(check(&format!(r#""\",{objects}""#)).is_ok());
    }
}
