//! Refuses a request that makes no sense or exceeds the limits.

use common::request::{
    ContainerExt, Invalid, MAX_AMOUNT, SIDES, Scale, check_interval, check_length, check_name,
    check_names, require, within,
};
use common::search::sort;

use super::problem::is_absent;
use super::vehicle::MAX_CONTAINERS;
use super::{Access, BoxType, Container, Problem, Side};
use crate::load_order::MAX_BOXES;

const MAX_TYPES: usize = 10_000;
const MAX_VEHICLE_TYPES: usize = 12;
const MAX_LOADED: usize = 5000;

impl Problem {
    /// Names the first field at fault. A box that fits no container is no fault: it is left behind.
    pub fn validate(&self) -> Result<(), Invalid> {
        super::check::check_loaded(self, self.scale()?)
    }

    /// Validates all but how the loaded boxes lie, and finds the scale in which every length is whole.
    pub(super) fn scale(&self) -> Result<Scale, Invalid> {
        let mut scale = Scale::default();
        self.check_containers(&mut scale)?;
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
        self.check_distances(&mut scale)?;
        self.check_interlock()?;
        if !self.loaded.is_empty() {
            check_length("loaded", self.loaded.len(), MAX_LOADED, "boxes")?;
        }
        for (row, placement) in self.loaded.iter().enumerate() {
            let admitted = placement.admit(&mut scale).and_then(|()| {
                require(
                    placement.container.is_none_or(|n| n == 1),
                    "container",
                    || "must be 1: only the first container can be partly loaded".to_owned(),
                )
            });
            admitted.map_err(|invalid| invalid.within(&format!("loaded[{row}]")))?;
        }
        if let Some(units) = &self.units {
            for (field, name) in [("units.length", &units.length), ("units.mass", &units.mass)] {
                name.iter().try_for_each(|name| check_name(field, name))?;
            }
        }
        if self.most_boxes_by_volume() > MAX_BOXES as f64 {
            let cause = format!("more than {MAX_BOXES} of these boxes could fit; split the job");
            return Err(Invalid::new("boxes", cause));
        }
        Ok(scale)
    }

    fn check_containers(&self, scale: &mut Scale) -> Result<(), Invalid> {
        if self.fleet.is_empty() {
            require(!is_absent(&self.container), "container", || {
                "is missing; give its length, width and height, or a `fleet`".to_owned()
            })?;
            let checked = self.check_container(&self.container, scale);
            checked.map_err(|invalid| invalid.within("container"))?;
            return within(
                "containers",
                self.containers.into(),
                1.0,
                MAX_CONTAINERS.into(),
            );
        }
        require(is_absent(&self.container), "container", || {
            "cannot stand beside `fleet`; give one of the two".to_owned()
        })?;
        require(self.containers == 1, "containers", || {
            "cannot stand beside `fleet`; give each type a `count`".to_owned()
        })?;
        check_length("fleet", self.fleet.len(), MAX_VEHICLE_TYPES, "types")?;
        check_names(self.fleet.iter().map(|vehicle| &*vehicle.id), "fleet", "id")?;
        for (row, vehicle) in self.fleet.iter().enumerate() {
            (self.check_container(&vehicle.container(), scale))
                .and_then(|()| within("cost", vehicle.cost, 0.0, MAX_AMOUNT))
                .map_err(|invalid| invalid.within(&format!("fleet[{row}]")))?;
        }
        require(
            self.loaded.is_empty() || self.fleet[0].count != Some(0),
            "fleet[0].count",
            || "is 0, but the `loaded` boxes stand in a container of this type".to_owned(),
        )
    }

    fn check_container(&self, container: &Container, scale: &mut Scale) -> Result<(), Invalid> {
        container.admit(scale)?;
        let is_pair = matches!(container.axles[..], [first, second] if first.x != second.x);
        require(is_pair || container.axles.is_empty(), "axles", || {
            "must list two axles at different x; count a group of axles as one".to_owned()
        })?;
        for (row, axle) in container.axles.iter().enumerate() {
            let far = 10.0 * container.length;
            within(&format!("axles[{row}].x"), axle.x, -far, far)?;
            within(
                &format!("axles[{row}].max_mass"),
                axle.max_mass,
                0.0,
                MAX_AMOUNT,
            )?;
        }
        let Some(door) = container.door else {
            return Ok(());
        };
        self.require_door("door")?;
        scale.admit_size("door.width", door.width)?;
        scale.admit_size("door.height", door.height)
    }

    fn require_door(&self, field: &str) -> Result<(), Invalid> {
        require(self.access == Access::Door, field, || {
            "has a meaning only if `access` is `door`".to_owned()
        })
    }

    fn check_distances(&self, scale: &mut Scale) -> Result<(), Invalid> {
        for (field, length) in [
            ("gap", self.gap),
            ("level_tolerance", self.level_tolerance),
            ("overhang", self.overhang),
            ("reach", self.reach.unwrap_or(0.0)),
        ] {
            within(field, length, 0.0, 1e9)?;
            scale.admit_coordinate(field, length)?;
        }
        if self.reach.is_some() {
            self.require_door("reach")?;
        }
        for vehicle in self.vehicles() {
            let field = if self.gap > 0.0 { "gap" } else { "overhang" };
            let widest = vehicle.length.max(vehicle.width) + 2.0 * self.overhang + self.gap;
            scale.admit_size(field, widest)?;
        }
        for kind in &self.boxes {
            for &side in &kind.upright {
                let [up, next, last] =
                    [0, 1, 2].map(|turn| kind.size()[(side as usize + turn) % 3]);
                // Else two boxes, one on the other, could both count as holding a third.
                require(self.level_tolerance < up, "level_tolerance", || {
                    format!(
                        "must be less than {up}, a height at which `{}` may stand",
                        kind.id
                    )
                })?;
                require(4.0 * self.overhang <= next.min(last), "overhang", || {
                    format!(
                        "is over a quarter of a side of `{}`, which could tip off the edge",
                        kind.id
                    )
                })?;
            }
        }
        Ok(())
    }

    fn check_interlock(&self) -> Result<(), Invalid> {
        let is_plain = self.boxes.len() == 1 && self.fleet.is_empty() && self.loaded.is_empty();
        require(is_plain || !self.interlock, "interlock", || {
            "needs one type of box and one type of container, with nothing `loaded`".to_owned()
        })
    }

    /// A count may be as good as unlimited, as long as the containers are not.
    fn most_boxes_by_volume(&self) -> f64 {
        let volume = |size: [f64; 3]| size.iter().product::<f64>();
        let sized = |kind: &BoxType| (volume(kind.size()), f64::from(kind.count));
        let mut kinds: Vec<(f64, f64)> = self.boxes.iter().map(sized).collect();
        sort::rising(&mut kinds, |kind| kind.0);
        let rooms = self.vehicles().into_iter().map(|vehicle| {
            volume(self.room(&vehicle.container())) * f64::from(vehicle.available())
        });
        let (mut room, mut boxes) = (rooms.sum::<f64>(), 0.0);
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
    (kind.group.iter()).try_for_each(|group| check_name("group", group))?;
    within("mass", kind.unit_mass(), 0.0, MAX_AMOUNT)?;
    within("max_load", kind.max_load.unwrap_or(0.0), 0.0, MAX_AMOUNT)?;
    [Side::Length, Side::Width, Side::Height]
        .into_iter()
        .filter_map(|side| kind.pressure_limit(side))
        .try_for_each(|limit| within("max_pressure", limit, 0.0, MAX_AMOUNT))
}
