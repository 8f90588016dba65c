//! Work on all threads, with the results in order. Rayon's generic code is compiled only once for it.

use std::sync::Mutex;

use rayon::prelude::*;

use super::Stop;

pub fn map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    try_map(items, |item| Ok(work(item))).unwrap_or_default()
}

/// Starts no more items once one has stopped.
pub fn try_map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> Result<U, Stop> + Sync,
) -> Result<Vec<U>, Stop> {
    let slot = |item| Mutex::new((Some(item), None));
    let slots: Vec<_> = items.into_iter().map(slot).collect();
    each(slots.len(), &|index| {
        let (item, result) = &mut *slots[index].lock().map_err(|_| Stop)?;
        *result = item.take().map(&work).transpose()?;
        Ok(())
    })?;
    let result = |slot: Mutex<(_, _)>| slot.into_inner().ok()?.1;
    Ok(slots.into_iter().filter_map(result).collect())
}

fn each(count: usize, work: &(dyn Fn(usize) -> Result<(), Stop> + Sync)) -> Result<(), Stop> {
    (0..count).into_par_iter().try_for_each(work)
}
