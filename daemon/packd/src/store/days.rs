//! The dates on which packd has run, and how long ago each was.
//!
//! A date's age comes from the order in which the clock showed the dates, never from the date
//! itself: what was stamped with the year 2000 a minute ago is a minute old.

use jiff::civil::Date;
use sqlx::SqliteConnection;

use super::transaction;

/// A longer step forward is a wrong clock or a long stop, and ages nothing.
const MAX_STEP_DAYS: i32 = 7;

/// Dates in the order in which each was last seen, with today last.
#[derive(Default)]
pub(super) struct Days(Vec<String>);

impl Days {
    /// Makes `today` the latest date. Also says whether it is a new one that follows others.
    pub(super) async fn note(today: &str, db: &mut SqliteConnection) -> sqlx::Result<(Self, bool)> {
        let query = sqlx::query_scalar("SELECT day FROM days ORDER BY rowid");
        let mut days: Vec<String> = query.fetch_all(&mut *db).await?;
        let new = !days.is_empty() && days.iter().all(|day| day != today);
        if days.last().is_none_or(|last| last != today) {
            transaction(db, async |db| {
                let insert = sqlx::query("INSERT OR REPLACE INTO days VALUES (?)");
                insert.bind(today).execute(db).await
            })
            .await?;
            days.retain(|day| day != today);
            days.push(today.into());
        }
        Ok((Self(days), new))
    }

    pub(super) fn today(&self) -> Option<&str> {
        self.0.last().map(String::as_str)
    }

    pub(super) fn all(&self) -> &[String] {
        &self.0
    }

    /// The dates more than `days` days of running ago, oldest first. There are none on a day that
    /// the clock jumped to.
    pub(super) fn older_than(&self, days: u32) -> &[String] {
        let mut steps = (1..self.0.len())
            .rev()
            .filter(|&index| is_step(&self.0[index - 1], &self.0[index]))
            .peekable();
        if steps.peek().is_none_or(|latest| latest + 1 < self.0.len()) {
            return &[];
        }
        &self.0[..steps.nth(days as usize).unwrap_or(0)]
    }
}

fn is_step(from: &str, to: &str) -> bool {
    let (Ok(from), Ok(to)) = (from.parse::<Date>(), to.parse::<Date>()) else {
        return false;
    };
    (1..=MAX_STEP_DAYS).contains(&(to - from).get_days())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn older_than_a_day(dates: &str) -> String {
        let days = Days(dates.split(' ').map(Into::into).collect());
        days.older_than(1).join(" ")
    }

    #[test]
    fn only_short_steps_forward_age_a_date() {
        for (dates, expected) in [
            ("2030-01-04", ""),
            ("2030-01-04 2030-01-07", ""),
            ("2030-01-04 2030-01-07 2030-01-08", "2030-01-04"),
            ("2030-01-04 2030-01-07 2090-01-01", ""),
            ("2030-01-04 2000-01-01 2090-01-01 2000-01-02 2090-01-02", ""),
            (
                "2030-01-04 2030-01-05 2000-01-01 2030-01-06 2030-01-07",
                "2030-01-04",
            ),
            (
                "2090-01-01 2030-01-04 2030-01-05 2030-01-06",
                "2090-01-01 2030-01-04",
            ),
        ] {
            assert_eq!(older_than_a_day(dates), expected, "{dates}");
        }
    }
}
