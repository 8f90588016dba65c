//! Refuses a request that makes no sense or exceeds the limits.

use super::{BoxType, Problem, Side};
use crate::Invalid;
use crate::amounts::{MAX_AMOUNT, check_interval, within};
use crate::load_order::{MAX_BOXES, SIDES};
use crate::names::{check_length, check_names};
use crate::scale::Scale;
use crate::sort;

const MAX_TYPES: usize = 10_000;
const MAX_CONTAINERS: u32 = 1000;

impl Problem {
    /// Names the first field at fault. A box that fits no container is no fault: it is left behind.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.scale().map(drop)
    }

    /// Validates, and finds the scale in which every length is whole.
    pub(super) fn scale(&self) -> Result<Scale, Invalid> {
        let mut scale = self.container.scale()?;
        let containers = self.containers.into();
        within("containers", containers, 1.0, MAX_CONTAINERS.into())?;
        within("support", self.support, 0.0, 1.0)?;
        let fields = ["balance.x", "balance.y", "balance.z"];
        for (field, interval) in fields.into_iter().zip(self.intervals()) {
            interval.map_or(Ok(()), |interval| check_interval(field, interval))?;
        }
        check_length("boxes", self.boxes.len(), MAX_TYPES, "types")?;
        check_names(self.boxes.iter().map(|kind| &*kind.id), "boxes", "id")?;
        for (row, kind) in self.boxes.iter().enumerate() {
            let checked = check_box(kind, &mut scale);
            checked.map_err(|invalid| invalid.within(&format!("boxes[{row}]")))?;
        }
        if self.most_boxes_by_volume() > MAX_BOXES as f64 {
            let cause = format!("more than {MAX_BOXES} of these boxes could fit; split the job");
            return Err(Invalid::new("boxes", cause));
        }
        Ok(scale)
    }

    /// A count may be as good as unlimited, as long as the containers are not.
    fn most_boxes_by_volume(&self) -> f64 {
        let volume = |size: [f64; 3]| size.iter().product::<f64>();
        let sized = |kind: &BoxType| (volume(kind.size()), f64::from(kind.count));
        let mut kinds: Vec<(f64, f64)> = self.boxes.iter().map(sized).collect();
        sort::rising(&mut kinds, |kind| kind.0);
        let mut room = volume(self.container.size()) * f64::from(self.containers);
        let mut boxes = 0.0;
        for (volume, count) in kinds {
            let taken = count.min((room / volume).floor()).max(0.0);
            room -= taken * volume;
            boxes += taken;
        }
        boxes
    }
}

fn check_box(kind: &BoxType, scale: &mut Scale) -> Result<(), Invalid> {
    for (side, size) in SIDES.into_iter().zip(kind.size()) {
        scale.admit_size(side, size)?;
    }
    if !(1..=3).contains(&kind.upright.len()) {
        let cause = "must list one to three of `length`, `width` and `height`";
        return Err(Invalid::new("upright", cause));
    }
    within("mass", kind.unit_mass(), 0.0, MAX_AMOUNT)?;
    within("max_load", kind.max_load.unwrap_or(0.0), 0.0, MAX_AMOUNT)?;
    [Side::Length, Side::Width, Side::Height]
        .into_iter()
        .filter_map(|side| kind.pressure_limit(side))
        .try_for_each(|limit| within("max_pressure", limit, 0.0, MAX_AMOUNT))
}
