//! What makes a request impossible to work on. One that merely has no packing is valid.

use super::{Item, Problem};
use crate::Invalid;
use crate::amounts::{MAX_AMOUNT, check_interval, within};
use crate::names::check_names;
use crate::scale::Scale;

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
        if !(1..=MAX_ITEMS).contains(&self.items.len()) {
            return Err(Invalid::new(
                "items",
                format!("must list 1 to {MAX_ITEMS} items, not {}", self.items.len()),
            ));
        }
        check_names(self.items.iter().map(|item| &*item.id), "items", "id")?;
        for (row, item) in self.items.iter().enumerate() {
            check_item(item, &mut scale).map_err(|why| why.within(&format!("items[{row}]")))?;
        }
        if self.most_by_area(|_| 1.0) > MAX_PIECES {
            return Err(Invalid::new(
                "items",
                format!(
                    "more than {MAX_PIECES} copies could fit the bin; set `max_count` or split it"
                ),
            ));
        }
        if self.most_by_area(Item::worth) > MAX_TOTAL_VALUE {
            return Err(Invalid::new(
                "items",
                format!(
                    "the values could add up to more than {MAX_TOTAL_VALUE:e}; use a larger unit"
                ),
            ));
        }
        Ok(scale)
    }

    /// The most of `amount` that the bin's area holds, if items could be poured.
    pub(super) fn most_by_area(&self, amount: impl Fn(&Item) -> f64) -> f64 {
        let area = |item: &Item| item.length * item.height;
        let mut room = self.bin.length * self.bin.height;
        let mut items: Vec<&Item> = self.items.iter().collect();
        items.sort_by(|a, b| (amount(b) / area(b)).total_cmp(&(amount(a) / area(a))));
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
    within(
        "max_pressure",
        item.max_pressure.unwrap_or_default(),
        0.0,
        MAX_AMOUNT,
    )?;
    match item.max_count.filter(|&most| most < item.min_count.into()) {
        Some(most) => Err(Invalid::new(
            "min_count",
            format!("is {}, above the `max_count` of {most}", item.min_count),
        )),
        None => Ok(()),
    }
}
