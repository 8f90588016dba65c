//! The text over a column, from one row or from two.

use super::units::Unit;
use super::{Cell, Layout, Row, synonyms};

/// Longer than any heading that could be a misspelt one.
const MAX_CHARS: usize = 64;

#[derive(Clone)]
pub(super) struct Title {
    pub(super) position: usize,
    /// As the file has it.
    pub(super) text: String,
    /// `Max. mass (kg)` is `maxmass`, and `Gesamtgewicht` is `lineweight`.
    pub(super) name: String,
    /// Whether some column has that name.
    pub(super) is_known: bool,
    pub(super) unit: Option<Unit>,
    /// That of a heading above it, which may be meant for its neighbours alone.
    pub(super) unit_above: Option<Unit>,
    /// What else stands in brackets.
    pub(super) remark: String,
    /// Where a size in one cell has its height, if the heading says.
    pub(super) height_at: Option<usize>,
}

/// In lower case and without accents.
pub(super) fn fold(text: &str) -> String {
    const ACCENTED: [(&str, &str); 8] = [
        ("äàáâ", "a"),
        ("éèê", "e"),
        ("íî", "i"),
        ("öóô", "o"),
        ("üúû", "u"),
        ("ñ", "n"),
        ("ç", "c"),
        ("ß", "sz"),
    ];
    let mut folded = String::new();
    for letter in text.chars().flat_map(char::to_lowercase) {
        match ACCENTED
            .iter()
            .find(|(accented, _)| accented.contains(letter))
        {
            Some((_, plain)) => folded.push_str(plain),
            // Some systems store an accent after its letter.
            None if ('\u{300}'..='\u{36F}').contains(&letter) => {}
            None => folded.push(letter),
        }
    }
    folded
}

fn words(text: &str) -> Vec<&str> {
    let words = text.split(|c: char| !c.is_alphanumeric());
    words.filter(|word| !word.is_empty()).collect()
}

/// Takes the last unit out of the words from `first` on, with an `in` before it.
fn take_unit(words: &mut Vec<&str>, first: usize) -> Option<Unit> {
    let may_be =
        |&index: &usize| index + 1 == words.len() || words[index].len() > 1 && words[index] != "in";
    let mut indices = (first..words.len()).rev().filter(may_be);
    let (index, unit) = indices.find_map(|index| Some((index, Unit::named(words[index])?)))?;
    words.remove(index);
    if index > first && ["in", "en"].contains(&words[index - 1]) {
        words.remove(index - 1);
    }
    Some(unit)
}

/// `Kgs`, `kg/carton` and `Total kg` mean a weight without saying so. Returns the heading's unit.
fn name_weight(words: &mut Vec<&str>, unit: Option<Unit>) -> Option<Unit> {
    let is_mass = |unit: &Unit| !unit.is_length();
    // A letter alone may as well stand for a side.
    let first = words.first().filter(|word| word.len() > 1);
    if let Some(leading) = first.and_then(|word| Unit::named(word)).filter(is_mass) {
        words[0] = "weight";
        return Some(leading);
    }
    if unit.as_ref().is_some_and(is_mass) && matches!(words[..], ["total" | "gross" | "brutto"]) {
        words.push("weight");
    }
    unit
}

impl Title {
    pub(super) fn new(position: usize, text: &str, layout: &Layout) -> Self {
        let text: String = text.chars().take(MAX_CHARS).collect();
        let folded = fold(&text);
        let (name, bracketed) = folded.split_once(['(', '[']).unwrap_or((&folded, ""));
        let (mut name, mut remark) = (words(name), words(bracketed));
        let alone = bracketed
            .split([')', ']'])
            .next()
            .and_then(|first| Unit::named(first.trim()));
        let unit = alone.or_else(|| take_unit(&mut remark, 0));
        remark.retain(|&word| {
            word != "optional" && Unit::named(word).is_none_or(|again| Some(again) != unit)
        });
        let own = unit.or(take_unit(&mut name, 1));
        let unit = match layout.is_packing_list {
            true => name_weight(&mut name, own),
            false => own,
        };
        let mut title = Self {
            position,
            text,
            name: name.concat(),
            is_known: false,
            unit,
            unit_above: None,
            remark: remark.join(" "),
            height_at: None,
        };
        if !layout.is_schedule() {
            title.translate(&remark.concat(), layout);
        }
        title.is_known = layout.knows(&title.name);
        title
    }

    fn translate(&mut self, remark: &str, layout: &Layout) {
        let whole = format!("{}{remark}", self.name);
        let is_size = |(rest, _): &(String, usize)| {
            rest.is_empty()
                || synonyms::meaning(&format!("{rest}size")).or(synonyms::meaning(rest))
                    == Some("size")
        };
        if let Some((_, height_at)) = synonyms::without_order(&whole).filter(is_size) {
            (self.name, self.remark, self.height_at) =
                ("size".into(), String::new(), Some(height_at));
        } else if let Some(name) =
            synonyms::meaning(&whole).filter(|_| !layout.knows(&self.name) || !remark.is_empty())
        {
            (self.name, self.remark) = (name.into(), String::new());
        } else if let Some(name) =
            synonyms::meaning(&self.name).filter(|_| !layout.knows(&self.name))
        {
            self.name = name.into();
        }
    }

    /// Whether a flag means this title, whatever its case, accents and punctuation.
    pub(super) fn is_called(&self, given: &str) -> bool {
        let letters = |text: &str| words(&fold(text)).concat();
        let bare = self.text.split(['(', '[']).next().unwrap_or_default();
        let given = letters(given);
        !given.is_empty()
            && [&self.text, bare]
                .into_iter()
                .any(|text| letters(text) == given)
    }
}

pub(super) fn of_row(row: &Row, layout: &Layout) -> Vec<Title> {
    let title = |(position, cell): &(usize, Cell)| Title::new(*position, &cell.text(), layout);
    let mut titles: Vec<Title> = row.cells.iter().map(title).collect();
    // `Nombre` is a count in French, and a name in Spanish.
    let starts = |title: &Title, word: &str| fold(&title.text).starts_with(word);
    if titles.iter().any(|title| starts(title, "anch")) {
        for title in titles.iter_mut().filter(|title| starts(title, "nombre")) {
            (title.name, title.is_known) = ("name".into(), layout.knows("name"));
        }
    }
    titles
}

/// Nothing if either row has a number, as an item does, or if the upper one is the table's title.
pub(super) fn of_two_rows(upper: &Row, lower: &Row, layout: &Layout) -> Option<Vec<Title>> {
    let is_words = |(_, cell): &(usize, Cell)| matches!(cell, Cell::Text(text) if !text.starts_with(|c: char| c.is_ascii_digit()));
    (layout.has_sizes() && upper.cells.iter().chain(&lower.cells).all(is_words)).then_some(())?;
    let is_title = matches!((&upper.cells[..], lower.cells.first()), ([(only, _)], Some((first, _))) if only <= first);
    (!is_title).then_some(())?;
    let (above, below) = (of_row(upper, layout), of_row(lower, layout));
    let join = |own: &Title| {
        // A merged cell has its text in its first column.
        let Some(top) = above.iter().rfind(|top| top.position <= own.position) else {
            return own.clone();
        };
        let text = format!(
            "{} ({})",
            top.text,
            own.text.trim_matches(['(', ')', '[', ']'])
        );
        let (joined, is_under) = (
            Title::new(own.position, &text, layout),
            top.position == own.position,
        );
        let is_side_of_size = top.name == "size" && own.is_known;
        let is_one_heading = joined.is_known && joined.remark.is_empty() && !is_side_of_size;
        let is_only_unit = Unit::named(&own.text).is_some();
        match is_one_heading || is_under && (!own.is_known || is_only_unit) {
            true => joined,
            false => Title {
                unit_above: top.unit,
                ..own.clone()
            },
        }
    };
    let alone = above
        .iter()
        .filter(|top| below.iter().all(|own| own.position != top.position));
    let mut titles: Vec<Title> = alone.cloned().chain(below.iter().map(join)).collect();
    titles.sort_by_key(|title| title.position);
    Some(titles)
}
