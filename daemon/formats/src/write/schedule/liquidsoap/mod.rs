//! Scripts for Liquidsoap 2.1: a player, and either a timetable or a socket that tells it what to play.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use jiff::civil::Date;
use packers::schedule::{Day, Recurrence};

use super::{CalendarOptions, Schedule, clock, plain};

const MAX_FOLDER_CHARS: usize = 40;
const PLAYER: &str = include_str!("player.liq");
const TIMETABLE: &str = include_str!("timetable.liq");
const COMMANDS: &str = include_str!("commands.liq");

/// A Liquidsoap script that plays what `packd studio` passes on from the daemon.
pub fn studio_script() -> String {
    format!("# Written by packd. It plays what `packd studio` tells it to.\n{PLAYER}{COMMANDS}")
}

/// The folder of a programme's episodes: its words in lower case, with hyphens between.
pub fn programme_folder(name: &str) -> String {
    let name: String = name.to_lowercase().chars().take(MAX_FOLDER_CHARS).collect();
    let words = name.split(|c: char| !c.is_alphanumeric());
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    match words.is_empty() {
        true => "_".into(),
        false => words.join("-"),
    }
}

impl Schedule {
    pub(in crate::write) fn liquidsoap(&self, options: &CalendarOptions) -> String {
        let mut script =
            format!("# Written by packd. It plays the timetable at its end.\n{PLAYER}{TIMETABLE}");
        let _ = match options.zone_name() {
            Some(zone) => writeln!(script, "setenv(\"TZ\", {})", quote(zone)),
            None => writeln!(script, "# Times are those of this machine's time zone."),
        };
        let (series, folders) = (self.calendar.series(), self.folders());
        let mut air = |days: String, [start, end]: [u32; 2], name: &str, more: String| {
            let (folder, name, time) = (&folders[name], quote(name), clock(start));
            let _ = writeln!(
                script,
                "air({days}, {start}, {end}, \"{folder}\", {name}{more}) # {time}"
            );
        };
        if let Some(period) = self.calendar.period() {
            for part in self.calendar.parts(period) {
                let first = part.resumes.map(|first| format!(", first={first}"));
                let (days, time) = (
                    format!("on({})", date(part.date)),
                    [part.time.start, part.time.end],
                );
                air(
                    days,
                    time,
                    &series[part.series].name,
                    first.unwrap_or_default(),
                );
            }
        } else {
            let mut series: Vec<_> = series.iter().collect();
            series.sort_by_key(|own| own.layer);
            for own in series {
                let time = [own.time.start, own.time.end];
                air(days(&own.recurrence), time, &own.name, String::new());
            }
        }
        script + "\nradio = station(follow_timetable)\nignore(radio)\n"
    }

    /// For each name its folder, with a number if an earlier name has come to the same.
    fn folders(&self) -> HashMap<&str, String> {
        let entries = self.columns.iter().flat_map(|column| &column.entries);
        let names = entries.filter_map(|entry| entry.name.as_deref());
        let (mut folders, mut taken) = (HashMap::new(), HashSet::new());
        for name in names.chain(self.calendar.series().iter().map(|own| &*own.name)) {
            folders.entry(name).or_insert_with(|| {
                let mut folder = programme_folder(name);
                if folder == "_" || taken.contains(&folder) {
                    folder = format!("{}_{}", folder.trim_matches('_'), taken.len() + 1);
                }
                taken.insert(folder.clone());
                folder
            });
        }
        folders
    }
}

fn date(date: Date) -> String {
    format!("date({}, {}, {})", date.year(), date.month(), date.day())
}

fn days(rule: &Recurrence) -> String {
    let mut arguments = match rule.day {
        Day::Date(own) => return format!("on({})", date(own)),
        Day::Weekday(weekday) => vec![weekday.to_monday_one_offset().to_string()],
    };
    arguments.extend((!rule.weeks.is_empty()).then(|| format!("weeks={:?}", rule.weeks)));
    arguments.extend((rule.every > 1).then(|| format!("every={}", rule.every)));
    arguments.extend(rule.from.map(|own| format!("from={}", date(own))));
    arguments.extend(rule.until.map(|own| format!("until={}", date(own))));
    let except: Vec<_> = rule.except.iter().copied().map(date).collect();
    arguments.extend((!except.is_empty()).then(|| format!("except=[{}]", except.join(", "))));
    format!("weekly({})", arguments.join(", "))
}

/// Liquidsoap runs what stands in `#{…}` in a string, so the string is split between the two marks.
fn quote(text: &str) -> String {
    let escaped = plain(text).replace('\\', "\\\\").replace('"', "\\\"");
    format!("\"{}\"", escaped.replace("#{", "#\" ^ \"{"))
}
