//! Stable sorts by a number, which all share one copy of the sorting code.
//!
//! The standard library's sorts are compiled anew for every closure, so they are kept for inner loops.

/// A number that orders as its rank does. Floats order as by `total_cmp`.
pub trait Key {
    fn rank(self) -> i64;
}

impl Key for f64 {
    #[inline]
    fn rank(self) -> i64 {
        let bits = self.to_bits() as i64;
        if bits < 0 { bits ^ i64::MAX } else { bits }
    }
}

macro_rules! keys {
    ($($number:ty => $wider:ty),*) => {$(
        impl Key for $number {
            #[inline]
            fn rank(self) -> i64 {
                (self as $wider).rank()
            }
        }
    )*};
}
keys!(f32 => f64, i32 => f64, u32 => f64, usize => f64);

pub fn rising<T, K: Key>(items: &mut [T], key: impl Fn(&T) -> K) {
    by_rank(items, |item| key(item).rank());
}

pub fn falling<T, K: Key>(items: &mut [T], key: impl Fn(&T) -> K) {
    by_rank(items, |item| !key(item).rank());
}

fn by_rank<T>(items: &mut [T], rank: impl Fn(&T) -> i64) {
    let ranks = items.iter().map(rank).zip(0..).collect();
    arrange(ranks, &mut |a, b| items.swap(a, b));
}

/// Sorts the ranks, and follows each cycle of that permutation with swaps.
#[inline(never)]
fn arrange(mut ranks: Vec<(i64, usize)>, swap: &mut dyn FnMut(usize, usize)) {
    ranks.sort_by_key(|&(rank, _)| rank);
    for start in 0..ranks.len() {
        let mut at = start;
        while ranks[at].1 != start {
            let from = std::mem::replace(&mut ranks[at].1, at);
            swap(at, from);
            at = from;
        }
        ranks[at].1 = at;
    }
}

#[cfg(test)]
mod tests {
    use crate::search::Random;

    #[test]
    fn the_order_is_that_of_the_standard_stable_sort() {
        let (keys, mut random) = ([-2.5, -1.0, -0.0, 0.0, 3.0, f64::INFINITY], Random::new(1));
        for length in 0..60 {
            let mut ours: Vec<(f64, usize)> =
                (0..length).map(|at| (keys[random.below(6)], at)).collect();
            let mut expected = ours.clone();
            super::rising(&mut ours, |item| item.0);
            expected.sort_by(|a, b| a.0.total_cmp(&b.0));
            assert_eq!(ours, expected);
            super::falling(&mut ours, |item| item.0);
            expected.sort_by(|a, b| b.0.total_cmp(&a.0));
            assert_eq!(ours, expected);
        }
    }
}
