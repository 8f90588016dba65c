//! The schedule as SVG, to scale, with each week below the last.

use std::fmt::Write;

use super::grid::fit;
use super::{Column, Entry, Role, Schedule, clock};
use crate::text::markup::{escape, svg};

const AXIS: f64 = 52.0;
const COLUMN: f64 = 150.0;
const CAPTION: f64 = 56.0;
const HEADING: f64 = 30.0;
const MINUTE: f64 = 0.7;
const LINE: f64 = 12.0;
const LEAST_WIDTH: f64 = 720.0;
/// About how wide a character is.
const CHARACTER: f64 = 6.3;
/// Of a line below the week.
const LINE_CHARACTERS: usize = 105;

fn colour(role: Role) -> &'static str {
    match role {
        Role::Fixed => "#a9c6e2",
        Role::Bulletin => "#5b8bb8",
        Role::Movable => "#fdf0d5",
        Role::Sellable => "#bfe8c6",
        Role::Wasted => "#e8837d",
    }
}

impl Schedule {
    pub(in crate::write) fn svg(&self) -> String {
        let mut body = format!("<text x=\"{AXIS}\" y=\"20\">{}</text>\n", self.summary());
        let roles = [
            (Role::Fixed, "fixed"),
            (Role::Bulletin, "bulletin"),
            (Role::Movable, "movable"),
            (Role::Sellable, "free to sell"),
            (Role::Wasted, "wasted"),
        ];
        for (index, (role, word)) in roles.into_iter().enumerate() {
            let x = AXIS + 110.0 * index as f64;
            let _ = writeln!(
                body,
                "<rect x=\"{x}\" y=\"33\" width=\"12\" height=\"12\" fill=\"{}\" stroke=\"#7b8794\" stroke-width=\"0.5\"/><text x=\"{}\" y=\"44\">{word}</text>",
                colour(role),
                x + 17.0,
            );
        }
        let mut top = CAPTION;
        for week in self.weeks() {
            top += HEADING;
            body += &self.week(week, top);
            top += MINUTE * self.hours.len() as f64;
        }
        for (heading, lines) in self.irregular() {
            for line in lines {
                top += LINE + 6.0;
                let line = escape(fit(&format!("{heading}: {line}"), LINE_CHARACTERS).trim_end());
                let _ = writeln!(
                    body,
                    "<text x=\"{AXIS}\" y=\"{top:.1}\" font-size=\"11\">{line}</text>"
                );
            }
        }
        let width = AXIS + COLUMN * self.columns.len().min(7) as f64 + LINE;
        svg(width.max(LEAST_WIDTH), top + LINE, &body)
    }

    fn week(&self, week: &[Column], top: f64) -> String {
        let y_of = |minute: u32| top + MINUTE * f64::from(minute.saturating_sub(self.hours.start));
        let mut body = String::new();
        for hour in self.hours.start.div_ceil(60)..=self.hours.end / 60 {
            let (y, time) = (y_of(hour * 60) + 4.0, clock(hour * 60));
            let _ = writeln!(
                body,
                "<text x=\"10\" y=\"{y:.1}\" font-size=\"11\" fill=\"#52606d\">{time}</text>"
            );
        }
        for (index, day) in week.iter().enumerate() {
            let (x, y) = (AXIS + COLUMN * index as f64, top - 7.0);
            let _ = writeln!(
                body,
                "<text x=\"{x}\" y=\"{y:.1}\" font-weight=\"bold\">{}</text>",
                day.heading()
            );
            let (bulletins, others): (Vec<_>, Vec<_>) =
                day.shown().partition(|entry| entry.role == Role::Bulletin);
            let lanes = lanes(&others).into_iter().chain(std::iter::repeat((0, 1)));
            for (entry, (lane, lanes)) in others.into_iter().chain(bulletins).zip(lanes) {
                let width = (COLUMN - 4.0) / lanes as f64;
                let [top, bottom] =
                    [entry.time.start, entry.time.end.min(self.hours.end)].map(y_of);
                body += &block(entry, [x + width * lane as f64, top], [width, bottom - top]);
            }
        }
        body
    }
}

/// For each entry, its place among those that share its time in other weeks, and their number.
fn lanes(entries: &[&Entry]) -> Vec<(usize, usize)> {
    let (mut lanes, mut ends, mut first) = (Vec::new(), Vec::new(), 0);
    for (at, entry) in entries.iter().enumerate() {
        if ends.iter().all(|&end| end <= entry.time.start) {
            (ends, first) = (Vec::new(), at);
        }
        let free = ends.iter().position(|&end| end <= entry.time.start);
        let lane = free.unwrap_or(ends.len());
        ends.resize(ends.len().max(lane + 1), 0);
        ends[lane] = entry.time.end;
        lanes.push((lane, 0));
        if free.is_none() {
            lanes[first..].iter_mut().for_each(|own| own.1 = ends.len());
        }
        lanes[at].1 = ends.len();
    }
    lanes
}

/// One too small for its name still tells it under the pointer.
fn block(entry: &Entry, [x, y]: [f64; 2], [width, height]: [f64; 2]) -> String {
    let (label, characters) = (entry.label(), (width / CHARACTER) as usize);
    let time = format!("{}–{}", clock(entry.time.start), clock(entry.time.end));
    let mut block = format!(
        "<g font-size=\"11\"><title>{time} {}</title><rect x=\"{x}\" y=\"{y:.1}\" width=\"{}\" height=\"{height:.1}\" \
         fill=\"{}\" stroke=\"#7b8794\" stroke-width=\"0.5\"/>",
        escape(&label),
        width,
        colour(entry.role),
    );
    let lines = [
        (fit(&label, characters), "#1f2933"),
        (fit(&time, characters), "#52606d"),
    ];
    for (row, (text, fill)) in lines
        .iter()
        .enumerate()
        .take((height / (LINE + 1.0)) as usize)
    {
        let (x, y, text) = (
            x + 4.0,
            y + LINE * (row + 1) as f64 - 1.0,
            escape(text.trim_end()),
        );
        let _ = write!(
            block,
            "<text x=\"{x}\" y=\"{y:.1}\" fill=\"{fill}\">{text}</text>"
        );
    }
    block + "</g>\n"
}
