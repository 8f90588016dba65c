//! Starts a load with whole layers of one kind, in patterns that blocks placed in corners seldom form.

use common::geometry::layer::{self, Spot};
use common::physics::{Cuboid, X, Y, Z};
use common::search::{Budget, Stop, poll};

use super::builder::Builder;
use super::catalog::{Block, Makeup};
use super::load::Placed;
use crate::cargo::model::{Model, Pose};

/// A kind gets layers if it has this share of the cargo's volume, or fills this share of a container.
const MAIN_KIND: f64 = 0.75;
const MAX_MAIN_KINDS: usize = 4;

pub(super) struct Layer {
    kind: usize,
    /// As it lies, and turned.
    poses: [Pose; 2],
    /// From the back wall to the door.
    spots: Vec<Spot>,
}

pub(super) fn of(model: &Model, budget: Budget) -> Result<Vec<Layer>, Stop> {
    let enough = MAIN_KIND * model.total(|kind| kind.volume).min(model.room);
    let kinds = model
        .kinds
        .iter()
        .enumerate()
        .filter(|_| model.loaded.is_empty());
    let main =
        kinds.filter(|(_, kind)| kind.count > 0 && kind.volume * f64::from(kind.count) >= enough);
    let (floor, mut layers) = ([X, Y].map(|axis| model.hold.high[axis]), Vec::new());
    for (number, kind) in main.take(MAX_MAIN_KINDS) {
        for pose in kind.poses.iter().filter(|pose| pose.size[X] > pose.size[Y]) {
            let [length, width, height] = pose.size;
            let turned = kind
                .poses
                .iter()
                .find(|other| other.size == [width, length, height]);
            if let Some(&turned) = turned
                && let Some(mut spots) =
                    layer::fullest(floor, [length, width], &mut |_| poll(budget))?
            {
                spots.sort_unstable_by_key(|spot| spot.low);
                layers.push(Layer {
                    kind: number,
                    poses: [*pose, turned],
                    spots,
                });
            }
        }
    }
    Ok(layers)
}

impl Layer {
    /// A column of boxes on each spot, as far as the stock and the payload allow. `None` if they fill too few spots.
    pub(super) fn columns(&self, builder: &Builder, stock: &[u32]) -> Option<Vec<Placed>> {
        let Builder { model, catalog, .. } = builder;
        let boxes =
            f64::from(stock[self.kind]).min(model.payload / model.kinds[self.kind].mass) as usize;
        (2 * boxes > self.spots.len()).then_some(())?;
        let layers = (boxes / self.spots.len()).max(1) as i32;
        let tallest = |pose: &Pose| {
            let is_column = |&(block, _): &(&Block, u32)| {
                matches!(block.makeup, Makeup::Grid { kind, pose: own } if kind == self.kind && own == *pose)
                    && block.size[..Z] == pose.size[..Z]
                    && block.size[Z] / pose.size[Z] <= layers
            };
            let columns = catalog.blocks.iter().zip(0..).filter(is_column);
            columns
                .max_by_key(|(block, _)| block.size[Z])
                .map(|(block, number)| (number, block.size))
        };
        let blocks = [tallest(&self.poses[0])?, tallest(&self.poses[1])?];
        let column = |spot: &Spot| {
            let (block, size) = blocks[usize::from(spot.is_turned)];
            let room = Cuboid::at([spot.low[X], spot.low[Y], 0], size);
            Placed::new(catalog, block, &room, [false; 3], f64::INFINITY)
        };
        Some(self.spots.iter().take(boxes).map(column).collect())
    }
}
