//! JSON as a PLC builds it: in a buffer of fixed size, from numbers with a sign, with every field present.

use serde_json::Value;

/// The payload up to its first NUL, without the plus signs and leading zeros of its numbers.
pub(crate) fn as_json(payload: &[u8]) -> Vec<u8> {
    let text = payload.split(|&byte| byte == 0).next().unwrap_or_default();
    let mut json = Vec::with_capacity(text.len());
    let (mut in_string, mut escaped, mut at_start) = (false, false, false);
    for (index, &byte) in text.iter().enumerate() {
        let pads =
            matches!(byte, b'+' | b'0') && text.get(index + 1).is_some_and(u8::is_ascii_digit);
        if in_string {
            (in_string, escaped) = (escaped || byte != b'"', !escaped && byte == b'\\');
        } else if at_start && pads {
            continue;
        } else {
            in_string = byte == b'"';
            at_start = matches!(byte, b':' | b',' | b'[')
                || (at_start && (byte == b'-' || byte.is_ascii_whitespace()));
        }
        json.push(byte);
    }
    json
}

/// The message without its empty texts and lists, if it has any.
pub(crate) fn without_blanks(body: &Value) -> Option<Value> {
    let is_blank = |value: &Value| match value {
        Value::String(text) => text.trim().is_empty(),
        Value::Array(items) => items.is_empty(),
        _ => false,
    };
    let fields = body.as_object()?;
    let filled = fields.iter().filter(|(_, value)| !is_blank(value));
    fields
        .values()
        .any(is_blank)
        .then(|| filled.map(|(name, value)| (name, value.clone())).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_lose_their_padding_and_text_stays() {
        let sent =
            b"{\"id\":\"a\\\":+007\",\"n\": +0480,\"m\":[-007.05,+4.8E+02,0,100,00.5]}\0 old\"}";
        let clean = r#"{"id":"a\":+007","n": 480,"m":[-7.05,4.8E+02,0,100,0.5]}"#;
        assert_eq!(String::from_utf8(as_json(sent)).unwrap(), clean);
    }
}
