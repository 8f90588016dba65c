//! Wall-clock time, as milliseconds since 1970 and as text.

use jiff::Timestamp;

pub(crate) fn now() -> i64 {
    Timestamp::now().as_millisecond()
}

/// RFC 3339 in UTC, always with milliseconds, so that text order is time order.
pub(crate) fn format_time(at: i64) -> String {
    format!("{:.3}", Timestamp::from_millisecond(at).unwrap_or_default())
}

pub(crate) fn parse_time(text: &str) -> Option<i64> {
    // Mosquitto 2.0 writes local time with both a `Z` and the true offset.
    let text = text.replace("Z+", "+").replace("Z-", "-");
    text.parse::<Timestamp>()
        .ok()
        .map(Timestamp::as_millisecond)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_its_own_times_and_mosquittos() {
        assert_eq!(format_time(1_500), "1970-01-01T00:00:01.500Z");
        for text in [
            "1970-01-01T00:00:01.500Z",
            "1970-01-01T01:00:01.500000Z+0100",
            "1970-01-01T01:00:01.500000+0100",
        ] {
            assert_eq!(parse_time(text), Some(1_500), "{text}");
        }
    }
}
