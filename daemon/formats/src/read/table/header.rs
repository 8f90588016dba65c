//! Finding the headings, below any title, and the column that each one means.

use std::ops::Range;

use packers::Invalid;

use super::title::{self, Title};
use super::units::Unit;
use super::{Column, Content, Grid, Layout, Reading, synonyms};

/// How far down the headings may stand.
pub(super) const SEARCHED_ROWS: usize = 50;

pub(super) struct Header<'a> {
    /// Their indices among the grid's rows.
    pub(super) rows: Range<usize>,
    pub(super) headings: Vec<Heading<'a>>,
    /// The titles that mean nothing here, less those that a flag set aside.
    pub(super) ignored: Vec<Title>,
    /// The last column that has a title.
    pub(super) last_column: usize,
}

pub(super) struct Heading<'a> {
    pub(super) title: Title,
    pub(super) column: &'a Column,
    /// Whether `--column` chose it.
    pub(super) is_chosen: bool,
}

impl Heading<'_> {
    pub(super) fn unit(&self) -> Option<Unit> {
        let suits = |unit: &Unit| Some(unit.measures) == self.column.content.measures();
        self.title.unit.or(self.title.unit_above.filter(suits))
    }
}

impl<'a> Header<'a> {
    pub(super) fn heading(&self, field: &str) -> Option<&Heading<'a>> {
        self.headings
            .iter()
            .find(|heading| heading.column.field == field)
    }

    /// The required fields that have no column of their own.
    pub(super) fn lacking(&self, layout: &Layout) -> Vec<&'static str> {
        let required = layout.required();
        required
            .filter(|field| self.heading(field).is_none())
            .collect()
    }

    /// Gives `column` the title at `index` of those that are still ignored.
    fn take(&mut self, index: usize, column: &'a Column, is_chosen: bool) {
        let title = self.ignored.remove(index);
        self.headings.push(Heading {
            title,
            column,
            is_chosen,
        });
    }

    fn called(&self, given: &str, flag: &str) -> Result<usize, String> {
        let all = || (0..self.ignored.len()).filter(|&index| self.ignored[index].is_called(given));
        let exact = all().find(|&index| self.ignored[index].text == given.trim());
        match (exact, &all().collect::<Vec<_>>()[..]) {
            (Some(index), _) | (None, &[index]) => Ok(index),
            (None, []) => Err(format!("has no heading `{given}`, which {flag} names")),
            _ => Err(format!(
                "has several headings like `{given}`; give {flag} the whole of one"
            )),
        }
    }

    fn follow_flags(
        &mut self,
        Reading {
            layout, options, ..
        }: &Reading<'a>,
    ) -> Result<(), String> {
        for given in &options.ignore_column {
            let index = self.called(given, "--ignore-column")?;
            self.ignored.remove(index);
        }
        for (field, given) in options.chosen_columns() {
            let Some(column) = layout.columns.iter().find(|column| column.field == field) else {
                let mut fields: Vec<_> = layout.columns.iter().map(|column| column.field).collect();
                fields.sort_unstable();
                fields.dedup();
                return Err(format!(
                    "--column must be FIELD=HEADING, with one of the fields {}",
                    fields.join(", ")
                ));
            };
            if self.heading(field).is_some() {
                return Err(format!("--column names two columns for `{field}`"));
            }
            self.take(self.called(given, "--column")?, column, true);
        }
        Ok(())
    }

    /// Each field gets the title of the first of its columns that the table has.
    fn assign(&mut self, layout: &'a Layout) -> Result<(), String> {
        for column in layout.columns {
            let is_needless = column.content == Content::Size && self.lacking(layout).is_empty();
            if is_needless || self.heading(column.field).is_some() {
                continue;
            }
            let found =
                (0..self.ignored.len()).filter(|&index| column.is_named(&self.ignored[index].name));
            let mut found: Vec<usize> = found.collect();
            // Of `Name` beside `Id`, the first is just a description. Two columns for one number are a doubt.
            if column.content == Content::Name {
                let is_exact = |&index: &usize| self.ignored[index].name == column.field;
                match found.iter().any(is_exact) {
                    true => found.retain(is_exact),
                    false => found.truncate(1),
                }
            }
            match found[..] {
                [] => {}
                [index] => self.take(index, column, false),
                [first, second, ..] => {
                    let (field, [first, second]) = (
                        column.field,
                        [first, second].map(|index| &self.ignored[index].text),
                    );
                    return Err(format!(
                        "has two columns for `{field}`: `{first}` and `{second}`; choose one with --column {field}=HEADING"
                    ));
                }
            }
        }
        Ok(())
    }

    /// Refuses what would otherwise drop a unit or a rule.
    fn check(&self, layout: &Layout) -> Result<(), String> {
        for Heading {
            title,
            column,
            is_chosen,
        } in &self.headings
        {
            if column.content.measures().is_some() && !title.remark.is_empty() && !is_chosen {
                let Title { remark, text, .. } = title;
                return Err(format!(
                    "`{remark}` in the heading `{text}` is not a unit that packd knows"
                ));
            }
        }
        for title in self.ignored.iter().filter(|title| !title.is_known) {
            let Title { name, text, .. } = title;
            if let Some(field) = self.resembled(title, layout) {
                return Err(format!(
                    "the heading `{text}` looks like `{field}`; correct it, or use --column {field}=HEADING or --ignore-column"
                ));
            }
            if layout.rule_words.iter().any(|word| name.contains(word)) {
                return Err(format!(
                    "the heading `{text}` looks like a rule that packd does not know; use --column FIELD=HEADING, or --ignore-column to pack without it"
                ));
            }
        }
        match self
            .lacking(layout)
            .first()
            .filter(|_| self.heading("size").is_none())
        {
            Some(field) => Err(format!(
                "has no column `{field}`; --column {field}=HEADING names it"
            )),
            None => Ok(()),
        }
    }

    /// The absent field that a title is a slip or a longer form of.
    fn resembled(&self, title: &Title, layout: &Layout) -> Option<&'static str> {
        let name = &*title.name;
        // `countryoforigin` holds `count` only by chance.
        let rest =
            (layout.unused.iter()).fold(name.to_owned(), |rest, word| rest.replace(word, " "));
        let near = |known: &str| {
            let slips = if known.len() > 6 { 2 } else { 1 };
            known.len() > 3
                && (rest.contains(known) || strsim::damerau_levenshtein(name, known) <= slips)
        };
        let is_near = |field: &&str| {
            let columns = layout
                .columns
                .iter()
                .filter(|column| column.field == *field);
            let is_hinted = match *field {
                "count" | "max_count" => layout.has_sizes() && synonyms::hints_at_count(&rest),
                "mass" => {
                    layout.is_packing_list && title.unit.is_some_and(|unit| !unit.is_length())
                }
                _ => false,
            };
            is_hinted
                || near(&field.replace('_', ""))
                || columns
                    .flat_map(|column| column.aliases)
                    .any(|alias| near(alias))
        };
        let is_given = |field: &str| {
            self.heading(field).is_some()
                || field == "mass" && self.heading("line_mass").is_some()
                || self.heading("size").is_some() && layout.required().any(|side| side == field)
        };
        let fields = layout.columns[1..]
            .iter()
            .filter(|column| column.is_main)
            .map(|column| column.field);
        let resembled = fields.filter(|field| !is_given(field)).find(is_near);
        resembled.filter(|_| !layout.unused.contains(&name))
    }
}

/// How much of a row of titles is understood: its headings, then their units, then their second row.
type Score = [usize; 3];

fn best_titles(grid: &Grid, reading: &Reading) -> Option<(Score, Range<usize>, Vec<Title>)> {
    let score = |titles: &[Title]| -> Score {
        let is_chosen = |title: &Title| {
            reading
                .options
                .chosen_columns()
                .any(|(_, given)| title.is_called(given))
        };
        let known = || {
            titles
                .iter()
                .filter(|title| title.is_known || is_chosen(title))
        };
        let with_unit = known().filter(|title| title.unit.or(title.unit_above).is_some());
        [
            known().count(),
            with_unit.count(),
            known().filter(|title| title.text.ends_with(')')).count(),
        ]
    };
    let mut best: Option<(Score, Range<usize>, Vec<Title>)> = None;
    for (index, row) in grid.rows.iter().enumerate().take(SEARCHED_ROWS) {
        let joined = grid.rows.get(index + 1).and_then(|below| {
            let joined = title::of_two_rows(row, below, reading.layout)?;
            (score(&joined) > score(&title::of_row(below, reading.layout))).then_some(joined)
        });
        let rows = index..index + 1 + usize::from(joined.is_some());
        let titles = joined.unwrap_or_else(|| title::of_row(row, reading.layout));
        let own = score(&titles);
        if own[0] > 0 && best.as_ref().is_none_or(|(best, ..)| own > *best) {
            best = Some((own, rows, titles));
        }
    }
    best
}

pub(super) fn most_headings(grid: &Grid, reading: &Reading) -> usize {
    best_titles(grid, reading).map_or(0, |(score, ..)| score[0])
}

pub(super) fn find<'a>(grid: &Grid, reading: &Reading<'a>) -> Result<Header<'a>, Invalid> {
    let layout = reading.layout;
    let Some((_, rows, titles)) = best_titles(grid, reading) else {
        let required: Vec<_> = layout.required().collect();
        let cause = format!(
            "no row names the columns {}; --column FIELD=HEADING says what yours mean, and --columns gives headings to a table that has none",
            required.join(", ")
        );
        return Err(Invalid::new("headings", cause));
    };
    let place = grid.place(&grid.rows[rows.start]);
    let mut header = Header {
        rows,
        headings: Vec::new(),
        last_column: titles.last().map_or(0, |title| title.position),
        ignored: titles,
    };
    let assigned = header
        .follow_flags(reading)
        .and_then(|()| header.assign(layout));
    (assigned.and_then(|()| header.check(layout))).map_err(|cause| Invalid::new(place, cause))?;
    header
        .headings
        .sort_by_key(|heading| heading.title.position);
    Ok(header)
}
