//! Why an airing has no place.

use super::model::Model;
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
    let fitting = || model.blocks.iter().filter(|block| rules.fits(block));
    if fitting().next().is_none() {
        let rooms = model.blocks.iter().map(|block| rules.room_in(block));
        let longest = rooms.fold(0, i32::max);
        return format!(
            "the fixed programmes leave at most {longest} minutes in a row in its days and hours"
        );
    }
    if !fitting().any(|block| timetable.admits(kind, block.day)) {
        return "it airs at most once a day, and already does on each day that could hold it"
            .into();
    }
    let outranked = (model.kinds.iter()).any(|other| other.rules.tier < rules.tier);
    let others = match outranked {
        true => "other programmes, some of higher priority,",
        false => "other programmes",
    };
    match timetable.most_room(kind) {
        0 => format!("{others} fill its days and hours"),
        longest => {
            format!("{others} leave at most {longest} minutes in a row in its days and hours")
        }
    }
}
