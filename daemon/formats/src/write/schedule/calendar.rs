//! The schedule as iCalendar (RFC 5545), in UTC so that no reader needs the station's zone.

use std::collections::HashMap;

use jiff::Timestamp;
use packers::Invalid;

use super::{CalendarOptions, Schedule, plain};

const MAX_LINE_BYTES: usize = 75;

impl Schedule {
    pub(in crate::write) fn icalendar(&self, options: &CalendarOptions) -> Result<String, Invalid> {
        let utc = |instant: Timestamp| instant.strftime("%Y%m%dT%H%M%SZ").to_string();
        let mut lines = vec![
            "BEGIN:VCALENDAR".into(),
            "VERSION:2.0".into(),
            "PRODID:-//packd//schedule//EN".into(),
            format!("X-WR-CALNAME:{}", escape(&self.title)),
        ];
        let now = utc(Timestamp::now());
        let mut seen = HashMap::new();
        for airing in self.airings(options)? {
            // Without the time in it, so that a programme moved within its day stays the same event.
            let repeat = seen.entry((airing.name, airing.date)).or_insert(0);
            *repeat += 1;
            let name = digest(&format!("{}\n{}", self.title, airing.name));
            lines.extend([
                "BEGIN:VEVENT".into(),
                format!("UID:{}-{name:016x}-{repeat}@packd", airing.date),
                format!("DTSTAMP:{now}"),
                format!("DTSTART:{}", utc(airing.start)),
                format!("DTEND:{}", utc(airing.end)),
                format!("SUMMARY:{}", escape(airing.name)),
                "END:VEVENT".into(),
            ]);
        }
        lines.push("END:VCALENDAR".into());
        Ok(lines.iter().map(|line| fold(line)).collect())
    }
}

/// FNV-1a, which unlike the standard library's hash is the same in every release.
fn digest(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

fn escape(text: &str) -> String {
    plain(text)
        .replace('\\', "\\\\")
        .replace(';', "\\;")
        .replace(',', "\\,")
}

fn fold(line: &str) -> String {
    let (mut folded, mut length) = (String::new(), 0);
    for c in line.chars() {
        if length + c.len_utf8() > MAX_LINE_BYTES {
            folded += "\r\n ";
            length = 1;
        }
        folded.push(c);
        length += c.len_utf8();
    }
    folded + "\r\n"
}
