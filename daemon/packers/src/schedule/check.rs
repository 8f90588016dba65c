//! Checks a result against its request, by the rules alone and with nothing from the searches.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{Day, Problem, Programme, Slot, Solution, Stretch, clock};
use crate::Invalid;
use crate::invalid::require;

/// A slot's day, as its place in `days`, and its start.
type Time = (usize, u32);

/// Refuses a result that breaks a rule of its request, or whose figures are not those of its slots.
pub fn check(problem: &Problem, solution: &Solution) -> Result<(), Invalid> {
    problem.validate()?;
    let days: Vec<Day> = Day::parse_all(&problem.days);
    let mut slots = BTreeMap::new();
    let mut airings: HashMap<(&str, usize), usize> = HashMap::new();
    for slot in &solution.slots {
        let day = problem.days.iter().position(|day| *day == slot.day);
        let unknown = || format!("{:?} is at an unknown day or time", slot.name);
        let time = day.zip(slot.start_minute());
        let time = time.ok_or_else(|| Invalid::new("slots", unknown()))?;
        let alone = slots.insert(time, slot).is_none();
        require(alone, "slots", || {
            format!("{:?} overlaps another", slot.name)
        })?;
        *airings.entry((&slot.name, time.0)).or_default() += 1;
    }
    check_free_time(problem, &days, &slots, solution)?;
    for fixed in &problem.fixed {
        let named = Day::read("fixed", &fixed.day)?;
        let start = clock::read("fixed", &fixed.start)?;
        for day in (0..days.len()).filter(|&day| named.includes(days[day])) {
            let found = slots.remove(&(day, start));
            let kept = found
                .is_some_and(|slot| (&slot.name, slot.minutes) == (&fixed.name, fixed.minutes));
            require(kept, "slots", || {
                format!("the fixed {:?} has moved", fixed.name)
            })?;
        }
    }
    for (&(day, _), slot) in &slots {
        let once = airings.get(&(&*slot.name, day)) == Some(&1);
        require(once, "slots", || {
            format!("{:?} airs twice on {}", slot.name, slot.day)
        })?;
    }
    check_programmes(problem, &days, &slots, solution)
}

fn check_free_time(
    problem: &Problem,
    days: &[Day],
    slots: &BTreeMap<Time, &Slot>,
    solution: &Solution,
) -> Result<(), Invalid> {
    let open = clock::read("open", &problem.open)?;
    let close = clock::read("close", &problem.close)?;
    let overflow: Vec<Day> = Day::parse_all(&problem.overflow);
    let (mut free, mut opened) = (Vec::new(), Vec::new());
    for (day, name) in problem.days.iter().enumerate() {
        let today = slots.range((day, 0)..(day + 1, 0));
        if overflow.iter().any(|spare| spare.includes(days[day])) {
            if today.clone().next().is_none() {
                continue;
            }
            opened.push(name.clone());
        }
        let mut end = open;
        let spans = today.map(|(&(_, start), slot)| (start, slot.minutes));
        for (start, minutes) in spans.chain([(close, 0)]) {
            require(end <= start, "slots", || {
                format!("programmes overlap or overrun on {name}")
            })?;
            free.extend((end < start).then(|| Stretch {
                day: name.clone(),
                start: clock::write(end),
                minutes: start - end,
                sellable: start - end >= problem.min_free,
            }));
            end = start.saturating_add(minutes);
        }
    }
    let wasted = free.iter().filter(|stretch| !stretch.sellable);
    let wasted: u32 = wasted.map(|stretch| stretch.minutes).sum();
    require(solution.wasted_minutes == wasted, "wasted_minutes", || {
        format!("must be {wasted}")
    })?;
    require(
        solution.free == free,
        "free",
        || "must be what the slots leave",
    )?;
    let listed = solution.opened.as_deref().unwrap_or_default();
    require(
        listed == opened,
        "opened",
        || "must be the overflow days in use",
    )
}

/// The airings of one name and length.
#[derive(Default)]
struct Airings<'a> {
    wanted: Vec<&'a Programme>,
    placed: Vec<Time>,
    unplaced: usize,
}

fn check_programmes(
    problem: &Problem,
    days: &[Day],
    movable: &BTreeMap<Time, &Slot>,
    solution: &Solution,
) -> Result<(), Invalid> {
    let mut all: BTreeMap<(&str, u32), Airings> = BTreeMap::new();
    for programme in &problem.programmes {
        let airings = all.entry((&programme.name, programme.minutes)).or_default();
        airings
            .wanted
            .extend(std::iter::repeat_n(programme, programme.count as usize));
    }
    for (&time, slot) in movable {
        all.entry((&slot.name, slot.minutes))
            .or_default()
            .placed
            .push(time);
    }
    for left in &solution.unplaced {
        all.entry((&left.name, left.minutes)).or_default().unplaced += 1;
    }
    for ((name, _), airings) in &all {
        let adds_up = airings.placed.len() + airings.unplaced == airings.wanted.len();
        require(adds_up, "unplaced", || {
            format!("the airings of {name:?} do not add up")
        })?;
        let choice = |wanted: &&Programme| allowed(wanted, days, &airings.placed);
        let choices: Vec<_> = airings.wanted.iter().map(choice).collect();
        let mut owners = vec![None; airings.placed.len()];
        let mut tried = vec![false; owners.len()];
        for airing in 0..choices.len() {
            // What one failed search has tried stays hopeless until another succeeds.
            if claim(airing, &choices, &mut owners, &mut tried) {
                tried.fill(false);
            }
        }
        require(!owners.contains(&None), "slots", || {
            format!("{name:?} is outside its days or hours")
        })?;
    }
    let minutes: u32 = solution.unplaced.iter().map(|left| left.minutes).sum();
    require(
        solution.unplaced_minutes == minutes,
        "unplaced_minutes",
        || format!("must be {minutes}"),
    )
}

/// Which of these times the programme may have.
fn allowed(programme: &Programme, days: &[Day], times: &[Time]) -> Vec<usize> {
    let named: Option<HashSet<Day>> = (programme.days.as_ref()).map(|named| Day::parse_all(named));
    let [earliest, latest] =
        [&programme.earliest, &programme.latest].map(|time| time.as_deref().and_then(clock::parse));
    let suits = |&(day, start): &Time| {
        let names = days[day].and_its_weekday();
        let on_day = |named: &HashSet<Day>| names.iter().any(|day| named.contains(day));
        named.as_ref().is_none_or(on_day)
            && earliest.is_none_or(|earliest| earliest <= start)
            && latest.is_none_or(|latest| start + programme.minutes <= latest)
    };
    (0..times.len()).filter(|&at| suits(&times[at])).collect()
}

/// Finds a wanted airing a slot of its own, since programmes of one name may differ in their hours.
fn claim(
    airing: usize,
    choices: &[Vec<usize>],
    owners: &mut [Option<usize>],
    tried: &mut [bool],
) -> bool {
    choices[airing].iter().any(|&slot| {
        let won = !std::mem::replace(&mut tried[slot], true)
            && owners[slot].is_none_or(|owner| claim(owner, choices, owners, tried));
        if won {
            owners[slot] = Some(airing);
        }
        won
    })
}
