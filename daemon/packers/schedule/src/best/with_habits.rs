//! The search for a schedule whose airings are tied to each other or to the clock.
//!
//! The bound is that of the same schedule without those ties. Removing and refilling, squeezing and an
//! enumeration take turns, until one meets the bound or the enumeration ends.

use common::search::{Meter, Stop};

use super::best_schedule::BestSchedule;
use super::enumerate::Enumeration;
use super::lower_bound::LowerBound;
use super::rebuild::{Aim, Rebuilding};
use super::squeeze::Squeezing;
use crate::cost::Cost;
use crate::model::Model;

/// The units of work in a round.
const FIRST_ROUND: u64 = 4;
const LONGEST_ROUND: u64 = 400;
/// Of a short round. Once they are long, it is likely that not everything can air.
const SQUEEZING_SHARE: u64 = 8;

/// If this returns, the best schedule is optimal.
pub(super) fn search(
    model: &Model,
    seed: u64,
    rebuilding: &mut Rebuilding,
    best: &mut BestSchedule,
    meter: &mut Meter,
) -> Result<(), Stop> {
    rebuilding.surplus = surplus(model, meter)?;
    let floor = floor(model, &rebuilding.surplus, meter)?;
    let enumeration = Enumeration::new(model, floor);
    let (mut units, mut share) = (FIRST_ROUND, 1);
    let mut squeezing = None;
    // Squeezing pays no heed to the previous schedule, so repairs get their chance first.
    let first_squeeze = FIRST_ROUND * if model.is_replanning() { 8 } else { 1 };
    while best.cost > floor {
        for aim in [Aim::Repair, Aim::Room, Aim::Minutes, Aim::Layout] {
            rebuilding.pursue(aim, units, &floor, best, meter)?;
        }
        if best.cost.unplaced > floor.unplaced && units >= first_squeeze {
            if squeezing.is_none() {
                squeezing = Squeezing::new(&best.timetable(model), &rebuilding.surplus, seed);
                if let Some(squeezing) = squeezing.as_mut().filter(|_| !model.is_replanning()) {
                    squeezing.arrange_series(meter)?;
                }
            }
            if let Some(squeezing) = &mut squeezing {
                squeezing.pursue((SQUEEZING_SHARE * units).min(LONGEST_ROUND), best, meter)?;
            }
        }
        if best.cost.unplaced <= floor.unplaced || units == LONGEST_ROUND {
            rebuilding.tidy_once(units.div_ceil(2), best, meter)?;
        }
        if let Some(enumeration) = &enumeration
            && (meter.allow(share, |meter| enumeration.prove(best, meter))?).is_some()
        {
            break;
        }
        // The enumeration starts afresh each time, so its share keeps growing.
        (units, share) = ((units * 3 / 2).min(LONGEST_ROUND), share.saturating_mul(2));
    }
    Ok(())
}

/// For each kind, how many airings its own days and spacing leave no place.
fn surplus(model: &Model, meter: &mut Meter) -> Result<Vec<usize>, Stop> {
    let mut surplus = Vec::new();
    for kind in &model.kinds {
        meter.spend(2 * model.blocks.len() + 4 * kind.programmes.len())?;
        let (rules, wanted) = (&kind.rules, kind.programmes.len());
        let name = rules.name.map(|name| &model.habits.names[name]);
        let mut taken = Vec::new();
        for (day, blocks) in model.day_blocks.iter().enumerate() {
            let has_room = (blocks.clone()).any(|block| model.starts_in(rules, block).is_some());
            while has_room && taken.len() < wanted && name.is_none_or(|own| own.admits(day, &taken))
            {
                taken.push((day, 0, 0));
            }
        }
        surplus.push(wanted - taken.len());
    }
    Ok(surplus)
}

fn floor(model: &Model, surplus: &[usize], meter: &mut Meter) -> Result<Cost, Stop> {
    let counts = model.counts().into_iter().zip(surplus);
    let counts: Vec<usize> = counts.map(|(count, surplus)| count - surplus).collect();
    let mut floor = Cost::default();
    if model.crosses_days() {
        // The bound by blocks takes each airing to lie in one.
        let kinds = model.kinds.iter().zip(counts);
        let anchored = kinds.map(|(kind, count)| kind.rules.anchors.len().min(count));
        floor.layout.change -= anchored.sum::<usize>() as i32;
    } else {
        (floor, _) = LowerBound::new(model, meter)?.least(0, &counts);
    }
    for (kind, &surplus) in model.kinds.iter().zip(surplus) {
        floor.leave_out(kind.rules.tier, kind.rules.minutes * surplus as i32);
    }
    Ok(floor)
}
