//! The first answer: the parts' boxes in columns, the longest first, each in the first with room.

use common::geometry::Bounds;
use common::search::sort;

use super::model::{FIT, Kind, Model, Pose};
use super::orientation::Orientation;

struct Shelf {
    sheet: usize,
    x: f64,
    next_y: f64,
}

pub(super) fn pack(model: &Model) -> Vec<Pose> {
    let lying = |(index, kind)| (index, leanest_rotation(model, kind));
    let mut order: Vec<_> = model.kinds.iter().enumerate().map(lying).collect();
    sort::falling(&mut order, |(_, (_, bounds))| bounds.size()[0]);
    let sheet_length = model.sheet_length.unwrap_or(f64::INFINITY);
    let (mut poses, mut shelves, mut sheets) = (Vec::new(), Vec::<Shelf>::new(), Vec::<f64>::new());
    for (kind, (orientation, bounds)) in order {
        let [length, width] = bounds.size();
        // What had no room for one copy has none for the next.
        let (mut shelf, mut sheet) = (0, 0);
        for _ in 0..model.kinds[kind].count {
            let is_full = |used: f64, side: f64, room: f64| used + side * (1.0 - FIT) > room;
            shelf += (shelves[shelf..].iter())
                .take_while(|shelf| is_full(shelf.next_y, width, model.width))
                .count();
            if shelf == shelves.len() {
                sheet += (sheets[sheet..].iter())
                    .take_while(|&&used| is_full(used, length, sheet_length))
                    .count();
                sheets.resize(sheets.len().max(sheet + 1), 0.0);
                shelves.push(Shelf {
                    sheet,
                    x: sheets[sheet],
                    next_y: 0.0,
                });
                sheets[sheet] += length + model.spacing;
            }
            let shelf = &mut shelves[shelf];
            poses.push(model.pose(kind, orientation, [shelf.x, shelf.next_y], shelf.sheet));
            shelf.next_y += width + model.spacing;
        }
    }
    poses
}

/// The rotation at which columns of this part alone take the least length.
fn leanest_rotation(model: &Model, kind: &Kind) -> (Orientation, Bounds) {
    let cost = |orientation: &Orientation| {
        let size = kind.hull.bounds(*orientation).size();
        let [length, width] = size.map(|side| side + model.spacing);
        let in_a_column = ((model.width + model.spacing) / width + FIT).floor();
        length / in_a_column.max(1.0)
    };
    let orientations = kind.orientations.iter().copied();
    let orientation = orientations
        .min_by(|a, b| cost(a).total_cmp(&cost(b)))
        .unwrap_or(Orientation::AS_DRAWN);
    (orientation, kind.hull.bounds(orientation))
}
