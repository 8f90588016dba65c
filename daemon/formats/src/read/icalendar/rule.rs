//! An event's RRULE.

use jiff::ToSpan;
use jiff::civil::{Date, Weekday};
use packers::schedule::{Day, Recurrence};

const WEEKDAYS: [&str; 7] = ["MO", "TU", "WE", "TH", "FR", "SA", "SU"];
/// The longest that a schedule's own rules have.
const MAX_EVERY: i32 = 26;

#[derive(Clone, Copy, PartialEq)]
enum Frequency {
    Daily,
    Weekly,
    Monthly,
    Yearly,
}

pub(super) struct Rule {
    first: Date,
    frequency: Frequency,
    interval: i32,
    week_start: Weekday,
    /// Each with its number in the month, or 0 for all.
    weekdays: Vec<(i8, Weekday)>,
    month_days: Vec<i8>,
    months: Vec<i8>,
    pub(super) count: Option<usize>,
    pub(super) until: Option<String>,
}

fn weekday(text: &str) -> Option<(i8, Weekday)> {
    let (number, name) = text.split_at_checked(text.len().checked_sub(2)?)?;
    let day = Weekday::from_monday_zero_offset(WEEKDAYS.iter().position(|own| *own == name)? as i8);
    let number = if number.is_empty() {
        0
    } else {
        number.parse().ok()?
    };
    Some((number, day.ok()?)).filter(|_| (-5..=5).contains(&number))
}

fn list<T>(text: &str, read: impl Fn(&str) -> Option<T>) -> Option<Vec<T>> {
    text.split(',')
        .map(read)
        .collect::<Option<Vec<_>>>()
        .filter(|all| all.len() <= 80)
}

impl Rule {
    pub(super) fn read(text: &str, first: Date) -> Result<Self, String> {
        let mut rule = Self {
            first,
            frequency: Frequency::Daily,
            interval: 1,
            week_start: Weekday::Monday,
            weekdays: Vec::new(),
            month_days: Vec::new(),
            months: Vec::new(),
            count: None,
            until: None,
        };
        let text = text.trim().to_uppercase();
        let mut parts: Vec<_> = text.split(';').filter(|part| !part.is_empty()).collect();
        parts.sort_by_key(|part| part.starts_with("BYSETPOS"));
        for part in parts {
            let set = part
                .split_once('=')
                .and_then(|(name, value)| rule.set(name, value));
            set.ok_or_else(|| format!("repeats by `{part:.40}`, which packd cannot follow"))?;
        }
        let is_yearly = rule.frequency == Frequency::Yearly;
        if !text.contains("FREQ=")
            || is_yearly && rule.months.is_empty() && !rule.weekdays.is_empty()
        {
            return Err(format!(
                "repeats by `{text:.80}`, which packd cannot follow"
            ));
        }
        if rule.weekdays.is_empty() && rule.month_days.is_empty() {
            match rule.frequency {
                Frequency::Daily => {}
                Frequency::Weekly => rule.weekdays.push((0, first.weekday())),
                _ => rule.month_days.push(first.day()),
            }
            rule.months
                .extend((is_yearly && rule.months.is_empty()).then_some(first.month()));
        }
        Ok(rule)
    }

    fn set(&mut self, name: &str, value: &str) -> Option<()> {
        let numbers = || {
            list(value, |text| {
                text.parse::<i8>().ok().filter(|&number| number != 0)
            })
        };
        match (name, value) {
            ("FREQ", "DAILY") => self.frequency = Frequency::Daily,
            ("FREQ", "WEEKLY") => self.frequency = Frequency::Weekly,
            ("FREQ", "MONTHLY") => self.frequency = Frequency::Monthly,
            ("FREQ", "YEARLY") => self.frequency = Frequency::Yearly,
            ("INTERVAL", _) => self.interval = value.parse().ok().filter(|&own| own > 0)?,
            ("COUNT", _) => self.count = Some(value.parse().ok().filter(|&own| own > 0)?),
            ("UNTIL", _) => self.until = Some(value.into()),
            ("WKST", _) => self.week_start = weekday(value)?.1,
            ("BYDAY", _) => self.weekdays = list(value, weekday)?,
            ("BYMONTHDAY", _) => self.month_days = numbers()?,
            ("BYMONTH", _) => self.months = numbers()?,
            // Outlook's way to say "the second Tuesday".
            ("BYSETPOS", _)
                if self.frequency != Frequency::Weekly && self.month_days.is_empty() =>
            {
                let [(0, day)] = self.weekdays[..] else {
                    return None;
                };
                self.weekdays = numbers()?.into_iter().map(|number| (number, day)).collect();
            }
            _ => return None,
        }
        Some(())
    }

    pub(super) fn includes(&self, date: Date) -> bool {
        let days = (date.duration_since(self.first).as_hours() / 24) as i32;
        let years = i32::from(date.year() - self.first.year());
        let periods = match self.frequency {
            Frequency::Daily => days,
            Frequency::Weekly => {
                (days + i32::from(self.first.weekday().since(self.week_start))) / 7
            }
            Frequency::Monthly => 12 * years + i32::from(date.month() - self.first.month()),
            Frequency::Yearly => years,
        };
        let [forward, backward] = [date.day(), date.day() - date.days_in_month() - 1];
        let is_weekday = |&(number, day): &(i8, Weekday)| {
            day == date.weekday() && [0, (forward + 6) / 7, (backward - 6) / 7].contains(&number)
        };
        let is_month_day = |day: &i8| [forward, backward].contains(day);
        days >= 0
            && periods % self.interval == 0
            && (self.weekdays.is_empty() || self.weekdays.iter().any(is_weekday))
            && (self.month_days.is_empty() || self.month_days.iter().any(is_month_day))
            && (self.months.is_empty() || self.months.contains(&date.month()))
    }

    /// The same dates as a schedule's rules, one for each weekday, if those can say it.
    pub(super) fn by_weekday(&self) -> Option<Vec<Recurrence>> {
        let numbers = self.weekdays.iter().map(|own| own.0);
        let (every, most) = match self.frequency {
            Frequency::Daily if self.interval % 7 == 0 => (self.interval / 7, 0),
            Frequency::Daily | Frequency::Weekly => (self.interval, 0),
            Frequency::Monthly if self.interval == 1 => (1, 5),
            _ => return None,
        };
        let is_simple = self.months.is_empty() && self.month_days.is_empty() && every <= MAX_EVERY;
        (is_simple
            && numbers
                .clone()
                .all(|number| (-most.min(1)..=most).contains(&number)))
        .then_some(())?;
        let of_weekday = |day: Weekday| {
            let mut rule = Recurrence::from(Day::Weekday(day));
            let mut dates = self.first.series(1.day()).take(7 * MAX_EVERY as usize + 7);
            rule.from = Some(dates.find(|&date| date.weekday() == day && self.includes(date))?);
            let own = self.weekdays.iter().filter(|own| own.1 == day);
            rule.weeks = own.map(|own| own.0).collect();
            if rule.weeks.contains(&0) {
                rule.weeks.clear();
            }
            rule.every = every as u8;
            Some(rule)
        };
        Some(
            Weekday::Monday
                .cycle_forward()
                .take(7)
                .filter_map(of_weekday)
                .collect(),
        )
    }
}
