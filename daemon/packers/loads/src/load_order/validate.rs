//! Refuses a packing that makes no sense, cannot stand or cannot be loaded, and names its boxes.

use common::physics::{Fault, Pile};
use common::request::{ContainerExt, Invalid, Scale, check_names};

use super::Problem;

/// The most placements in a problem.
pub(crate) const MAX_BOXES: usize = 1_000_000;

/// The most boxes that an error names.
const MAX_NAMED: usize = 12;

impl Problem {
    /// Checks names and numbers. Faults of the packing itself are found by [`solve`](super::solve).
    pub fn validate(&self) -> Result<(), Invalid> {
        self.scale().map(drop)
    }

    fn scale(&self) -> Result<Scale, Invalid> {
        let mut scale = self.container.scale()?;
        if self.placements.len() > MAX_BOXES {
            let cause = format!("must hold at most {MAX_BOXES} boxes");
            return Err(Invalid::new("placements", cause));
        }
        let names = self.placements.iter().map(|placement| &*placement.name);
        check_names(names, "placements", "box")?;
        for (row, placement) in self.placements.iter().enumerate() {
            let here = |invalid: Invalid| invalid.within(&format!("placements[{row}]"));
            placement.admit(&mut scale).map_err(here)?;
            if placement.container != self.placements[0].container {
                let cause = "differs from the first box's; order one container at a time";
                return Err(here(Invalid::new("container", cause)));
            }
        }
        Ok(scale)
    }

    /// The packing in whole steps, if no box protrudes, overlaps or floats.
    pub(super) fn pile(&self) -> Result<(Pile, Scale), Invalid> {
        let scale = self.scale()?;
        let bodies = self.placements.iter().map(|p| p.cuboid(scale)).collect();
        let walls = self.container.size().map(|size| scale.steps(size));
        let pile = Pile::new(bodies, walls).map_err(|fault| self.refusal(fault))?;
        pile.check_grounded().map_err(|fault| self.refusal(fault))?;
        Ok((pile, scale))
    }

    pub(super) fn quoted(&self, body: usize) -> String {
        format!("`{}`", self.placements[body].name)
    }

    pub(super) fn refusal(&self, fault: Fault) -> Invalid {
        let (body, cause) = fault.describe(|body| self.quoted(body));
        Invalid::new(format!("placements[{body}]"), cause)
    }

    /// The refusal of boxes of which each must go in before the next, and the last before the first.
    pub(super) fn deadlock(&self, cycle: &[usize]) -> Invalid {
        let named = cycle.iter().take(MAX_NAMED);
        let mut names: Vec<String> = named.map(|&body| self.quoted(body)).collect();
        if cycle.len() > MAX_NAMED {
            names.push(format!("{} more", cycle.len() - MAX_NAMED));
        }
        names.extend(names.first().cloned());
        let chain = names.join(" before ");
        let cause = format!("cannot be loaded through the door, which needs {chain}");
        Invalid::new("placements", cause)
    }
}
