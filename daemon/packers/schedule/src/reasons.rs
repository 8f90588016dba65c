//! Why an airing has no place.

use super::model::Model;
use super::timetable::Timetable;
use super::{Programme, clock};

/// Names the first of its rules that leaves it no place, from those that no schedule could meet.
pub(super) fn explain(timetable: &Timetable, kind: usize, programme: &Programme) -> String {
    (in_any_schedule(timetable.model, kind, programme))
        .or_else(|| by_habits(timetable, kind, programme))
        .unwrap_or_else(|| by_other_programmes(timetable, kind))
}

fn in_any_schedule(model: &Model, kind: usize, programme: &Programme) -> Option<String> {
    let rules = model.rules(kind);
    let days = model.days_of(&programme.days);
    if !days.contains(&true) {
        return Some("none of its days is in the schedule".into());
    }
    if rules.latest <= rules.earliest {
        return Some(match rules.presenters.is_empty() {
            true => "the station is closed during its hours".into(),
            false => "the station is closed or its presenter away during its hours".into(),
        });
    }
    if rules.latest - rules.earliest < rules.minutes {
        let [from, to] = [rules.earliest, rules.latest].map(|time| clock::write(time as u32));
        return Some(format!(
            "it is longer than the hours open to it, {from} to {to}"
        ));
    }
    if !rules.days.contains(&true) {
        let name = rules.name.map(|name| &model.habits.names[name]);
        let is_open = |day: usize| days[day] && name.is_none_or(|name| name.admits(day, &[]));
        return Some(match (0..days.len()).any(is_open) {
            true => "its presenter is away or has too little time on each of its days".into(),
            false if name.is_some_and(|name| name.days_apart > 1) => {
                "each of its days is too near a fixed programme of this name".into()
            }
            false => "each of its days has a fixed programme of this name".into(),
        });
    }
    if (0..model.blocks.len()).any(|block| model.starts_in(rules, block).is_some()) {
        return None;
    }
    let rooms = model.blocks.iter().map(|block| rules.room_in(block));
    Some(match rooms.fold(0, i32::max) {
        longest if longest >= rules.minutes => {
            format!("it has no room at any multiple of {} minutes", rules.align)
        }
        longest => format!(
            "the fixed programmes leave at most {longest} minutes in a row in its days and hours"
        ),
    })
}

fn by_habits(timetable: &Timetable, kind: usize, programme: &Programme) -> Option<String> {
    let (model, rules) = (timetable.model, timetable.model.rules(kind));
    if rules.name.is_none() && rules.presenters.is_empty() {
        return None;
    }
    let has_room = |&day: &usize| {
        let mut blocks = model.day_blocks[day].clone();
        blocks.any(|block| model.starts_in(rules, block).is_some())
    };
    let mut days: Vec<usize> = (0..model.spare.len()).filter(has_room).collect();
    days.retain(|&day| timetable.name_admits(kind, day));
    let name = rules.name.map(|name| &model.habits.names[name]);
    if let Some(name) = name.filter(|_| days.is_empty()) {
        return Some(match (name.days_apart, name.per_day) {
            (2.., _) => format!("no day is left that is {} from its others", name.days_apart),
            (0, 2..) => format!("it already airs {} times on each of its days", name.per_day),
            _ => "it airs at most once a day, and already does on each day that could hold it; \
                  `per_day` allows more"
                .into(),
        });
    }
    days.retain(|&day| timetable.admits(kind, day));
    if days.is_empty() {
        return Some("its presenter would pass the daily limit on each day that is left".into());
    }
    if !days
        .iter()
        .any(|&day| timetable.starts(kind, day).is_some())
    {
        return Some(match &programme.after {
            Some(first) => format!("it has no time left after the first airing of {first}"),
            None => "the rules of its name's other airings leave it no time".into(),
        });
    }
    let first = timetable.by_name[rules.name?].first();
    let time = clock::write(first.filter(|_| name.is_some_and(|name| name.same_time))?.1 as u32);
    Some(format!(
        "its time, {time}, is taken on each day that is left"
    ))
}

fn by_other_programmes(timetable: &Timetable, kind: usize) -> String {
    let (model, rules) = (timetable.model, timetable.model.rules(kind));
    let outranked = (model.kinds.iter()).any(|other| other.rules.tier < rules.tier);
    let others = match outranked {
        true => "other programmes, some of higher priority,",
        false => "other programmes",
    };
    match timetable.most_room(kind) {
        0 => format!("{others} fill its days and hours"),
        longest if longest >= rules.minutes => {
            let others = match model.frame.has_bulletins() {
                true => format!("{others} or bulletins"),
                false => others.into(),
            };
            format!("{others} take each start that its rules allow")
        }
        longest => {
            format!("{others} leave at most {longest} minutes in a row in its days and hours")
        }
    }
}
