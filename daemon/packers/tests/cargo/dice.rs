//! Seeded numbers for making test problems.

pub(crate) struct Dice(pub(crate) u64);

impl Dice {
    /// From `least` to `most`, both included.
    pub(crate) fn roll(&mut self, least: u32, most: u32) -> u32 {
        self.0 = (self.0 ^ self.0 >> 29).wrapping_mul(6_364_136_223_846_793_005);
        self.0 = self.0.wrapping_add(1_442_695_040_888_963_407);
        least + (self.0 >> 33) as u32 % (most - least + 1)
    }
}
