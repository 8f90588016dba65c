//! Where the weight of a load lies.

use super::{Cuboid, X, Y, Z};

/// The centre of mass as shares of the `walls`. A load without mass has none.
pub fn centre_of_mass(
    bodies: impl Iterator<Item = (Cuboid, f64)>,
    walls: [i32; 3],
) -> Option<[f64; 3]> {
    let (mut total, mut moment) = (0.0, [0.0; 3]);
    for (cuboid, mass) in bodies {
        total += mass;
        moment = [X, Y, Z].map(|axis| moment[axis] + mass * cuboid.centre(axis));
    }
    (total > 0.0).then(|| [X, Y, Z].map(|axis| moment[axis] / total / f64::from(walls[axis])))
}
