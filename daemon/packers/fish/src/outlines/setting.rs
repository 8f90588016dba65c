//! What holds throughout one search: the grid's scale, the rules and the kind of product.

use common::geometry::{
    Bounds, Point, Ring, centroid, cross, distance, dot, minus, perimeter, signed_area, times,
};

use super::outline::{ends, simplified};
use super::tuning::{
    CELLS_A_SIZE, CELLS_A_THICKNESS, MOST_CELLS, MOST_CELLS_A_SIDE, SHAPE_CORNERS,
};

/// How many numbers describe the product and the rules.
pub(super) const TRAITS: usize = 8;

pub(super) struct Setting {
    /// The side of a grid cell in millimetres.
    pub(super) cell: f64,
    /// Of the fish seen, in cells.
    pub(super) mean_area: f32,
    pub(super) max_fish_overlap: f32,
    /// In radians, unless the fish may turn all the way round.
    pub(super) angle_range: Option<[f32; 2]>,
    /// For the network, each roughly from -1 to 1.
    pub(super) traits: [f32; TRAITS],
}

impl Setting {
    /// From at least one tidied outline, and the size of the largest floor.
    pub(super) fn new(
        seen: &[Ring],
        [length, width]: Point,
        max_fish_overlap: f64,
        angle_range: Option<[f64; 2]>,
    ) -> Self {
        let measures: Vec<_> = seen.iter().map(|ring| Measures::new(ring)).collect();
        let mean = |of: &dyn Fn(&Measures) -> f64| {
            measures.iter().map(of).sum::<f64>() / measures.len() as f64
        };
        let area = mean(&|fish| fish.area);
        let size = area.sqrt();
        let thickness = mean(&|fish| fish.thickness);
        let cell = (size / CELLS_A_SIZE)
            .min(size * thickness / CELLS_A_THICKNESS)
            .max((length * width / MOST_CELLS).sqrt())
            .max(length.max(width) / MOST_CELLS_A_SIDE);
        // A few fish say little about the spread of sizes, so one of a usual spread is counted in.
        let count = seen.len() as f64;
        let variance = mean(&|fish| (fish.area / area - 1.0) * (fish.area / area - 1.0));
        let spread = ((variance * count + 0.1) / count).sqrt();
        let angle_range = angle_range.filter(|[low, high]| high - low < 360.0);
        let traits = [
            size / cell / CELLS_A_SIZE - 1.0,
            (thickness - 0.4) * 8.0,
            mean(&|fish| fish.length) - 1.8,
            (mean(&|fish| fish.boxiness) - 0.65) * 5.0,
            mean(&|fish| fish.taper) * 10.0 - 0.8,
            (spread - 0.3) * 4.0,
            max_fish_overlap.min(0.1) * 20.0 - 1.0,
            angle_range.map_or(0.0, |[low, high]| (360.0 - (high - low)) / 180.0),
        ];
        Self {
            cell,
            mean_area: (area / (cell * cell)) as f32,
            max_fish_overlap: max_fish_overlap as f32,
            angle_range: angle_range.map(|range| range.map(|end| end.to_radians() as f32)),
            traits: traits.map(|number| number.clamp(-1.5, 1.5) as f32),
        }
    }
}

/// A fish's area, and proportions that do not depend on its size.
struct Measures {
    area: f64,
    /// Twice the area over the perimeter, and the length, both over the root of the area.
    thickness: f64,
    length: f64,
    /// The share that it fills of the box along its length.
    boxiness: f64,
    /// How far its centroid is from the middle, as a share of the length.
    taper: f64,
}

impl Measures {
    fn new(ring: &[Point]) -> Self {
        let (area, centre) = (signed_area(ring), centroid(ring));
        // A ragged edge would make the perimeter depend on the camera.
        let ring = simplified(ring, SHAPE_CORNERS, area.sqrt() / 100.0);
        let [head, tail] = ends(&ring).map(|end| ring[end]);
        let axis = times(minus(tail, head), 1.0 / distance(head, tail));
        let along_axis = |&point: &Point| {
            let arm = minus(point, centre);
            [dot(axis, arm), cross(axis, arm)]
        };
        let bounds = Bounds::around(ring.iter().map(along_axis));
        let [length, width] = bounds.size();
        Self {
            area,
            thickness: 2.0 * area.sqrt() / perimeter(&ring),
            length: length / area.sqrt(),
            boxiness: area / (length * width),
            taper: bounds.centre()[0].abs() / length,
        }
    }
}
