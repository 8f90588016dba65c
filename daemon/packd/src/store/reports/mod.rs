//! The plant's daily questions, each answered as a table for the page, a spreadsheet or the command line.

mod period;
mod queries;

use formats::text::spreadsheet;
use jiff::tz::TimeZone;
use serde_json::Value;

use super::Reader;
use super::journal::now;
use period::{Period, Zone};

const HOUR: i64 = 3_600_000;

#[derive(clap::Subcommand)]
pub(crate) enum Question {
    /// Print how each line has done in the last hour, and whether it is stopped, as CSV
    #[command(after_help = "Example: packd lines --db /var/lib/packd/packd.db")]
    Lines(Zone),
    /// Print each line's items, mass, fill, misses and stopped time in a period, as CSV
    #[command(
        after_help = "Example: packd shift --from '2026-12-20 06:00' --to '2026-12-20 14:00'"
    )]
    Shift(Period),
    /// Print each line's items and mass hour by hour, or day by day past three days, as CSV
    #[command(after_help = "Example: packd output --from 2026-12-20")]
    Output(Period),
    /// Print each stop in a period, with its cause, its length and who cleared it, as CSV
    #[command(after_help = "Example: packd stops --from 2026-12-20 --zone Europe/Oslo")]
    Stops(Period),
    /// Print the containers that hold a lot, a fish or a box, as CSV
    #[command(after_help = "Example: packd trace 2026-351")]
    Trace {
        /// A lot, or the id of a fish or box
        find: String,
        #[command(flatten)]
        zone: Zone,
    },
    /// Print when each device was last heard, as CSV
    #[command(after_help = "Example: packd devices")]
    Devices(Zone),
}

pub(crate) struct Report {
    columns: &'static [&'static str],
    /// A column whose name ends in `_at` holds a UTC time.
    pub(crate) rows: Vec<Value>,
    /// Whether there were more rows than a report holds.
    pub(crate) is_cut: bool,
    zone: TimeZone,
}

impl Reader {
    pub(crate) async fn answer(&mut self, question: &Question) -> anyhow::Result<Report> {
        let zone = match question {
            Question::Lines(zone) | Question::Devices(zone) | Question::Trace { zone, .. } => {
                zone.get()?
            }
            Question::Shift(period) | Question::Output(period) | Question::Stops(period) => {
                period.zone.get()?
            }
        };
        let (columns, mut rows) = match question {
            Question::Lines(_) => (queries::LINES, self.lines([now() - HOUR, now() + 1]).await?),
            Question::Shift(period) => (queries::SHIFT, self.shift(period.bounds(&zone)?).await?),
            Question::Output(period) => {
                (queries::OUTPUT, self.output(&period.parts(&zone)?).await?)
            }
            Question::Stops(period) => (queries::STOPS, self.stops(period.bounds(&zone)?).await?),
            Question::Trace { find, .. } => (queries::TRACE, self.trace(find.trim()).await?),
            Question::Devices(_) => (queries::DEVICES, self.devices().await?),
        };
        let is_cut = rows.len() > queries::MAX_ROWS;
        rows.truncate(queries::MAX_ROWS);
        Ok(Report {
            columns,
            rows,
            is_cut,
            zone,
        })
    }
}

impl Report {
    /// With times on the clock of its zone, in the form that spreadsheets take for a time.
    pub(crate) fn csv(mut self) -> String {
        for row in &mut self.rows {
            for column in self.columns.iter().filter(|column| column.ends_with("_at")) {
                if let Some(time) = row[column]
                    .as_str()
                    .and_then(|time| time.parse::<jiff::Timestamp>().ok())
                {
                    row[column] = time
                        .to_zoned(self.zone.clone())
                        .strftime("%Y-%m-%d %H:%M:%S")
                        .to_string()
                        .into();
                }
            }
        }
        if self.is_cut {
            let warning = format!("only the first {} rows are listed", queries::MAX_ROWS);
            self.rows
                .push(serde_json::json!({ self.columns[0]: warning }));
        }
        spreadsheet::of_objects(self.columns, &self.rows)
    }
}
