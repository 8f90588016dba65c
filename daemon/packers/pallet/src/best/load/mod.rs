//! One pallet as the search sees it.

mod forces;
mod surface;

use common::physics::Z;

use super::item::Pose;
use super::rect::Rect;
use super::setting::Setting;
use forces::Forces;
pub(super) use surface::{Face, Space, Surface};

#[derive(Clone)]
pub(super) struct Load<'a> {
    pub setting: &'a Setting,
    pub surface: Surface,
    forces: Forces,
    /// Each box with a `max_load`, and how much of that is left.
    pub limited: Vec<(Rect, f32)>,
    pub mass: f32,
    /// The share of the pallet's volume that it is expected to take yet.
    pub value: f32,
}

/// A box at a place.
#[derive(Debug, Clone, Copy)]
pub(super) struct Placed {
    pub pose: Pose,
    pub rect: Rect,
    pub z: f32,
}

impl<'a> Load<'a> {
    /// It has no value yet.
    pub(super) fn empty(setting: &'a Setting) -> Self {
        Self {
            setting,
            surface: Surface::empty(setting),
            forces: Forces::default(),
            limited: Vec::new(),
            mass: 0.0,
            value: 0.0,
        }
    }

    pub(super) fn boxes(&self) -> usize {
        self.forces.bodies()
    }

    /// The number of boxes that the last one rests on.
    pub(super) fn holders_of_last(&self) -> usize {
        self.forces.holders_of_last()
    }

    /// The load with one more box, and whether forces were found that hold it all still.
    pub(super) fn with(&self, placed: &Placed) -> (Self, bool) {
        let Placed { pose, rect, z } = *placed;
        let setting = self.setting;
        let (mut holders, mut firm, mut bears) = (Vec::new(), Rect::NOTHING, f32::INFINITY);
        let mut top = z + pose.size[Z];
        for face in self
            .surface
            .faces
            .iter()
            .filter(|face| face.rect.overlaps(&rect))
        {
            (bears, top) = (bears.min(face.bears), top.max(face.z));
            if face.z >= z - setting.tolerance {
                firm = firm.hull(&face.firm.intersection(&rect));
                holders.extend(face.body.filter(|body| !holders.contains(body)));
            }
        }
        let weight = setting.weight(pose.mass);
        let (forces, stands) = self.forces.with(rect, weight, &holders, firm);
        let face = Face {
            rect,
            z: if pose.stackable {
                top
            } else {
                top.max(setting.height)
            },
            firm: firm_top(&rect, &firm, weight),
            bears: pose.max_pressure.min(bears - pose.pressure()),
            body: Some(self.boxes() as u16),
        };
        let pressed = |&(under, left): &(Rect, f32)| {
            (
                under,
                left - pose.pressure() * under.intersection(&rect).area(),
            )
        };
        let own_limit = pose.max_load.is_finite().then_some((rect, pose.max_load));
        let load = Self {
            setting,
            surface: self.surface.with(face, setting),
            forces,
            limited: self.limited.iter().map(pressed).chain(own_limit).collect(),
            mass: self.mass + pose.mass,
            value: 0.0,
        };
        (load, stands)
    }
}

/// Where on a box of this `weight` a mean one may press, so that together they press within `base`.
fn firm_top(rect: &Rect, base: &Rect, weight: f32) -> Rect {
    let centre = rect.centre();
    let lever = |edges: [f32; 2]| [0, 1].map(|at| edges[at] + weight * (edges[at] - centre[at]));
    rect.intersection(&Rect {
        low: lever(base.low),
        high: lever(base.high),
    })
}
