//! Reading JSON as devices and people write it.

mod lenient;
mod size;

use packers::Invalid;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use lenient::Lenient;

/// Parses a JSON object, past a byte-order mark and the padding of a fixed-size buffer.
pub fn parse_object(payload: &[u8]) -> Result<Value, Invalid> {
    let refuse = |cause: String| Invalid::new("payload", cause);
    let text = payload.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(payload);
    let padding = text
        .iter()
        .rev()
        .take_while(|&&b| b == 0 || b.is_ascii_whitespace())
        .count();
    let text = std::str::from_utf8(&text[..text.len() - padding])
        .map_err(|why| refuse(format!("not UTF-8 text from byte {}", why.valid_up_to())))?;
    if text.is_empty() {
        return Err(refuse("is empty; a JSON object is expected".into()));
    }
    size::check(text).map_err(refuse)?;
    match serde_json::from_str(text) {
        Ok(object @ Value::Object(_)) => Ok(object),
        Ok(_) => Err(refuse("must be a JSON object, in { }".into())),
        Err(why) if why.to_string().starts_with("recursion limit") => {
            Err(refuse("JSON is nested more than 127 levels deep".into()))
        }
        Err(why) => Err(refuse(format!("not JSON: {why}"))),
    }
}

/// Reads typed fields, naming the one at fault. A number may be in quotes, a whole number may be
/// written `5.0`, a name may be a number, and `null` is the same as leaving a field out.
pub fn read_fields<T: DeserializeOwned>(fields: &Value) -> Result<T, Invalid> {
    serde_path_to_error::deserialize(Lenient(fields)).map_err(|why| {
        let cause = why.inner().to_string();
        let parent = why.path().iter().next().map(|_| why.path().to_string());
        let missing = cause
            .strip_prefix("missing field `")
            .and_then(|rest| rest.strip_suffix('`'));
        match (parent, missing) {
            (Some(parent), Some(field)) => Invalid::new(field, "is missing").within(&parent),
            (None, Some(field)) => Invalid::new(field, "is missing"),
            (parent, None) => Invalid::new(parent.unwrap_or_else(|| "payload".into()), &cause),
        }
    })
}

/// Moves the fields of these names into an object of their own.
pub(crate) fn take_fields(object: &mut Map<String, Value>, names: &[&str]) -> Value {
    Value::Object(
        names
            .iter()
            .filter_map(|name| object.remove_entry(*name))
            .collect(),
    )
}

#[cfg(test)]
mod tests {
    use serde::Deserialize;

    use super::*;

    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Item {
        id: String,
        size: f64,
        #[serde(default)]
        count: u32,
        #[serde(default)]
        parts: Vec<Item>,
    }

    fn read(payload: &[u8]) -> Result<Item, String> {
        parse_object(payload)
            .and_then(|fields| read_fields(&fields))
            .map_err(|why| why.to_string())
    }

    #[test]
    fn untidy_payloads_read_as_the_clean_one() {
        let clean = Item {
            id: "7".into(),
            size: 4.5,
            count: 5,
            parts: vec![],
        };
        for payload in [
            &b"\xEF\xBB\xBF{\"id\":\"7\",\"size\":4.5,\"count\":5}\r\n\0\0 "[..],
            br#"{"id":7,"size":" 4.5 ","count":"5"}"#,
            br#"{"id":7.0,"size":4.5,"count":5.0,"parts":null}"#,
        ] {
            assert_eq!(read(payload).as_ref(), Ok(&clean));
        }
    }

    #[test]
    fn refusals_name_the_field_and_cause() {
        let deep = format!("{{\"a\":{}", "[".repeat(10_000));
        for (payload, expected) in [
            (&b""[..], "payload: is empty"),
            (b"\xFF{}", "payload: not UTF-8"),
            (b"[1]", "payload: must be a JSON object"),
            (
                br#"{"size":1e999}"#,
                "payload: not JSON: number out of range",
            ),
            (deep.as_bytes(), "payload: JSON is nested"),
            (br#"{"id":"a"}"#, "size: is missing"),
            (br#"{"id":"a","size":"NaN"}"#, "size: must be a number"),
            (
                br#"{"id":"a","size":1,"count":1.5}"#,
                "count: must be a whole number",
            ),
            (
                br#"{"id":"a","size":1,"count":-1}"#,
                "count: must not be negative",
            ),
            (
                br#"{"id":"a","size":1,"count":5e9}"#,
                "count: must be at most",
            ),
            (
                br#"{"id":"a","size":1,"cuont":null}"#,
                "cuont: unknown field",
            ),
            (
                br#"{"id":"a","size":1,"parts":[{"id":"b"}]}"#,
                "parts[0].size: is missing",
            ),
            (
                br#"{"id":"a","size":1,"parts":[["b",1]]}"#,
                "parts[0]: must be an object",
            ),
        ] {
            let refusal = read(payload).unwrap_err();
            assert!(refusal.starts_with(expected), "{refusal}");
        }
    }
}
