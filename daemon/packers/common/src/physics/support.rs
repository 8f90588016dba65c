//! Whether a body rests on enough.

use super::{Cuboid, Fault, Pile, X, Y, Z};

/// What has been found under one base.
pub struct Support {
    body: Cuboid,
    area: i64,
    /// One bit for each side of the centre that is held, since the centre may lie on a seam.
    quadrants: u8,
}

impl Support {
    pub fn new(body: Cuboid) -> Self {
        Self {
            body,
            area: 0,
            quadrants: 0,
        }
    }

    /// Counts the top of `holder`, which is level with the base.
    pub fn add(&mut self, holder: &Cuboid) {
        let patch = self.body.intersection(holder);
        if patch.side(X) <= 0 || patch.side(Y) <= 0 {
            return;
        }
        self.area += patch.footprint();
        let sides = |axis: usize| {
            let centre = self.body.low[axis] + self.body.high[axis];
            let (low, high) = (2 * patch.low[axis], 2 * patch.high[axis]);
            u8::from(low < centre && centre <= high) | u8::from(low <= centre && centre < high) << 1
        };
        let along_y = sides(Y);
        self.quadrants |= sides(X) * ((along_y & 1) | (along_y & 2) << 1);
    }

    pub fn reaches(&self, share: f64) -> bool {
        let base = self.body.footprint();
        // The allowance keeps 0.7 of 10 from asking for more than 7.
        self.area == base || (share < 1.0 && self.area as f64 >= share * base as f64 - 1e-9)
    }

    pub fn holds_centre(&self) -> bool {
        self.quadrants == 0b1111
    }

    /// The fault of `body`, whose base this is, if it lacks `share` or, if `centred`, its centre.
    pub(super) fn check(&self, body: usize, share: f64, centred: bool) -> Result<(), Fault> {
        if !self.reaches(share) {
            let share = self.area as f64 / self.body.footprint() as f64;
            return Err(Fault::Unsupported { body, share });
        }
        if centred && !self.holds_centre() {
            return Err(Fault::Tips { body });
        }
        Ok(())
    }
}

impl Pile {
    /// Every body is on the floor or touches another from above.
    pub fn check_grounded(&self) -> Result<(), Fault> {
        let floats = |&body: &usize| self.is_raised(body) && self.holding(body).next().is_none();
        match (0..self.bodies.len()).find(floats) {
            Some(body) => Err(Fault::Floats { body }),
            None => Ok(()),
        }
    }

    /// At least `share` of every base rests on something; if `centred`, its centre does too.
    /// A top that is up to `depth` lower counts.
    pub fn check_support(&self, share: f64, centred: bool, depth: i32) -> Result<(), Fault> {
        let mut contacts = 0;
        for body in (0..self.bodies.len()).filter(|&body| self.is_raised(body)) {
            let mut support = Support::new(self.bodies[body]);
            for holder in self.holding_within(body, depth) {
                support.add(&self.bodies[holder]);
                contacts += 1;
            }
            self.limit_contacts(body, contacts)?;
            support.check(body, share, centred)?;
        }
        Ok(())
    }

    fn is_raised(&self, body: usize) -> bool {
        self.bodies[body].low[Z] > 0
    }
}
