//! Each block's airings in order, and how far they overrun it.

use common::search::Random;

use super::order::{Item, Order};
use super::start;
use super::ties::{Ties, next_weight};
use crate::model::Model;
use crate::timetable::{Airing, Timetable};

/// The price of a minute too many or unused, in units of the temperature.
const MINUTE: f64 = 0.3;

pub(super) struct Orders<'a> {
    pub(super) model: &'a Model,
    pub(super) items: Vec<Item>,
    /// For each kind, the blocks that it fits.
    pub(super) homes: Vec<Vec<usize>>,
    /// For each block.
    pub(super) orders: Vec<Order>,
    pub(super) weights: Vec<f64>,
    /// The items of each name whose airings share a time.
    pub(super) series: Vec<Vec<usize>>,
    pub(super) ties: Ties,
    overrun: i32,
    /// The blocks that had a price at the last sweep.
    pub(super) faulty: Vec<usize>,
    /// No block may have more free minutes than all have together.
    pub(super) slack: i32,
    /// The least and the mean length of the airings in no series.
    pub(super) shortest: i32,
    pub(super) usual: f64,
    /// The blocks that a move changes, each with its new order.
    pub(super) drafts: Vec<(usize, Order)>,
    /// The items whose ties it may have changed.
    pub(super) moved: Vec<usize>,
    /// Steps of work that the meter has not been told of.
    pub(super) work: usize,
}

impl<'a> Orders<'a> {
    /// Starts from a timetable, with what that leaves out put anywhere.
    pub(super) fn new(
        timetable: &Timetable<'a>,
        surplus: &[usize],
        random: &mut Random,
    ) -> Option<Self> {
        let model = timetable.model;
        let mut airings = start::airings(timetable, surplus, random)?;
        let series_of = |kind| {
            model
                .rules(kind)
                .name
                .filter(|&name| model.habits.names[name].same_time)
        };
        common::search::sort::rising(&mut airings, |airing| airing.start);
        let mut orders = vec![Order::default(); model.blocks.len()];
        let (mut items, mut series) = (Vec::new(), vec![Vec::new(); model.habits.names.len()]);
        for (number, &Airing { kind, block, start }) in airings.iter().enumerate() {
            let (rules, name) = (model.rules(kind), series_of(kind));
            let last = rules.last_start - rules.last_start % rules.align;
            items.push(Item {
                kind,
                minutes: rules.minutes,
                starts: name.map_or([rules.earliest, last], |_| [start; 2]),
                align: rules.align,
                is_series: name.is_some(),
                block,
            });
            orders[block].items.push(number);
            name.inspect(|&name| series[name].push(number));
        }
        series.retain(|own| !own.is_empty());
        let room: i32 = model.blocks.iter().map(|block| block.minutes()).sum();
        let slack = room - items.iter().map(|item| item.minutes).sum::<i32>();
        let lengths = items
            .iter()
            .filter(|item| !item.is_series)
            .map(|item| item.minutes);
        let mut all = Self {
            shortest: lengths.clone().min().unwrap_or(0),
            usual: f64::from(lengths.clone().sum::<i32>()) / lengths.count().max(1) as f64,
            ties: Ties::new(model, &items, &orders),
            homes: model
                .kinds
                .iter()
                .map(|kind| {
                    (0..orders.len())
                        .filter(|&block| model.starts_in(&kind.rules, block).is_some())
                        .collect()
                })
                .collect(),
            weights: vec![1.0; orders.len()],
            model,
            items,
            orders,
            series,
            overrun: 0,
            faulty: Vec::new(),
            slack,
            drafts: Vec::new(),
            moved: Vec::new(),
            work: model.kinds.len() * model.blocks.len(),
        };
        for block in 0..model.blocks.len() {
            let mut order = std::mem::take(&mut all.orders[block]);
            all.measure(block, &mut order);
            all.swap(block, &mut order);
        }
        (slack >= 0 && !all.items.is_empty()).then_some(all)
    }

    /// Zero when every rule holds.
    pub(super) fn faults(&self) -> i32 {
        self.overrun + self.ties.faults
    }

    /// Each airing starts as soon as it can. One that is late counts as if it were on time.
    #[inline]
    pub(super) fn start_after(&self, item: usize, time: i32) -> (i32, i32) {
        let Item {
            starts: [first, last],
            align,
            ..
        } = self.items[item];
        let mut start = time.max(first);
        if align > 1 {
            start += (align - start % align) % align;
        }
        (start.min(last), (start - last).max(0))
    }

    pub(super) fn measure(&mut self, block: usize, order: &mut Order) {
        let span = self.model.blocks[block];
        let (mut time, mut load, mut overrun) = (span.start, 0, 0);
        for &item in &order.items {
            let (start, late) = self.start_after(item, time);
            let minutes = self.items[item].minutes;
            (time, load, overrun) = (start + minutes, load + minutes, overrun + late);
        }
        self.work += 4 + order.items.len();
        overrun += (time - span.end).max(0);
        (order.load, order.overrun) = (load, overrun);
        order.price = self.price(overrun, span.minutes() + overrun - load);
    }

    /// Of a block with so many minutes too many, and so many unused.
    #[inline]
    pub(super) fn price(&self, overrun: i32, free: i32) -> f64 {
        MINUTE * f64::from(overrun + (free - self.slack).max(0))
    }

    /// Swaps a block's order with `order`.
    pub(super) fn swap(&mut self, block: usize, order: &mut Order) {
        self.overrun += order.overrun - self.orders[block].overrun;
        std::mem::swap(&mut self.orders[block], order);
    }

    pub(super) fn end_sweep(&mut self) {
        self.faulty.clear();
        for (block, weight) in self.weights.iter_mut().enumerate() {
            let is_wrong = self.orders[block].price > 0.0;
            *weight = next_weight(*weight, is_wrong);
            self.faulty.extend(is_wrong.then_some(block));
        }
        self.work += self.orders.len() + self.ties.end_sweep();
    }

    /// With the airings that keep every rule.
    pub(super) fn timetable(&mut self) -> Timetable<'a> {
        let mut airings = Vec::new();
        for (block, order) in self.orders.iter().enumerate() {
            let mut time = self.model.blocks[block].start;
            for &item in &order.items {
                let (Item { kind, minutes, .. }, (start, _)) =
                    (self.items[item], self.start_after(item, time));
                airings.push(Airing { kind, block, start });
                time = start + minutes;
            }
        }
        self.work += 60 * (airings.len() + self.orders.len());
        Timetable::of(self.model, airings.into_iter())
    }
}
