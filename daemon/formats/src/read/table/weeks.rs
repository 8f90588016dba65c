//! In which weeks a programme airs, as it is typed: `fortnightly`, `1st and 3rd`, `last … of the month`.

use serde::{Deserialize, Serialize};

use super::days;
use super::title::fold;

const ORDINALS: [(i8, &str); 6] = [
    (
        1,
        "1st first 1er 1ere 1re 1o premier premiere primer primero erste erster ersten",
    ),
    (
        2,
        "2nd second 2e 2eme 2o deuxieme segundo zweite zweiter zweiten",
    ),
    (
        3,
        "3rd third 3e 3eme 3er 3o troisieme tercer tercero dritte dritter dritten",
    ),
    (
        4,
        "4th fourth 4e 4eme 4o quatrieme cuarto vierte vierter vierten",
    ),
    (
        5,
        "5th fifth 5e 5eme 5o cinquieme quinto funfte funfter funften",
    ),
    (
        -1,
        "last final dernier derniere ultimo letzte letzter letzten",
    ),
];
const FORTNIGHTLY: &str = "fortnightly fortnight biweekly other alternate alternates alternating alt \
                           quincenal quinzaine zweiwochentlich vierzehntagig";
const MONTHLY: &str = "monthly month mensual mes mensuel mensuelle mois monatlich monat monats";
const WEEKS: &str = "week weeks semana semanas semaine semaines woche wochen";
const EVERY: &str = "every each cada chaque toutes tous jeden jede jeder alle";
const FILLERS: &str = "weekly daily all of the on in only and y et und del de du le les el los im des \
                       semanal hebdomadaire hebdo wochentlich once";
/// Phrases that would mislead word by word.
const PHRASES: [(&str, &str); 9] = [
    ("bi-weekly", "biweekly"),
    ("14-tagig", "biweekly"),
    ("14-taglich", "biweekly"),
    ("une semaine sur deux", "biweekly"),
    ("two weeks", "2 weeks"),
    ("second week", "2nd week"),
    ("every 2nd week", "biweekly"),
    ("week a", "a"),
    ("week b", "b"),
];

/// What a cell says of the weeks. Dates are in ISO form.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::read) struct Weeks {
    /// From 1, and -1 for the last.
    pub(in crate::read) of_month: Vec<i8>,
    pub(in crate::read) is_monthly: bool,
    pub(in crate::read) every: Option<u8>,
    /// 0 for week A, and 1 for week B.
    pub(in crate::read) turn: Option<u8>,
    pub(in crate::read) from: Option<String>,
    pub(in crate::read) until: Option<String>,
    pub(in crate::read) except: Vec<String>,
}

fn is_in(words: &str, word: &str) -> bool {
    words.split(' ').any(|own| own == word)
}

impl Weeks {
    /// With the words that say nothing of weeks, which may name days.
    pub(in crate::read) fn take_from(text: &str) -> Result<(Self, String), String> {
        let mut text = format!(" {}", fold(text).replace(['(', ')', 'º', '°'], " "));
        let mut weeks = Self {
            except: take_dates(&mut text, &[" except "])?,
            until: take_dates(&mut text, &[" until ", " hasta "])?.pop(),
            from: take_dates(&mut text, &[" from ", " starting ", " desde ", " ab "])?.pop(),
            ..Self::default()
        };
        for (phrase, plain) in PHRASES {
            text = text.replace(phrase, plain);
        }
        let words = text.split([' ', ',', ';', '&', '+', '/']);
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        let (mut rest, mut bare) = (Vec::new(), 0);
        for (at, &word) in words.iter().enumerate() {
            let counts_weeks = words.get(at + 1).is_some_and(|next| is_in(WEEKS, next));
            let ordinal = ORDINALS.iter().find(|(_, names)| is_in(names, word));
            match (word.trim_end_matches('.').parse::<u8>(), ordinal) {
                (Ok(count), _) if counts_weeks && !word.ends_with('.') => weeks.every = Some(count),
                (Ok(week @ 1..=5), _) => {
                    weeks.of_month.push(week as i8);
                    bare += usize::from(!word.ends_with('.'));
                }
                (_, Some(&(week, _))) => weeks.of_month.push(week),
                _ if is_in(FORTNIGHTLY, word) => weeks.every = Some(2),
                _ if is_in("a b", word) && words.len() == 1 => {
                    (weeks.every, weeks.turn) = (Some(2), Some(u8::from(word == "b")));
                }
                _ if is_in(MONTHLY, word) => weeks.is_monthly = true,
                _ if is_in(
                    "odd even gerade ungerade paires impaires pares impares",
                    word,
                ) =>
                {
                    return Err("could count the weeks of the year or of the month; write \
                                `fortnightly from` a date, or `2nd and 4th`"
                        .into());
                }
                _ if [WEEKS, EVERY, FILLERS].iter().any(|own| is_in(own, word)) => {}
                _ if word == "a" && words.get(at + 1) == Some(&"month") => {}
                _ => rest.push(word),
            }
        }
        let says_every = words.iter().any(|word| is_in(EVERY, word));
        match weeks.of_month[..] {
            [week @ 2..=5] if says_every && !weeks.is_monthly => Err(format!(
                "could be once a month or every {week} weeks; add `of the month`, or write `every {week} weeks`"
            )),
            [_] if bare == 1 && !weeks.is_monthly => Err(
                "is a bare number; write a week of the month as 1st or 2nd, and turns as A and B"
                    .into(),
            ),
            _ => Ok((weeks, rest.join(" "))),
        }
    }

    /// From a name such as `Folk (1st and 3rd)`, with the name alone.
    pub(in crate::read) fn after_name(name: &str) -> Option<(&str, Self)> {
        let (name, remark) = name.strip_suffix(')')?.rsplit_once('(')?;
        let (weeks, _) = Self::take_from(remark)
            .ok()
            .filter(|(_, rest)| rest.is_empty() || days::list(rest).is_ok())?;
        // A short remark such as `(2nd)` or `(B)` may mean anything.
        let is_clear = remark.len() > "(final)".len() && remark.contains(char::is_alphabetic);
        let says_weeks = !weeks.of_month.is_empty() || weeks.every.is_some();
        (is_clear && says_weeks && !name.trim().is_empty()).then(|| (name.trim_end(), weeks))
    }

    /// Fills in what it does not say.
    pub(in crate::read) fn or(self, other: Self) -> Self {
        Self {
            of_month: [self.of_month, other.of_month].concat(),
            is_monthly: self.is_monthly || other.is_monthly,
            every: self.every.or(other.every),
            turn: self.turn.or(other.turn),
            from: self.from.or(other.from),
            until: self.until.or(other.until),
            except: [self.except, other.except].concat(),
        }
    }
}

/// Cuts the text at one of these words, and gives the dates that followed it.
fn take_dates(text: &mut String, words: &[&str]) -> Result<Vec<String>, String> {
    let Some((at, word)) = words.iter().find_map(|word| Some((text.find(word)?, word))) else {
        return Ok(Vec::new());
    };
    let dates = days::list(&text[at + word.len()..]);
    text.truncate(at);
    match dates {
        Ok(dates) if !dates[0].starts_with(char::is_alphabetic) => Ok(dates),
        Err(why) if why.starts_with("could be") => Err(why),
        _ => Err(format!(
            "needs a date such as 2027-01-05 after `{}`",
            word.trim()
        )),
    }
}
