//! What makes a request impossible to work on. One that merely has no packing is valid.

use common::request::{
    Invalid, MAX_AMOUNT, Scale, check_interval, check_length, check_names, require, within,
};
use common::search::sort;

use super::{Item, Problem};

const MAX_ITEMS: usize = 2000;
/// The most copies that may fit the bin by area.
const MAX_PIECES: f64 = 100_000.0;
/// Up to here a float counts every whole number, so values add up exactly.
pub(super) const MAX_TOTAL_VALUE: f64 = 9e15;

impl Problem {
    /// Refuses an impossible field by name.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.scale().map(drop)
    }

    pub(super) fn scale(&self) -> Result<Scale, Invalid> {
        let mut scale = Scale::default();
        scale.admit_size("bin.length", self.bin.length)?;
        scale.admit_size("bin.height", self.bin.height)?;
        within("support", self.support, 0.0, 1.0)?;
        for (field, interval) in [("balance.x", self.balance.x), ("balance.y", self.balance.y)] {
            interval.map_or(Ok(()), |interval| check_interval(field, &interval))?;
        }
        check_length("items", self.items.len(), MAX_ITEMS, "items")?;
        check_names(self.items.iter().map(|item| &*item.id), "items", "id")?;
        for (row, item) in self.items.iter().enumerate() {
            check_item(item, &mut scale).map_err(|why| why.within(&format!("items[{row}]")))?;
        }
        let too_many = self.most_by_area(|_| 1.0) > MAX_PIECES;
        require(!too_many, "items", || {
            format!("more than {MAX_PIECES} copies could fit the bin; set `max_count` or split it")
        })?;
        let too_valuable = self.most_by_area(Item::worth) > MAX_TOTAL_VALUE;
        require(!too_valuable, "items", || {
            format!("the values could add up to more than {MAX_TOTAL_VALUE:e}; use a larger unit")
        })?;
        Ok(scale)
    }

    /// The most of `amount` that the bin's area holds, if items could be poured.
    pub(super) fn most_by_area(&self, amount: impl Fn(&Item) -> f64) -> f64 {
        let area = |item: &Item| item.length * item.height;
        let mut room = self.bin.length * self.bin.height;
        let mut items: Vec<&Item> = self.items.iter().collect();
        sort::falling(&mut items, |item| amount(item) / area(item));
        let pour = |item: &Item| {
            let copies = (room / area(item))
                .min(item.max_count.map_or(f64::INFINITY, |most| most as f64))
                .max(0.0);
            room -= copies * area(item);
            copies * amount(item)
        };
        items.into_iter().map(pour).sum()
    }
}

fn check_item(item: &Item, scale: &mut Scale) -> Result<(), Invalid> {
    scale.admit_size("length", item.length)?;
    scale.admit_size("height", item.height)?;
    within("value", item.worth(), 0.0, MAX_TOTAL_VALUE)?;
    within("mass", item.weight(), 0.0, MAX_AMOUNT)?;
    let max_pressure = item.max_pressure.unwrap_or_default();
    within("max_pressure", max_pressure, 0.0, MAX_AMOUNT)?;
    let (least, most) = (item.min_count, item.max_count.unwrap_or(u64::MAX));
    require(most >= least.into(), "min_count", || {
        format!("is {least}, above the `max_count` of {most}")
    })
}
