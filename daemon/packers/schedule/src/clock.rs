//! Times of day as `HH:MM`, which run on past `24:00` for the night.

use common::request::Invalid;

pub(super) const DAY: u32 = 24 * 60;

pub(super) fn parse(text: &str) -> Option<u32> {
    let number = |digits: &str| {
        let plain = digits.len() <= 2 && digits.bytes().all(|byte| byte.is_ascii_digit());
        digits.parse::<u32>().ok().filter(|_| plain)
    };
    let (hours, rest) = text.trim().split_once(':')?;
    let minutes = rest.strip_suffix(":00").unwrap_or(rest);
    let minutes = number(minutes).filter(|&number| minutes.len() == 2 && number < 60)?;
    Some(number(hours)? * 60 + minutes).filter(|&minute| minute <= 2 * DAY)
}

pub(super) fn read(field: &str, text: &str) -> Result<u32, Invalid> {
    parse(text).ok_or_else(|| {
        let cause = format!("must be a time from 00:00 to 48:00, not `{text:.40}`");
        Invalid::new(field, cause)
    })
}

pub(super) fn write(minute: u32) -> String {
    format!("{:02}:{:02}", minute / 60, minute % 60)
}
