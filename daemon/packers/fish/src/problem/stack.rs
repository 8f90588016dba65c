//! One open container.

use common::geometry::{Bounds, Ring};
use common::request::{Invalid, require};
use serde::{Deserialize, Serialize};

use super::areas::{covered_area, own_overlaps};
use super::piece::FISH_DENSITY;
use super::surface::{Surface, raised};
use super::tub::Floor;
use super::{Container, Fish, LayerFigures, Outline, Piece, Pose, Rules, Tub};

/// More than any layer of admitted fish holds.
const MOST_FISH: usize = 2000;
/// Of loose salt, in grams a cubic millimetre.
const SALT_DENSITY: f64 = 1.2e-3;

/// An open container: the surface of its closed layers and the fish of the open one.
///
/// Its JSON is stored, so every later release must read it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Stack {
    container: Container,
    layer: u32,
    surface: Surface,
    fish: Vec<(Fish, Pose)>,
    #[serde(default, skip_serializing_if = "is_default")]
    tub: Tub,
    /// One for each of `fish`, or none while all are plain triangles.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    details: Vec<Details>,
    /// The kilograms in the closed layers.
    #[serde(default, skip_serializing_if = "is_default")]
    closed_mass: f64,
    /// The height of a flat surface before it was rounded up, so that roundings do not add up.
    #[serde(default, skip_serializing_if = "is_default")]
    flat_level: Option<f64>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
struct Details {
    outline: Option<Outline>,
    mass: Option<f64>,
    /// Its area on earlier fish, which is slow to measure for outlines.
    overlap: f64,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Rules {
    /// The most that the salt on fish of this height raises the load.
    pub(crate) fn salt_over(&self, height: f64) -> f64 {
        let by_share =
            self.salt_share.unwrap_or_default() * height * FISH_DENSITY * 1000.0 / SALT_DENSITY;
        by_share.max(self.salt_thickness)
    }
}

impl Stack {
    /// An empty container with square corners and upright walls.
    pub fn new(container: Container) -> Self {
        Self::filled_to(container, Tub::default(), 0.0)
    }

    /// A new container under these rules, with any salt on its floor.
    pub fn empty(rules: &Rules) -> Self {
        let floor = rules.tub.floor(rules.container, 0.0).area();
        Self::filled_to(
            rules.container,
            rules.tub,
            f64::from(rules.floor_salt_grams) / SALT_DENSITY / floor,
        )
    }

    /// A container whose open layer is bare, and lies flat at `level`.
    pub fn filled_to(container: Container, tub: Tub, level: f64) -> Self {
        let flat_level = Some(level).filter(|&level| level > 0.0);
        Self {
            container,
            layer: 1,
            surface: flat_level.map(Surface::flat).unwrap_or_default(),
            fish: Vec::new(),
            tub,
            details: Vec::new(),
            closed_mass: 0.0,
            flat_level,
        }
    }

    /// Its dimensions, which outlast a change of the rules.
    pub fn container(&self) -> Container {
        self.container
    }

    /// Its corners and walls, which do so too.
    pub fn tub(&self) -> Tub {
        self.tub
    }

    /// The walls around the open layer, counter-clockwise.
    pub fn walls(&self) -> Vec<[f64; 2]> {
        self.floor().ring()
    }

    /// The open layer, from 1.
    pub fn layer(&self) -> u32 {
        self.layer
    }

    /// The fish of the open layer, in the order they were placed.
    pub fn fish(&self) -> &[(Fish, Pose)] {
        &self.fish
    }

    /// Records a placement as it is.
    pub fn add(&mut self, fish: Fish, pose: Pose) {
        self.add_piece(fish.into(), pose);
    }

    /// The same for a fish that may have an outline or a mass.
    pub fn add_piece(&mut self, piece: Piece, pose: Pose) {
        if piece != piece.size.into() || !self.details.is_empty() {
            let earlier = self.outlines(0.0);
            if self.details.is_empty() {
                self.details
                    .extend(own_overlaps(&earlier).map(|overlap| Details {
                        overlap,
                        ..Details::default()
                    }));
            }
            let overlap = covered_area(&piece.at(pose), &earlier);
            self.details.push(Details {
                outline: piece.outline,
                mass: piece.mass,
                overlap,
            });
        }
        self.fish.push((piece.size, pose));
    }

    /// The figures of the open layer.
    pub fn figures(&self) -> LayerFigures {
        let floor = self.floor().area();
        let mut figures = LayerFigures::EMPTY;
        for ((piece, _), overlap) in self.pieces().zip(self.overlaps(0.0)) {
            figures.count += 1;
            figures.fill += piece.area() / floor;
            figures.overlap += overlap / floor;
            figures.worst_fish_overlap = figures.worst_fish_overlap.max(overlap / piece.area());
            figures.height = figures.height.max(piece.size.height);
        }
        figures.mass = self.open_mass();
        figures
    }

    /// The kilograms of weighed fish in all its layers.
    pub fn mass(&self) -> f64 {
        self.closed_mass + self.open_mass().unwrap_or_default()
    }

    fn open_mass(&self) -> Option<f64> {
        self.details
            .iter()
            .filter_map(|details| details.mass)
            .reduce(|sum, mass| sum + mass)
    }

    fn sum(&self, measure: impl Fn(&Piece) -> f64) -> f64 {
        self.pieces().map(|(piece, _)| measure(&piece)).sum()
    }

    fn open_volume(&self) -> f64 {
        self.sum(|piece| piece.area() * piece.size.height)
    }

    /// The grams of salt for the open layer by `salt_share`, if that is set and any of its fish was
    /// weighed. The others count by their area.
    pub fn salt_by_share(&self, rules: &Rules) -> Option<f64> {
        let weighed_area = self.sum(|piece| piece.mass.map_or(0.0, |_| piece.area()));
        Some(1000.0 * rules.salt_share? * self.open_mass()? * self.sum(Piece::area) / weighed_area)
    }

    /// Closes the open layer under salt and opens the next. Weighed fish drape, and raise the load
    /// by their mean thickness. Others are rigid slabs.
    pub fn salt(&mut self, rules: &Rules) {
        let by_share = self
            .salt_by_share(rules)
            .map(|grams| grams / SALT_DENSITY / self.floor().area());
        let salt = by_share.unwrap_or(rules.salt_thickness);
        if !self.details.is_empty() && self.details.iter().all(|details| details.mass.is_some()) {
            let thickness = self.open_volume() / self.sum(Piece::area);
            self.flatten(self.flat_level.unwrap_or(self.surface.highest()) + thickness + salt);
        } else {
            let tops = self.pieces().map(|(piece, pose)| {
                (
                    piece.grown_at(pose, rules.placing_tolerance),
                    pose.z + piece.size.height,
                )
            });
            let (tops, map) = (tops.collect::<Vec<_>>(), self.map());
            let floor = self.floor();
            self.surface.cover(map, &tops, salt);
            if self.tub.taper > 0.0 {
                // No fish covers the cells in and along the walls, which would keep every floor the lowest.
                let is_clear = |cell: Bounds| {
                    floor
                        .inset(cell.size()[0].max(cell.size()[1]))
                        .holds(cell.centre())
                };
                self.surface.raise_to_lowest(map, is_clear);
            }
            self.flat_level = None;
        }
        self.closed_mass = self.mass();
        self.fish.clear();
        self.details.clear();
        self.layer = self.layer.saturating_add(1);
    }

    fn flatten(&mut self, level: f64) {
        (self.surface, self.flat_level) = (Surface::flat(level), Some(level));
    }

    /// The mean height of the load, the open layer included.
    pub fn level(&self) -> f64 {
        self.flat_level.unwrap_or(self.surface.mean()) + self.open_volume() / self.floor().area()
    }

    /// Takes a measured [`level`](Self::level) in place of its own.
    pub fn set_level(&mut self, level: f64) {
        self.flatten((level - self.open_volume() / self.floor().area()).max(0.0));
        let z = self.surface.highest();
        self.fish.iter_mut().for_each(|(_, pose)| pose.z = z);
    }

    /// The highest point: of the salt, or of a fish in the open layer.
    pub fn top(&self) -> f64 {
        let tops = self.fish.iter().map(|(fish, pose)| pose.z + fish.height);
        tops.fold(self.surface.highest(), f64::max)
    }

    /// The open layer's floor, which is that of its lowest point.
    pub(crate) fn floor(&self) -> Floor {
        let lowest = if self.tub.taper > 0.0 {
            self.surface.lowest()
        } else {
            0.0
        };
        self.tub.floor(self.container, lowest)
    }

    /// What the surface's cells cover.
    fn map(&self) -> Bounds {
        self.tub.floor(self.container, self.container.height).bounds
    }

    /// The mean height of the closed layers' surface.
    pub(crate) fn mean_level(&self) -> f64 {
        self.surface.mean()
    }

    /// The cells of the closed layers' surface, each with its height.
    pub(crate) fn cells(&self) -> impl Iterator<Item = (Bounds, f64)> {
        self.surface.all(self.map())
    }

    pub(crate) fn pieces(&self) -> impl Iterator<Item = (Piece, Pose)> {
        self.fish.iter().enumerate().map(|(index, &(size, pose))| {
            let Details { outline, mass, .. } =
                self.details.get(index).cloned().unwrap_or_default();
            (
                Piece {
                    size,
                    outline,
                    mass,
                },
                pose,
            )
        })
    }

    pub(crate) fn has_outlines(&self) -> bool {
        self.details.iter().any(|details| details.outline.is_some())
    }

    /// The outlines of the open layer, each grown by `margin`.
    pub(crate) fn outlines(&self, margin: f64) -> Vec<Ring> {
        self.pieces()
            .map(|(piece, pose)| piece.grown_at(pose, margin))
            .collect()
    }

    /// For each of those, its area on earlier ones.
    pub(crate) fn overlaps(&self, margin: f64) -> Vec<f64> {
        match margin == 0.0 && !self.details.is_empty() {
            true => self.details.iter().map(|details| details.overlap).collect(),
            false => own_overlaps(&self.outlines(margin)).collect(),
        }
    }

    /// `pose` at the height of the surface under it, unless the container cannot bear the fish, or it
    /// and its salt pass the rim.
    pub(crate) fn rest(&self, rules: &Rules, piece: &Piece, pose: Pose) -> Option<Pose> {
        let z = self
            .surface
            .under(self.map(), &piece.grown_at(pose, rules.placing_tolerance));
        self.has_room_over(rules, piece, z)
            .then_some(Pose { z, ..pose })
    }

    /// Whether the fish may go into the open layer. A layer is only begun if the fish could lie anywhere in it.
    pub(crate) fn is_open_to(&self, rules: &Rules, fish: &Piece) -> bool {
        !self.fish().is_empty() || self.has_headroom(rules, fish)
    }

    /// Whether it could take the fish anywhere on the closed layers.
    pub(crate) fn has_headroom(&self, rules: &Rules, piece: &Piece) -> bool {
        self.has_room_over(rules, piece, self.surface.highest())
    }

    pub(crate) fn bears(&self, rules: &Rules, piece: &Piece) -> bool {
        rules
            .tub
            .max_mass
            .is_none_or(|most| self.mass() + piece.mass.unwrap_or_default() <= most)
    }

    /// Salting must keep the gaps between fish under the rim too.
    fn has_room_over(&self, rules: &Rules, piece: &Piece, z: f64) -> bool {
        let top = (z + piece.size.height).max(self.surface.highest());
        raised(top, rules.salt_over(piece.size.height)) <= self.container.height
            && self.bears(rules, piece)
    }

    pub(super) fn validate(&self) -> Result<(), Invalid> {
        self.container.validate()?;
        self.tub.validate(self.container)?;
        require(self.fish.len() <= MOST_FISH, "fish", || {
            format!("a layer holds at most {MOST_FISH}")
        })?;
        for (index, (piece, pose)) in self.pieces().enumerate() {
            let field = || format!("fish[{index}]");
            piece
                .size
                .validate()
                .map_err(|invalid| invalid.within(&field()))?;
            // A robot may report that it laid a fish a little over a wall.
            if !pose.is_finite() || !Bounds::around(piece.at(pose)).is_near(&self.map(), 0.0) {
                return Err(Invalid::new(field(), "lies outside the container"));
            }
        }
        Ok(())
    }
}
