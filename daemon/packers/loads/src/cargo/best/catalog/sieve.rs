//! Bit sets that pick out the blocks in stock and small enough, 64 at a time.

use common::physics::{Cuboid, X, Y, Z};

use super::Block;
use crate::cargo::model::Model;

/// The most size classes along an axis.
const CLASSES: i32 = 512;

pub(in crate::cargo::best) struct Sieve {
    words: usize,
    /// How many low bits of a length its class ignores.
    shifts: [u32; 3],
    /// For each axis and class, the blocks in that class or a smaller one.
    fitting: [Vec<u64>; 3],
    /// For each word, the least volume of a block in it or before it.
    least_volumes: Vec<f64>,
    /// For each kind, the blocks that need it, those that need most first.
    users: Vec<Vec<Users>>,
}

struct Users {
    need: u32,
    word: u32,
    bits: u64,
}

impl Sieve {
    pub(super) fn new(model: &Model, ranked: &[&Block]) -> Self {
        let words = ranked.len().div_ceil(64);
        let shifts = (model.hold.high).map(|wall| 32 - (wall / CLASSES).leading_zeros());
        let fitting = [X, Y, Z].map(|axis| {
            let class = |length: i32| (length >> shifts[axis]) as usize;
            let mut sets = vec![0; (class(model.hold.high[axis]) + 1) * words];
            for (rank, block) in ranked.iter().enumerate() {
                sets[class(block.size[axis]) * words + rank / 64] |= 1 << (rank % 64);
            }
            for word in words..sets.len() {
                sets[word] |= sets[word - words];
            }
            sets
        });
        let mut users: Vec<Vec<Users>> = model.kinds.iter().map(|_| Vec::new()).collect();
        for (rank, block) in ranked.iter().enumerate() {
            let (word, bits) = ((rank / 64) as u32, 1 << (rank % 64));
            for &(kind, need) in &block.needs {
                users[kind as usize].push(Users { need, word, bits });
            }
        }
        for users in &mut users {
            users.sort_by_key(|users| std::cmp::Reverse(users.need));
            users.dedup_by(|later, earlier| {
                let same = (later.need, later.word) == (earlier.need, earlier.word);
                earlier.bits |= if same { later.bits } else { 0 };
                same
            });
        }
        let mut least = f64::INFINITY;
        let least_volumes = ranked.chunks(64).map(|blocks| {
            least = blocks
                .iter()
                .fold(least, |least, block| least.min(block.volume));
            least
        });
        Self {
            least_volumes: least_volumes.collect(),
            words,
            shifts,
            fitting,
            users,
        }
    }

    /// Strikes out the blocks that a fall in the stock of `kind` makes impossible.
    pub(in crate::cargo::best) fn strike(
        &self,
        possible: &mut [u64],
        kind: usize,
        from: u32,
        to: u32,
    ) {
        let users = &self.users[kind];
        let start = users.partition_point(|users| users.need > from);
        for users in users[start..].iter().take_while(|users| users.need > to) {
            possible[users.word as usize] &= !users.bits;
        }
    }

    /// Gives `visit` the rank of each possible block that may fit `room`, while it returns true.
    #[inline]
    pub(in crate::cargo::best) fn sift(
        &self,
        possible: &[u64],
        room: [i32; 3],
        mut visit: impl FnMut(usize) -> bool,
    ) {
        let volume = Cuboid::at([0; 3], room).volume();
        let first_word = self.least_volumes.partition_point(|&least| least > volume);
        let set = |axis: usize| {
            let start = (room[axis] >> self.shifts[axis]) as usize * self.words;
            &self.fitting[axis][start + first_word..start + self.words]
        };
        let sets = set(X).iter().zip(set(Y)).zip(set(Z));
        for (word, (((x, y), z), possible)) in sets.zip(&possible[first_word..]).enumerate() {
            let mut bits = x & y & z & possible;
            while bits != 0 {
                if !visit((first_word + word) * 64 + bits.trailing_zeros() as usize) {
                    return;
                }
                bits &= bits - 1;
            }
        }
    }
}
