//! Why an airing has no place.

use super::model::{Block, Model};
use super::timetable::Timetable;
use super::{Programme, clock};

/// Names the first of its rules that leaves it no place, from those that no schedule could meet.
pub(super) fn explain(
    model: &Model,
    timetable: &Timetable,
    kind: usize,
    programme: &Programme,
) -> String {
    let rules = model.rules(kind);
    if !model.days_of(programme).contains(&true) {
        return "none of its days is in the schedule".into();
    }
    if rules.latest <= rules.earliest {
        return "the station is closed during its hours".into();
    }
    if rules.latest - rules.earliest < rules.minutes {
        let [from, to] = [rules.earliest, rules.latest].map(|time| clock::write(time as u32));
        return format!("it is longer than the hours open to it, {from} to {to}");
    }
    if !rules.days.contains(&true) {
        return "each of its days has a fixed programme of this name".into();
    }
    let room = |block: &Block| rules.room_in(block).max(0);
    let longest = model.blocks.iter().map(room).max().unwrap_or_default();
    if longest < rules.minutes {
        return format!(
            "the fixed programmes leave at most {longest} minutes in a row in its days and hours"
        );
    }
    let is_open = |block: &&Block| timetable.admits(kind, block.day);
    if !model
        .blocks
        .iter()
        .filter(is_open)
        .any(|block| rules.fits(block))
    {
        return "it airs at most once a day, and already does on each day that could hold it"
            .into();
    }
    let outranked = model
        .kinds
        .iter()
        .any(|other| other.rules.tier < rules.tier);
    let others = match outranked {
        true => "other programmes, some of higher priority,",
        false => "other programmes",
    };
    match timetable.stretches().filter(is_open).map(room).max() {
        None | Some(0) => format!("{others} fill its days and hours"),
        Some(longest) => {
            format!("{others} leave at most {longest} minutes in a row in its days and hours")
        }
    }
}
