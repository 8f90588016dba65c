//! What a request must keep to.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;

use common::request::{Invalid, require, within};

use super::clock::{self, DAY};
use super::cost::MAX_PRIORITIES;
use super::frame::{Frame, MAX_AIRINGS};
use super::habits::Habits;
use super::{Day, Presenter, Problem, Programme, Recurrence};

const MAX_DAYS: usize = 366;
const MAX_NAME_CHARS: usize = 200;
const MAX_PER_DAY: u32 = 96;
const MAX_PRESENTERS: usize = 1_000;
const MAX_CO_PRESENTERS: usize = 16;

impl Problem {
    /// Refuses a request that makes no sense or is past the limits.
    pub fn validate(&self) -> Result<(), Invalid> {
        Habits::new(self, &self.frame()?).map(drop)
    }

    pub(super) fn frame(&self) -> Result<Frame, Invalid> {
        let (days, hours) = (self.distinct_days()?, self.opening_hours()?);
        within("beta", self.beta.unwrap_or_default(), 0.0, 1.0)?;
        at_most("overflow", self.overflow.len(), MAX_DAYS, "days")?;
        for (index, day) in self.overflow.iter().enumerate() {
            let field = format!("overflow[{index}]");
            let named = Day::read(&field, day)?;
            require(days.iter().any(|&own| named.includes(own)), &field, || {
                format!("{day:.40} is not one of `days`")
            })?;
        }
        within("align", self.align.into(), 1.0, DAY.into())?;
        let is_round = hours.len() == DAY as usize;
        require(
            is_round || !self.continuous,
            "continuous",
            || "needs `close` 24 hours after `open`",
        )?;
        for (field, slots) in [("fixed", &self.fixed), ("bulletins", &self.bulletins)] {
            for (index, slot) in slots.iter().enumerate() {
                validate_name_and_length(&slot.name, slot.minutes)
                    .map_err(|why| why.within(&format!("{field}[{index}]")))?;
            }
        }
        self.validate_programmes()?;
        self.validate_presenters()?;
        at_most("previous", self.previous.len(), 2 * MAX_AIRINGS, "slots")?;
        for (index, slot) in self.previous.iter().enumerate() {
            Recurrence::read(&format!("previous[{index}].day"), &slot.day)?;
            clock::read(&format!("previous[{index}].start"), &slot.start)?;
        }
        Frame::new(self, days, hours)
    }

    fn distinct_days(&self) -> Result<Vec<Day>, Invalid> {
        at_most("days", self.days.len(), MAX_DAYS, "days")?;
        let mut days = Vec::new();
        for (index, text) in self.days.iter().enumerate() {
            let field = format!("days[{index}]");
            let day = Day::read(&field, text)?;
            let is_date = |day: &Day| matches!(day, Day::Date(_));
            let is_mixed = days
                .first()
                .is_some_and(|first| is_date(first) != is_date(&day));
            require(!is_mixed, &field, || "mixes weekdays with dates")?;
            require(!days.contains(&day), &field, || {
                format!("repeats {text:.40}")
            })?;
            days.push(day);
        }
        require(!days.is_empty(), "days", || "must name at least one day")?;
        Ok(days)
    }

    /// A day of at most 24 hours cannot run into the next, nor the week's last into its first.
    fn opening_hours(&self) -> Result<Range<u32>, Invalid> {
        let open = clock::read("open", &self.open)?;
        let close = clock::read("close", &self.close)?;
        require(open < DAY, "open", || "must be before 24:00")?;
        let cause = if close <= open {
            let night = clock::write(close + DAY);
            format!("must be after `open`; for the night, write {night}")
        } else if close - open > DAY {
            "must be at most 24 hours after `open`, or a day would run into the next".into()
        } else {
            return Ok(open..close);
        };
        Err(Invalid::new("close", cause))
    }

    fn validate_programmes(&self) -> Result<(), Invalid> {
        let counts = (self.programmes.iter()).map(|each| each.count.max(1) as usize);
        let airings = counts.fold(0, usize::saturating_add);
        at_most("programmes", airings, MAX_AIRINGS, "airings")?;
        let movable = self.programmes.iter().map(|each| &each.name);
        let names = movable.chain(self.fixed.iter().map(|slot| &slot.name));
        let names: HashSet<_> = names.collect();
        for (index, programme) in self.programmes.iter().enumerate() {
            validate_programme(programme, &names)
                .map_err(|why| why.within(&format!("programmes[{index}]")))?;
        }
        let priorities = self.priorities();
        let what = "different priorities";
        at_most("programmes", priorities.len(), MAX_PRIORITIES, what)
    }

    pub(super) fn priorities(&self) -> BTreeSet<i32> {
        self.programmes.iter().map(|each| each.priority).collect()
    }

    fn validate_presenters(&self) -> Result<(), Invalid> {
        let named = self.programmes.iter().flat_map(|each| &each.presenter);
        let count = named
            .collect::<HashSet<_>>()
            .len()
            .max(self.presenters.len());
        at_most("presenters", count, MAX_PRESENTERS, "presenters")?;
        let presented = self.presenters.iter().map(|own| own.fixed.len()).sum();
        at_most("presenters", presented, 2 * MAX_AIRINGS, "fixed programmes")?;
        let fixed: HashSet<_> = self.fixed.iter().map(|slot| &slot.name).collect();
        let mut listed = HashMap::new();
        for (index, presenter) in self.presenters.iter().enumerate() {
            let is_new = listed.insert(&presenter.name, presenter).is_none();
            require(is_new, "name", || "is listed twice")
                .and_then(|()| validate_presenter(presenter, &fixed))
                .map_err(|why| why.within(&format!("presenters[{index}]")))?;
        }
        // A slot has only a name and a length to say whose limit it counts towards.
        let mut limited = HashMap::new();
        for (index, programme) in self.programmes.iter().enumerate() {
            let field = format!("programmes[{index}].presenter");
            let mut own = BTreeSet::new();
            for name in programme.presenter.iter().filter(|_| !listed.is_empty()) {
                let unknown =
                    || Invalid::new(&field, format!("`{name:.40}` is not in `presenters`"));
                own.extend(
                    listed
                        .get(name)
                        .ok_or_else(unknown)?
                        .max_minutes
                        .map(|_| name),
                );
            }
            let key = (&programme.name, programme.minutes);
            let is_same = *limited.entry(key).or_insert_with(|| own.clone()) == own;
            require(is_same, &field, || {
                "has a daily limit, and differs from that of another programme of this name and \
                 length; give the two different names"
            })?;
        }
        Ok(())
    }
}

fn at_most(field: &str, count: usize, limit: usize, what: &str) -> Result<(), Invalid> {
    require(count <= limit, field, || {
        format!("has {count} {what}, and the limit is {limit}")
    })
}

fn validate_name_and_length(name: &str, minutes: u32) -> Result<(), Invalid> {
    require(!name.trim().is_empty(), "name", || "must not be empty")?;
    at_most("name", name.chars().count(), MAX_NAME_CHARS, "characters")?;
    within("minutes", minutes.into(), 1.0, (2 * DAY).into())
}

fn validate_programme(programme: &Programme, names: &HashSet<&String>) -> Result<(), Invalid> {
    validate_name_and_length(&programme.name, programme.minutes)?;
    within(
        "days_apart",
        programme.days_apart.into(),
        0.0,
        MAX_DAYS as f64,
    )?;
    within("per_day", programme.per_day.into(), 1.0, MAX_PER_DAY.into())?;
    within("align", programme.align.into(), 1.0, DAY.into())?;
    let presenters = programme.presenter.len();
    at_most("presenter", presenters, MAX_CO_PRESENTERS, "names")?;
    if let Some(first) = &programme.after {
        require(names.contains(first), "after", || {
            format!("no programme is called `{first:.40}`")
        })?;
    }
    validate_times(&programme.days, [&programme.earliest, &programme.latest])
}

fn validate_presenter(presenter: &Presenter, fixed: &HashSet<&String>) -> Result<(), Invalid> {
    let minutes = presenter.max_minutes.unwrap_or_default();
    within("max_minutes", minutes.into(), 0.0, DAY.into())?;
    for own in &presenter.fixed {
        require(fixed.contains(&own.name), "fixed", || {
            format!("no fixed programme is called `{:.40}`", own.name)
        })?;
        (own.day.as_deref().map(|day| Day::read("fixed", day))).transpose()?;
    }
    validate_times(&presenter.days, [&presenter.earliest, &presenter.latest])
}

fn validate_times(
    days: &Option<Vec<String>>,
    [earliest, latest]: [&Option<String>; 2],
) -> Result<(), Invalid> {
    let days = days.as_deref().unwrap_or_default();
    at_most("days", days.len(), MAX_DAYS, "days")?;
    for day in days {
        Day::read("days", day)?;
    }
    let time = |field, text: &Option<String>| text.as_ref().map(|text| clock::read(field, text));
    let earliest = time("earliest", earliest).transpose()?;
    match (earliest, time("latest", latest).transpose()?) {
        (Some(earliest), Some(latest)) if latest < earliest => {
            let cause = "must not be before `earliest`; a time in the night goes past 24:00";
            Err(Invalid::new("latest", cause))
        }
        _ => Ok(()),
    }
}
