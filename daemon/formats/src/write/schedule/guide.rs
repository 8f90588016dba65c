//! The schedule as an XMLTV programme guide.

use std::fmt::Write;

use jiff::Timestamp;
use packers::Invalid;

use super::{CalendarOptions, Schedule, plain};
use crate::text::markup::escape;

impl Schedule {
    pub(in crate::write) fn xmltv(&self, options: &CalendarOptions) -> Result<String, Invalid> {
        let zone = options.zone();
        let local = |instant: Timestamp| {
            instant
                .to_zoned(zone.clone())
                .strftime("%Y%m%d%H%M%S %z")
                .to_string()
        };
        // A channel's id must look like a domain name.
        let channel = self
            .title
            .replace(|c: char| !c.is_ascii_alphanumeric(), "-")
            + ".packd";
        let mut guide = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!DOCTYPE tv SYSTEM \"xmltv.dtd\">\n<tv generator-info-name=\"packd\">\n  \
             <channel id=\"{channel}\"><display-name>{}</display-name></channel>\n",
            escape(&self.title),
        );
        for airing in self.airings(options.period(), &zone)? {
            let _ = writeln!(
                guide,
                "  <programme start=\"{}\" stop=\"{}\" channel=\"{channel}\"><title>{}</title></programme>",
                local(airing.start),
                local(airing.end),
                escape(&plain(airing.name)),
            );
        }
        Ok(guide + "</tv>\n")
    }
}
