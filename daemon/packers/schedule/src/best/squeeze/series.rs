//! The move that gives all airings of a series another time.

use common::search::Random;

use super::moves::STEPS_A_MOVE;
use super::order::Item;
use super::orders::Orders;

impl Orders<'_> {
    /// The start of each airing of a block.
    fn starts(&self, block: usize) -> impl Iterator<Item = (usize, i32)> {
        let mut time = self.model.blocks[block].start;
        self.orders[block].items.iter().map(move |&item| {
            let (start, _) = self.start_after(item, time);
            time = start + self.items[item].minutes;
            (item, start)
        })
    }

    pub(super) fn move_series(&mut self, random: &mut Random, allowance: f64) -> Option<()> {
        let series = random.below(self.series.len());
        let one = self.items[self.series[series][random.below(self.series[series].len())]];
        let (model, old) = (self.model, one.starts[0]);
        let day = model.blocks[one.block].day;
        let near = random.unit() < 0.6;
        let blocks = &model.day_blocks[day];
        let block = if near {
            one.block
        } else {
            blocks.start + random.below(blocks.len())
        };
        // Where it would lie in some place of that block's order, counted from either end.
        let span = model.blocks[block];
        let others = self.orders[block]
            .items
            .iter()
            .map(|&item| self.items[item]);
        let others = others
            .filter(|own| own.kind != one.kind)
            .map(|own| own.minutes);
        let count = random.below(self.orders[block].items.len() + 1);
        let time = match random.below(3) {
            0 => span.start + others.take(count).sum::<i32>(),
            1 => span.end - one.minutes - others.rev().take(count).sum::<i32>(),
            _ => old + one.align * (random.below(7) as i32 - 3),
        };
        let time = model.rules(one.kind).aligned(time.max(0));
        self.retime(series, time, allowance)
    }

    /// Gives a series this time if that adds at most `allowance` to the price.
    pub(super) fn retime(&mut self, series: usize, time: i32, allowance: f64) -> Option<()> {
        let (model, old) = (self.model, self.items[self.series[series][0]].starts[0]);
        (time != old).then_some(())?;
        let mut drafts = 0;
        for at in 0..self.series[series].len() {
            self.work += 3 * STEPS_A_MOVE;
            let item = self.series[series][at];
            let Item {
                kind,
                block: from,
                minutes,
                ..
            } = self.items[item];
            let to = model.block_for(model.rules(kind), model.blocks[from].day, time)?;
            (self.drafts[..drafts]
                .iter()
                .all(|own| own.0 != from && own.0 != to))
            .then_some(())?;
            let place = self.orders[from]
                .items
                .iter()
                .position(|&own| own == item)?;
            let is_before = |&(own, start): &(usize, i32)| {
                let start = start - minutes * i32::from(from == to && start > old);
                2 * start + self.items[own].minutes < 2 * time
            };
            let before = self
                .starts(to)
                .filter(|own| own.0 != item)
                .take_while(is_before)
                .count();
            self.draft(drafts, from).remove(place);
            if from != to {
                // What it covers there takes its place here.
                let covered = self.starts(to).skip(before).take_while(|&(own, start)| {
                    2 * start + self.items[own].minutes < 2 * (time + minutes)
                        && self.suits(own, from)
                });
                let covered = before..before + covered.count();
                self.draft(drafts + 1, to).drain(covered.clone());
                let covered = self.orders[to].items[covered].iter().copied();
                self.drafts[drafts].1.items.splice(place..place, covered);
                drafts += 1;
            }
            self.drafts[drafts].1.items.insert(before, item);
            drafts += 1;
        }
        self.set_time(series, time);
        let settled = self.settle(drafts, allowance);
        if settled.is_none() {
            self.set_time(series, old);
        }
        settled
    }

    fn set_time(&mut self, series: usize, time: i32) {
        for &item in &self.series[series] {
            self.items[item].starts = [time; 2];
        }
    }
}
