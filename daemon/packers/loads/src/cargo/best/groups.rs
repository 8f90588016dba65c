//! Fills a container with whole groups first, and then with the boxes that may go anywhere.

use common::search::sort;

use super::dispatch::Dispatch;
use super::filler::Filled;
use super::tuning::{GROUP_FILL, GROUP_JITTER, MAX_GROUP_MISSES};
use crate::cargo::model::Model;

/// A group that is still to load.
struct Waiting<'a> {
    number: usize,
    kinds: &'a [usize],
    volume: f64,
    mass: f64,
}

impl<'c> Dispatch<'_, '_, 'c> {
    /// Loads all or none of each group that is to stay `together`. `None` once the meter has stopped.
    pub(super) fn fill(
        &mut self,
        model: usize,
        stock: &[u32],
        together: &[bool],
    ) -> Option<Filled> {
        let (shipment, own) = (self.shipment, &self.shipment.models[model]);
        let mut loose = stock.to_vec();
        for (group, _) in shipment
            .groups
            .iter()
            .zip(together)
            .filter(|(_, together)| **together)
        {
            group.kinds.iter().for_each(|&kind| loose[kind] = 0);
        }
        if loose == stock {
            return self.filler.fill(model, &[], stock);
        }
        let waiting = self.waiting(own, stock, together);
        let (mut filled, mut chosen) = self.fill_at_once(model, stock, &waiting)?;
        let [room, payload] = own.capacity();
        let mut misses = 0;
        for group in &waiting {
            let is_too_much = own.volume(&filled.grids) + group.volume > room
                || own.mass(&filled.grids) + group.mass > payload;
            if misses == MAX_GROUP_MISSES
                || is_too_much
                || chosen.iter().any(|other| other.number == group.number)
            {
                continue;
            }
            chosen.push(group);
            let wanted = stock_of(&chosen, stock);
            let fuller = match filled.grids.is_empty() {
                true => self.filler.fill(model, &[], &wanted)?,
                false => self.filler.fill_greedily(model, &filled.blocks, &wanted)?,
            };
            if own.counts(&fuller.grids) == wanted {
                filled = fuller;
            } else {
                chosen.pop();
                misses += usize::from(!chosen.is_empty());
            }
        }
        chosen
            .iter()
            .for_each(|group| self.fit[group.number] = true);
        if loose.iter().all(|&count| count == 0) {
            return Some(filled);
        }
        let of_groups = stock_of(&chosen, stock);
        let all: Vec<u32> = of_groups.iter().zip(&loose).map(|(a, b)| a + b).collect();
        // A fresh load is better laid out for its stops, but may leave a group's box out.
        let starts = [filled.blocks.clone(), Vec::new()];
        for start in &starts[usize::from(chosen.is_empty())..] {
            let Some(fuller) = self.filler.fill(model, start, &all) else {
                break;
            };
            let counts = own.counts(&fuller.grids);
            if fuller.worth > filled.worth
                && counts
                    .iter()
                    .zip(&of_groups)
                    .all(|(has, needs)| has >= needs)
            {
                filled = fuller;
            }
        }
        Some(filled)
    }

    /// The groups that the container might take: those that are begun in it, and then the largest.
    fn waiting(&mut self, model: &Model, stock: &[u32], together: &[bool]) -> Vec<Waiting<'c>> {
        let ([room, payload], mut ranked) = (model.capacity(), Vec::new());
        for (number, group) in self.shipment.groups.iter().enumerate() {
            let Some([volume, mass]) = model.demand(&group.kinds, stock) else {
                continue;
            };
            if together[number] && 0.0 < volume && volume <= room && mass <= payload {
                let jitter = self
                    .random
                    .as_mut()
                    .map_or(0.0, |random| GROUP_JITTER * random.unit());
                let is_here = group.is_begun && !model.loaded.is_empty();
                let rank = if is_here {
                    f64::INFINITY
                } else {
                    (volume / room).max(mass / payload) * (1.0 + jitter)
                };
                ranked.push((
                    rank,
                    Waiting {
                        number,
                        kinds: &group.kinds,
                        volume,
                        mass,
                    },
                ));
            }
        }
        sort::falling(&mut ranked, |(rank, _)| *rank);
        ranked.into_iter().map(|(_, group)| group).collect()
    }

    /// Takes groups up to a share of the volume, and gives up the last of them until the rest go in.
    fn fill_at_once<'w>(
        &mut self,
        model: usize,
        stock: &[u32],
        waiting: &'w [Waiting<'c>],
    ) -> Option<(Filled, Vec<&'w Waiting<'c>>)> {
        let own = &self.shipment.models[model];
        let ([mut room, mut payload], [least, most]) = (own.capacity(), GROUP_FILL);
        room *= least + (most - least) * self.random.as_mut().map_or(0.0, |random| random.unit());
        let mut chosen = Vec::new();
        for group in waiting {
            if chosen.is_empty() || group.volume <= room && group.mass <= payload {
                (room, payload) = (room - group.volume, payload - group.mass);
                chosen.push(group);
            }
        }
        while !chosen.is_empty() {
            let wanted = stock_of(&chosen, stock);
            let filled = self.filler.fill(model, &[], &wanted)?;
            let counts = own.counts(&filled.grids);
            if counts == wanted {
                return Some((filled, chosen));
            }
            let mut excess = own.volume_of(&wanted) - own.volume(&filled.grids);
            while let Some(last) = chosen.pop() {
                excess -= last.volume;
                if excess <= 0.0 {
                    break;
                }
            }
        }
        Some((Filled::default(), chosen))
    }
}

/// The part of `stock` that belongs to the `chosen` groups.
fn stock_of(chosen: &[&Waiting], stock: &[u32]) -> Vec<u32> {
    let mut wanted = vec![0; stock.len()];
    for &kind in chosen.iter().flat_map(|group| group.kinds) {
        wanted[kind] = stock[kind];
    }
    wanted
}
