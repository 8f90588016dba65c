//! Checks a result against its request, by the rules alone and with nothing from the searches.

mod habits;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use common::request::{Invalid, require};

use super::clock::{self, DAY};
use super::frame::Frame;
use super::{Day, Problem, Programme, Slot, Solution, Stretch};

/// A slot's day, as its place in `days`, and its start.
type Time = (usize, u32);
/// Some of a day's time, and whether a movable programme has it.
type Taken = (Range<u32>, bool);

/// Refuses a result that breaks a rule of its request, or whose figures are not those of its slots.
pub fn check(problem: &Problem, solution: &Solution) -> Result<(), Invalid> {
    let frame = problem.frame()?;
    let mut fixed: Vec<(Time, Slot)> = Vec::new();
    for (day, airings) in frame.fixed.iter().enumerate() {
        let own = airings.iter();
        fixed.extend(own.map(|own| ((day, own.time.start), frame.slot(problem, day, own))));
    }
    let mut due: HashMap<&Slot, usize> = HashMap::new();
    let specials = frame.specials.iter().map(|&index| &problem.fixed[index]);
    let all_fixed = || fixed.iter().map(|(_, slot)| slot).chain(specials.clone());
    all_fixed().for_each(|slot| *due.entry(slot).or_default() += 1);
    let mut others = Vec::new();
    for slot in &solution.slots {
        match due.get_mut(slot).filter(|count| **count > 0) {
            Some(count) => *count -= 1,
            None => others.push(slot),
        }
    }
    if let Some(slot) = all_fixed().find(|slot| due[slot] > 0) {
        let cause = format!("the fixed {:?} has moved", slot.name);
        return Err(Invalid::new("slots", cause));
    }
    let mut movable = BTreeMap::new();
    for slot in others {
        let day = problem.days.iter().position(|day| *day == slot.day);
        let unknown = || format!("{:?} is at an unknown day or time", slot.name);
        let time = day.zip(slot.start_minute());
        let time = time.ok_or_else(|| Invalid::new("slots", unknown()))?;
        require(movable.insert(time, slot).is_none(), "slots", || {
            format!("{:?} overlaps another", slot.name)
        })?;
    }
    let is_kept = solution.bulletins == problem.bulletins;
    require(is_kept, "bulletins", || "must be those of the request")?;
    let taken = taken_time(problem, &frame, &movable)?;
    check_free_time(problem, &frame, &taken, solution)?;
    habits::check(problem, &frame.days, &fixed, &movable)?;
    check_programmes(problem, &frame.days, &movable, solution)
}

/// For each day, in the order of their starts.
fn taken_time(
    problem: &Problem,
    frame: &Frame,
    movable: &BTreeMap<Time, &Slot>,
) -> Result<Vec<Vec<Taken>>, Invalid> {
    let of_fixed = |times: &Vec<Range<u32>>| times.iter().map(|own| (own.clone(), false)).collect();
    let mut taken: Vec<Vec<_>> = frame.taken.iter().map(of_fixed).collect();
    let (close, overflow) = (frame.hours.end, frame.marked(&problem.overflow));
    for (&(day, start), slot) in movable {
        let end = start.saturating_add(slot.minutes);
        let next = frame.next[day].filter(|&next| problem.continuous && !overflow[next]);
        let is_in_hours =
            frame.hours.contains(&start) && (end <= close || next.is_some() && end <= 2 * DAY);
        require(is_in_hours, "slots", || {
            format!("{:?} overruns the hours of {}", slot.name, slot.day)
        })?;
        let is_heard = frame.long_bulletin(day, start, slot.minutes).is_none();
        require(is_heard, "slots", || {
            format!("{:?} is too short for a bulletin inside it", slot.name)
        })?;
        taken[day].push((start..end.min(close), true));
        if let Some(next) = next.filter(|_| end > close) {
            taken[next].push((frame.hours.start..end - DAY, true));
        }
    }
    for times in &mut taken {
        times.sort_by_key(|(time, _)| time.start);
    }
    Ok(taken)
}

fn check_free_time(
    problem: &Problem,
    frame: &Frame,
    taken: &[Vec<Taken>],
    solution: &Solution,
) -> Result<(), Invalid> {
    let Range {
        start: open,
        end: close,
    } = frame.hours;
    let overflow: Vec<Day> = Day::parse_all(&problem.overflow);
    let (mut free, mut opened) = (Vec::new(), Vec::new());
    for (day, name) in problem.days.iter().enumerate() {
        if overflow.iter().any(|spare| spare.includes(frame.days[day])) {
            if taken[day].is_empty() && frame.fixed[day].is_empty() {
                continue;
            }
            opened.push(name.clone());
        }
        let (mut end, mut movable_end) = (open, open);
        for (time, is_movable) in taken[day].iter().chain([&(close..close, false)]) {
            // Fixed programmes that take turns may share a time.
            let (start, first_start) = (time.start, if *is_movable { end } else { movable_end });
            require(first_start <= start, "slots", || {
                format!("programmes overlap on {name}")
            })?;
            free.extend((end < start).then(|| Stretch {
                day: name.clone(),
                start: clock::write(end),
                minutes: start - end,
                sellable: start - end >= problem.min_free,
            }));
            end = end.max(time.end);
            if *is_movable {
                movable_end = time.end;
            }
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
        let choice = |wanted: &&Programme| allowed(problem, wanted, days, &airings.placed);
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
            format!("{name:?} is outside its days or hours, or off its starts")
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
fn allowed(problem: &Problem, programme: &Programme, days: &[Day], times: &[Time]) -> Vec<usize> {
    let presenters = problem.presenters.iter();
    let presenters = presenters.filter(|own| programme.presenter.contains(&own.name));
    let latest = programme.latest.clone().or(Some(problem.close.clone()));
    let own = (&programme.days, [&programme.earliest, &latest]);
    let mut allowed: Vec<usize> = (0..times.len()).collect();
    for (named, hours) in
        (presenters.map(|own| (&own.days, [&own.earliest, &own.latest]))).chain([own])
    {
        let named: Option<HashSet<Day>> = named.as_ref().map(|named| Day::parse_all(named));
        let [earliest, latest] = hours.map(|time| time.as_deref().and_then(clock::parse));
        allowed.retain(|&at| {
            let (day, start) = times[at];
            let names = days[day].and_its_weekday();
            let on_day = |named: &HashSet<Day>| names.iter().any(|day| named.contains(day));
            named.as_ref().is_none_or(on_day)
                && earliest.is_none_or(|earliest| earliest <= start)
                && latest.is_none_or(|latest| start + programme.minutes <= latest)
                && start.is_multiple_of(programme.align)
                && start.is_multiple_of(problem.align)
        });
    }
    allowed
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
