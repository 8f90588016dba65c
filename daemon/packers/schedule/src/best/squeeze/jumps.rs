//! Moves a series that is in the way, whatever that costs at first.
//!
//! Any new time spoils a block on each of its days, so annealing would never take it. A time is
//! judged instead by the stretches that it leaves between series: short ones are hard to fill.

use common::search::Random;

use super::orders::Orders;

/// How far a drawn time may be from the easiest.
const NOISE: f64 = 0.3;

impl Orders<'_> {
    /// The series whose blocks have been wrong the longest, give or take.
    pub(super) fn most_in_the_way(&self, random: &mut Random) -> Option<usize> {
        let mut blame = |items: &Vec<usize>| {
            let weights = items
                .iter()
                .map(|&item| self.weights[self.items[item].block] - 1.0);
            let weights: f64 = weights.map(|weight| weight * weight).sum();
            weights / items.len() as f64 * random.unit()
        };
        let blames = self.series.iter().map(&mut blame).enumerate();
        blames
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(series, _)| series)
    }

    /// Moves a series to one of the times that leave the easiest stretches, and to another if it `must`.
    pub(super) fn jump(&mut self, series: usize, must: bool, random: &mut Random) {
        let one = self.items[self.series[series][0]];
        let rules = self.model.rules(one.kind);
        let times =
            (rules.aligned(rules.earliest)..=rules.last_start).step_by(rules.align as usize);
        let mut best = (f64::INFINITY, one.starts[0]);
        for time in times.filter(|&time| time != one.starts[0] || !must) {
            self.work += 20 * self.series[series].len();
            if let Some(difficulty) = self.difficulty(series, time) {
                let noise = libm::log(-libm::log(1.0 - random.unit()));
                let drawn = difficulty + NOISE * noise;
                best = if drawn < best.0 { (drawn, time) } else { best };
            }
        }
        self.retime(series, best.1, f64::INFINITY);
    }

    /// None if the series would overlap another.
    fn difficulty(&self, series: usize, time: i32) -> Option<f64> {
        let of_stretch = |minutes: i32| match minutes {
            0 => 0.0,
            _ if minutes < self.shortest && minutes > self.slack => 100.0,
            _ => 1.0 + 0.7 * (self.usual / f64::from(minutes)).powi(2).min(9.0),
        };
        let mut sum = 0.0;
        for &number in &self.series[series] {
            let (item, model) = (self.items[number], self.model);
            let block =
                model.block_for(model.rules(item.kind), model.blocks[item.block].day, time)?;
            let (mut start, mut end) = (model.blocks[block].start, model.blocks[block].end);
            for &other in self.orders[block]
                .items
                .iter()
                .filter(|&&other| other != number)
            {
                let other = &self.items[other];
                match other.starts {
                    [first, last] if first < last => {}
                    [first, _] if first < time => start = start.max(first + other.minutes),
                    [first, _] => end = end.min(first),
                }
            }
            let [before, after] = [time - start, end - time - item.minutes];
            (before >= 0 && after >= 0).then_some(())?;
            sum += of_stretch(before) + of_stretch(after) - of_stretch(end - start);
        }
        Some(sum / self.series[series].len() as f64)
    }
}
