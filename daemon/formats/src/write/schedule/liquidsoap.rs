//! The schedule as a Liquidsoap 2 script that defines the source `radio`.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;
use std::ops::Range;

use packers::schedule::Day;

use super::{Schedule, plain};
use crate::read::programmes::DAY;

const MAX_FOLDER_CHARS: usize = 40;
const PRELUDE: &str = r#"# Written by packd. Times are those of this machine's time zone.
# Each programme plays its folder under programmes/, and free time plays filler/.
# %include this file, and send `radio` to an output.

def programme(folder, name) =
  metadata.map(fun (_) -> [("show", name)], playlist("programmes/" ^ folder))
end

"#;
const ON_DATE: &str = "def on(year, month, day) =
  now = time.local()
  now.year == year and now.month == month and now.day == day
end

";

impl Schedule {
    pub(in crate::write) fn liquidsoap(&self) -> String {
        let (mut sources, mut cases) = (String::new(), String::new());
        let (mut numbers, mut folders) = (HashMap::new(), HashSet::new());
        for column in &self.columns {
            for (name, time) in column.programmes() {
                let next = numbers.len() + 1;
                let number = *numbers.entry(name).or_insert(next);
                if number == next {
                    let folder = folder(name, &mut folders);
                    let _ = writeln!(
                        sources,
                        "show_{number} = programme(\"{folder}\", {})",
                        quote(name)
                    );
                }
                for when in conditions(column.day, time) {
                    let _ = writeln!(cases, "  ({{ {when} }}, show_{number}),");
                }
            }
        }
        let helper = if cases.contains("on(") { ON_DATE } else { "" };
        format!(
            "{PRELUDE}{helper}{sources}\nradio = switch(track_sensitive=false, [\n{cases}  ({{ true }}, playlist(\"filler\"))\n])\nignore(radio)\n"
        )
    }
}

/// One for each side of midnight, since a weekday or date holds only until then.
fn conditions(day: Day, time: &Range<u32>) -> impl Iterator<Item = String> {
    [0, DAY].into_iter().filter_map(move |midnight| {
        let start = time.start.max(midnight) - midnight;
        let end = time.end.checked_sub(midnight)?.min(DAY);
        let day = match (day, midnight) {
            (Day::Weekday(weekday), 0) => format!("{}w", weekday.to_monday_one_offset()),
            (Day::Weekday(weekday), _) => format!("{}w", weekday.next().to_monday_one_offset()),
            (Day::Date(date), _) => {
                let date = if midnight == 0 {
                    date
                } else {
                    date.tomorrow().ok()?
                };
                format!("on({}, {}, {})", date.year(), date.month(), date.day())
            }
        };
        let [from, to] = [start, end].map(|minute| format!("{}h{:02}", minute / 60, minute % 60));
        (start < end).then(|| format!("{day} and {from}-{to}"))
    })
}

/// A name's words with hyphens between, and a number if another name has come to the same.
fn folder(name: &str, taken: &mut HashSet<String>) -> String {
    let name: String = name.to_lowercase().chars().take(MAX_FOLDER_CHARS).collect();
    let words: Vec<_> = name
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let mut folder = words.join("-");
    if folder.is_empty() || taken.contains(&folder) {
        folder += &format!("_{}", taken.len() + 1);
    }
    taken.insert(folder.clone());
    folder
}

/// Liquidsoap runs what stands in `#{…}` in a string, so the string is split between the two marks.
fn quote(text: &str) -> String {
    let escaped = plain(text).replace('\\', "\\\\").replace('"', "\\\"");
    format!("\"{}\"", escaped.replace("#{", "#\" ^ \"{"))
}
