//! A fish with all that is known of it.

use common::geometry::{Bounds, Ring, Turn, distance, mitred, norm, plus, signed_area};
use common::request::{Invalid, require, short};
use serde::{Deserialize, Serialize};

use super::outline::largest_part;
use super::{Fish, Outline, Pose};

/// Of fish, in kilograms a cubic millimetre.
pub(super) const FISH_DENSITY: f64 = 1.06e-6;

/// A fish that may have a true outline and a mass. Without an outline it is the triangle of its size.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Piece {
    #[serde(flatten)]
    pub(crate) size: Fish,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) outline: Option<Outline>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) mass: Option<f64>,
}

impl From<Fish> for Piece {
    fn from(size: Fish) -> Self {
        Self::shaped(size, None)
    }
}

impl Piece {
    /// One that was not weighed.
    pub fn shaped(size: Fish, outline: Option<Outline>) -> Self {
        Self {
            size,
            outline,
            mass: None,
        }
    }

    /// From a camera's length, width and height, its outline, and a mass in kilograms.
    ///
    /// An outline gives a length or width that is missing. Without one, `template` is stretched to
    /// the fish's size. The height of a weighed fish is its mean thickness, and a mass of 0 is none.
    ///
    /// # Errors
    /// As [`Fish::new`] and [`Outline::new`], and when the outline or the mass does not go with the size.
    pub fn measured(
        [length, width, height]: [Option<f64>; 3],
        outline: Option<&[[f64; 2]]>,
        mass: Option<f64>,
        template: Option<&Outline>,
    ) -> Result<Self, Invalid> {
        let outline = outline
            .filter(|points| !points.is_empty())
            .map(Outline::new)
            .transpose()?;
        let side = |given: Option<f64>, axis: usize, field| {
            let traced = outline
                .as_ref()
                .map(|outline| (outline.size()[axis] * 100.0).round() / 100.0);
            given
                .or(traced)
                .ok_or_else(|| Invalid::new(field, "is missing"))
        };
        let size = Fish::new(side(length, 0, "length")?, side(width, 1, "width")?, height)?;
        outline
            .iter()
            .try_for_each(|outline| check_fit(outline, size))?;
        let mut piece = Self::shaped(
            size,
            outline.or_else(|| Some(template?.fitted(size.length, size.width))),
        );
        if let Some(mass) = mass.filter(|&mass| mass != 0.0) {
            let thickness = mass / (FISH_DENSITY * piece.area());
            require(
                (size.length / 1000.0..=size.length).contains(&thickness),
                "mass",
                || {
                    format!(
                        "{} would make the fish {} mm thick; masses are in kilograms",
                        short(mass),
                        short(thickness.round())
                    )
                },
            )?;
            piece.size.height =
                ((thickness * 10.0).round() / 10.0).clamp(size.length / 100.0, size.length);
            piece.mass = Some(mass);
        }
        Ok(piece)
    }

    /// Its length, width and height.
    pub fn size(&self) -> Fish {
        self.size
    }

    /// Its true shape, if that is known.
    pub fn outline(&self) -> Option<&Outline> {
        self.outline.as_ref()
    }

    /// In kilograms, if it was weighed.
    pub fn mass(&self) -> Option<f64> {
        self.mass
    }

    /// The area that it covers.
    pub fn area(&self) -> f64 {
        self.outline()
            .map_or(self.size.area(), |outline| signed_area(outline.points()))
    }

    /// Its corners at `pose`, counter-clockwise.
    pub fn at(&self, pose: Pose) -> Vec<[f64; 2]> {
        self.grown_at(pose, 0.0)
    }

    /// The same with each edge moved out by `margin`.
    pub(crate) fn grown_at(&self, pose: Pose, margin: f64) -> Ring {
        let Some(outline) = self.outline() else {
            return self.size.grown_corners(pose, margin).into();
        };
        let ring = match margin > 0.0 {
            true => largest_part(&mitred(outline.points(), margin)).0,
            false => outline.points().into(),
        };
        let turn = Turn::new(pose.angle);
        ring.into_iter()
            .map(|point| plus(turn.apply(point), [pose.x, pose.y]))
            .collect()
    }
}

fn check_fit(outline: &Outline, size: Fish) -> Result<(), Invalid> {
    let bounds = Bounds::around(outline.points().iter().copied());
    let ([along, across], diagonal) = (bounds.size(), norm([size.length, size.width]));
    require(
        (0.5..=2.0).contains(&(norm(bounds.size()) / diagonal)),
        "outline",
        || {
            format!(
                "is {} by {}, and the fish {} by {} mm",
                short(along),
                short(across),
                size.length,
                size.width
            )
        },
    )?;
    require(
        distance(bounds.nearest([0.0; 2]), [0.0; 2]) <= size.length / 10.0,
        "outline",
        || "must lie about (0, 0), the point that a pose places",
    )
}
