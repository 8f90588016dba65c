//! Which airings a new plan has moved, and from where.

use std::collections::{HashMap, HashSet};

use super::{Day, Moved, Slot};

fn time_of(slot: &Slot) -> (&str, Option<Day>, Option<u32>) {
    (&slot.name, Day::parse(&slot.day), slot.start_minute())
}

/// Pairs each movable airing at a new time with a time that its name has given up.
///
/// `airings` says of each slot whether it is fixed. One without such a time is new, and not moved.
pub(super) fn list<'a>(
    previous: &[Slot],
    airings: impl Iterator<Item = (&'a Slot, bool)> + Clone,
) -> Vec<Moved> {
    let before: HashSet<_> = previous.iter().map(time_of).collect();
    let now: HashSet<_> = airings.clone().map(|(slot, _)| time_of(slot)).collect();
    let mut given_up: HashMap<&str, Vec<&Slot>> = HashMap::new();
    for slot in previous.iter().filter(|slot| !now.contains(&time_of(slot))) {
        given_up.entry(&slot.name).or_default().push(slot);
    }
    let changed = airings.filter(|&(slot, _)| !before.contains(&time_of(slot)));
    let mut pairs: Vec<_> = changed.map(|(slot, fixed)| (slot, fixed, None)).collect();
    // A change within a day is the likeliest reading, so those are paired first.
    for any_day in [false, true] {
        for (slot, _, from) in pairs.iter_mut().filter(|(.., from)| from.is_none()) {
            let Some(times) = given_up.get_mut(&*slot.name) else {
                continue;
            };
            let day = Day::parse(&slot.day);
            let suits = |old: &&Slot| any_day || Day::parse(&old.day) == day;
            *from = times.iter().position(suits).map(|at| times.remove(at));
        }
    }
    let moved = |(slot, fixed, from): (&Slot, bool, Option<&Slot>)| {
        from.filter(|_| !fixed).map(|from| Moved {
            name: slot.name.clone(),
            day: slot.day.clone(),
            start: slot.start.clone(),
            minutes: slot.minutes,
            from_day: from.day.clone(),
            from_start: from.start.clone(),
        })
    };
    pairs.into_iter().filter_map(moved).collect()
}
