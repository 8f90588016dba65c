//! Free room as maximal cuboids, which may overlap each other.

use super::{Cuboid, X, Y, Z};

#[derive(Debug, Clone, Default)]
pub struct Spaces {
    cuboids: Vec<Cuboid>,
    /// Kept between calls only for their memory.
    pieces: Vec<Cuboid>,
    touching: Vec<Cuboid>,
}

impl std::ops::Deref for Spaces {
    type Target = [Cuboid];

    fn deref(&self) -> &[Cuboid] {
        &self.cuboids
    }
}

impl Spaces {
    pub fn of(room: Cuboid) -> Self {
        Self {
            cuboids: vec![room],
            ..Self::default()
        }
    }

    pub fn copy_from(&mut self, cuboids: &[Cuboid]) {
        self.cuboids.clear();
        self.cuboids.extend_from_slice(cuboids);
    }

    pub fn remove(&mut self, space: usize) {
        self.cuboids.swap_remove(space);
    }

    /// Adds `space` in place of those it contains, unless another contains it.
    pub fn add(&mut self, space: Cuboid) {
        if !self.iter().any(|other| other.contains(&space)) {
            self.cuboids.retain(|other| !space.contains(other));
            self.cuboids.push(space);
        }
    }

    /// Takes `solid` out of the room, and returns the number of comparisons made.
    ///
    /// Pieces smaller than `least` are dropped, as is the piece over `solid` unless `keep_above`.
    pub fn carve(&mut self, solid: &Cuboid, least: [i32; 3], keep_above: bool) -> usize {
        let Self {
            cuboids,
            pieces,
            touching,
        } = self;
        pieces.clear();
        touching.clear();
        let skin = grown(solid);
        let compared = cuboids.len();
        cuboids.retain(|space| {
            if !space.overlaps(&skin) {
                return true;
            }
            if !space.overlaps(solid) {
                touching.push(*space);
                return true;
            }
            for axis in [X, Y, Z] {
                if solid.low[axis] - space.low[axis] >= least[axis] {
                    pieces.push(space.spanning(axis, space.low[axis], solid.low[axis]));
                }
                if space.high[axis] - solid.high[axis] >= least[axis] && (keep_above || axis != Z) {
                    pieces.push(space.spanning(axis, solid.high[axis], space.high[axis]));
                }
            }
            false
        });
        // A piece touches `solid`, so whatever contains it does too.
        for (number, piece) in pieces.iter().enumerate() {
            let later = &pieces[number + 1..];
            if !touching
                .iter()
                .chain(later)
                .any(|other| other.contains(piece))
            {
                touching.push(*piece);
                cuboids.push(*piece);
            }
        }
        compared + pieces.len() * (touching.len() + pieces.len())
    }

    /// Adds up to `most` maximal cuboids that the spaces form with `neighbours` on the same floor.
    pub fn merge(&mut self, neighbours: &[Cuboid], most: usize) {
        for _ in 0..most {
            let pairs = (self.iter()).flat_map(|a| neighbours.iter().map(move |b| (a, b)));
            let new = pairs
                .flat_map(|(a, b)| [bridge(a, b, X, Y), bridge(a, b, Y, X)])
                .flatten()
                .find(|merged| !self.iter().any(|other| other.contains(merged)));
            match new {
                Some(merged) => self.add(merged),
                None => break,
            }
        }
    }
}

/// One step larger on every side, so that it overlaps what `cuboid` touches.
pub fn grown(cuboid: &Cuboid) -> Cuboid {
    Cuboid {
        low: cuboid.low.map(|low| low - 1),
        high: cuboid.high.map(|high| high + 1),
    }
}

/// The cuboid that runs through both `a` and `b` along `along`.
fn bridge(a: &Cuboid, b: &Cuboid, along: usize, across: usize) -> Option<Cuboid> {
    let (shared, hull) = (a.intersection(b), a.hull(b));
    (shared.side(along) >= 0 && shared.side(across) > 0)
        .then(|| hull.spanning(across, shared.low[across], shared.high[across]))
}
