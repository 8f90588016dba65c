//! The difference between two versions of a cell's state, as bytes.
//!
//! Its form is stored. It begins with the length of the old version. Each step then has three numbers:
//! how many new bytes follow, and the start and length of a stretch of the old version to put after
//! them. A number is four bytes, the lowest first.

use std::collections::HashMap;

/// The old version is looked up in blocks of this size. Shorter matches would hardly pay for their step.
const BLOCK: usize = 32;

fn put(change: &mut Vec<u8>, numbers: &[usize]) {
    change.extend(
        numbers
            .iter()
            .flat_map(|&number| (number as u32).to_le_bytes()),
    );
}

fn take(change: &mut &[u8]) -> Option<usize> {
    let (number, rest) = change.split_first_chunk()?;
    *change = rest;
    Some(u32::from_le_bytes(*number) as usize)
}

fn common_start(one: &[u8], other: &[u8]) -> usize {
    let blocks = one.chunks_exact(BLOCK).zip(other.chunks_exact(BLOCK));
    let whole = BLOCK * blocks.take_while(|(one, other)| one == other).count();
    let bytes = one[whole..].iter().zip(&other[whole..]);
    whole + bytes.take_while(|(one, other)| one == other).count()
}

/// Both are shorter than 4 GiB, as all that SQLite stores is.
pub(super) fn between(old: &[u8], new: &[u8]) -> Vec<u8> {
    // From the end, so that of equal blocks the first is found, whose match runs on the furthest.
    let blocks = old.chunks_exact(BLOCK).enumerate().rev();
    let places: HashMap<_, _> = blocks
        .map(|(index, block)| (block, index * BLOCK))
        .collect();
    let (mut change, mut done, mut at) = (Vec::new(), 0, 0);
    put(&mut change, &[old.len()]);
    let mut step = |added: &[u8], start, length| {
        put(&mut change, &[added.len(), start, length]);
        change.extend(added);
    };
    while let Some(block) = new.get(at..at + BLOCK) {
        let Some(&place) = places.get(block) else {
            at += 1;
            continue;
        };
        let before = new[done..at].iter().rev().zip(old[..place].iter().rev());
        let back = before.take_while(|(new, old)| new == old).count();
        let length = common_start(&new[at..], &old[place..]);
        step(&new[done..at - back], place - back, back + length);
        at += length;
        done = at;
    }
    step(&new[done..], 0, 0);
    change
}

/// Nothing if the change was not made from this version.
pub(super) fn apply(old: &[u8], mut change: &[u8]) -> Option<Vec<u8>> {
    let mut new = Vec::with_capacity(take(&mut change).filter(|&bytes| bytes == old.len())?);
    while !change.is_empty() {
        let [added, start, length] = [take(&mut change)?, take(&mut change)?, take(&mut change)?];
        new.extend(change.split_off(..added)?);
        new.extend(old.get(start..)?.get(..length)?);
    }
    Some(new)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_gives_the_new_version_and_is_as_small_as_the_edits() {
        for seed in 0..200 {
            let mut random = fastrand::Rng::with_seed(seed);
            let letters = if seed % 2 == 0 { 2 } else { 200 };
            let old: Vec<_> = (0..random.usize(..9000))
                .map(|_| random.u8(..letters))
                .collect();
            let (mut new, edits) = (old.clone(), random.usize(..5));
            for _ in 0..edits {
                let from = random.usize(..=new.len());
                let cut = from..new.len().min(from + random.usize(..900));
                new.splice(cut, (0..random.usize(..20)).map(|_| random.u8(..)));
            }
            let change = between(&old, &new);
            assert_eq!(apply(&old, &change), Some(new), "seed {seed}");
            assert!(change.len() <= 150 * (edits + 1), "seed {seed}");
            assert_eq!(apply(&[&old[..], b"x"].concat(), &change), None);
            assert_eq!(apply(&old, &change[..change.len() - 1]), None);
        }
    }
}
