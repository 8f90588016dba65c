//! The pallet, and what every box on it must keep to.

use common::physics::{Stacking, X, Y, Z};
use common::request::{
    Container, ContainerExt, Invalid, Method, SIDES, Scale, plain, require, short, within,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Carton;
use super::place::{MAX_STEPS, in_steps};

/// The limits in force.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Rules {
    /// The deck of a new pallet, the height of its load, and its payload.
    pub container: Container,
    /// The least share of a base that rests on the pallet or on other boxes.
    #[serde(serialize_with = "plain")]
    pub support: f64,
    /// A top up to this far below a base also holds it.
    #[serde(serialize_with = "plain")]
    pub level_tolerance: f64,
    /// Boxes side by side are at least this far apart along x or y.
    #[serde(serialize_with = "plain")]
    pub gap: f64,
    /// `paper` takes the lowest legal place.
    pub method: Method,
}

impl Default for Rules {
    /// A Euro pallet in millimetres.
    fn default() -> Self {
        Self {
            container: Container::of_size([1200.0, 800.0, 1600.0]),
            support: 0.75,
            level_tolerance: 0.0,
            gap: 0.0,
            method: Method::Best,
        }
    }
}

/// The steps in which boxes on any of these pallets are measured.
pub(super) fn scale_of<'a>(pallets: impl IntoIterator<Item = &'a Container>) -> Scale {
    let sides = pallets.into_iter().flat_map(Container::size);
    Scale::finest(sides.fold(0.0, f64::max), MAX_STEPS.into())
}

pub(super) fn validate_container(container: &Container) -> Result<(), Invalid> {
    container.scale()?;
    let scale = scale_of([container]);
    (SIDES.into_iter().zip(container.size()))
        .try_for_each(|(side, size)| {
            within(side, size, 0.0, MAX_STEPS.into()).and_then(|()| scale.require_whole(side, size))
        })
        .map_err(|why| why.within("container"))
}

impl Rules {
    /// Checks the rules alone.
    ///
    /// # Errors
    /// Names the first field at fault.
    pub fn validate(&self) -> Result<(), Invalid> {
        validate_container(&self.container)?;
        within("support", self.support, 0.0, 1.0)?;
        let [length, width, height] = self.container.size();
        for (field, value, most) in [
            ("level_tolerance", self.level_tolerance, height),
            ("gap", self.gap, length.max(width)),
        ] {
            within(field, value, 0.0, most)?;
            scale_of([&self.container]).require_whole(field, value)?;
        }
        Ok(())
    }

    /// Whether an empty pallet takes the box. Its sizes are rounded to the pallet's decimals, which
    /// are three for a pallet in millimetres.
    ///
    /// # Errors
    /// Names the field of the box that keeps it off, and the cause.
    pub fn admit(&self, carton: &Carton) -> Result<(), Invalid> {
        carton.validate()?;
        if let Some(payload) = self.container.max_mass {
            require(carton.counted_mass() <= payload, "mass", || {
                let mass = carton
                    .mass
                    .map_or("is missing, so the volume counts, which".into(), short);
                format!(
                    "{mass} is more than the pallet's max_mass of {}",
                    short(payload)
                )
            })?;
        }
        let scale = scale_of([&self.container]);
        let walls = in_steps(self.container.size(), scale);
        let fits = |size: [i32; 3]| [X, Y, Z].iter().all(|&axis| size[axis] <= walls[axis]);
        match carton.stances(scale).any(|stance| fits(stance.size)) {
            true => Ok(()),
            false => Err(self.misfit(carton)),
        }
    }

    /// Like [`Rules::admit`], but refuses sizes that would be rounded.
    ///
    /// # Errors
    /// Names the field of the box at fault, and the cause.
    pub fn admit_exact(&self, carton: &Carton) -> Result<(), Invalid> {
        self.admit(carton)?;
        let scale = scale_of([&self.container]);
        (SIDES.into_iter().zip(carton.size()))
            .try_for_each(|(side, size)| scale.require_whole(side, size))
    }

    /// Blames the side that sticks out furthest in the box's best stance.
    fn misfit(&self, carton: &Carton) -> Invalid {
        let scale = scale_of([&self.container]);
        let walls = in_steps(self.container.size(), scale);
        let worst_side = |size: [i32; 3]| {
            let excesses = [X, Y, Z].map(|axis| (size[axis] - walls[axis], size[axis]));
            excesses.into_iter().max()
        };
        let stances = carton.stances(scale);
        let blamed = stances.filter_map(|stance| worst_side(stance.size)).min();
        let own = in_steps(carton.size(), scale);
        let side = (own.iter()).position(|&size| blamed.is_some_and(|blamed| blamed.1 == size));
        let [sizes, pallet] =
            [carton.size(), self.container.size()].map(|sizes| sizes.map(short).join(" x "));
        Invalid::new(
            SIDES[side.unwrap_or(X)],
            format!("a box of {sizes} fits a pallet of {pallet} in no way that it may stand"),
        )
    }

    /// The rules for a pallet of this size, in steps.
    pub(crate) fn stacking(&self, container: &Container, scale: Scale) -> Stacking {
        Stacking {
            walls: in_steps(container.size(), scale),
            support: self.support,
            level_tolerance: scale.steps(self.level_tolerance),
            gap: scale.steps(self.gap),
        }
    }
}
