//! Where each airing begins: where a timetable has it, or else anywhere that it fits.

use common::search::Random;

use crate::model::Model;
use crate::timetable::{Airing, Timetable};

/// They may overlap. None if a series has no time that suits enough of its days.
pub(super) fn airings(
    timetable: &Timetable,
    surplus: &[usize],
    random: &mut Random,
) -> Option<Vec<Airing>> {
    let model = timetable.model;
    let mut airings: Vec<Airing> = timetable.airings().collect();
    let mut done = vec![false; model.habits.names.len()];
    for (kind, &left) in timetable.left.iter().enumerate() {
        let rules = model.rules(kind);
        match rules
            .name
            .filter(|&name| model.habits.names[name].same_time)
        {
            _ if left == surplus[kind] => {}
            Some(name) if std::mem::replace(&mut done[name], true) => {}
            Some(name) => {
                airings.retain(|own| model.rules(own.kind).name != Some(name));
                let time = timetable.by_name[name].first().map(|own| own.1);
                let hours = &model.frame.hours;
                let anywhere = hours.start as i32 + random.below(hours.len()) as i32;
                let time = time.unwrap_or(anywhere);
                let near = (0..hours.len() as i32).flat_map(|shift| [time + shift, time - shift]);
                let mut near = near.filter(|&time| time >= 0 && time % rules.align == 0);
                airings.extend(near.find_map(|time| series_at(model, name, time, surplus))?);
            }
            None => {
                for _ in surplus[kind]..left {
                    let first = random.below(model.blocks.len());
                    let place = |block| {
                        let [start, _] = model.starts_in(rules, block)?;
                        Some(Airing { kind, block, start })
                    };
                    airings.push(
                        (first..model.blocks.len())
                            .chain(0..first)
                            .find_map(place)?,
                    );
                }
            }
        }
    }
    Some(airings)
}

/// All of a name's airings at this time, each on a day of its own.
fn series_at(model: &Model, name: usize, start: i32, surplus: &[usize]) -> Option<Vec<Airing>> {
    let mut airings = Vec::new();
    let mut is_free = vec![true; model.spare.len()];
    for &kind in &model.name_kinds[name] {
        let mut days = 0..is_free.len();
        for _ in surplus[kind]..model.kinds[kind].programmes.len() {
            let place = |day: usize| {
                model
                    .block_for(model.rules(kind), day, start)
                    .filter(|_| is_free[day])
            };
            let block = days.find_map(place)?;
            is_free[model.blocks[block].day] = false;
            airings.push(Airing { kind, block, start });
        }
    }
    Some(airings)
}
