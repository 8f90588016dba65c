//! Measurements of the free space, sixteen at a time.

use super::Layer;
use crate::best::lanes::{Lanes, Simd};
use crate::best::vector::Vectors;

/// Probes see no further than this.
const HORIZON: f32 = 4.0;

impl Layer {
    /// How far rays go before they leave the free space, and the direction of the edge they meet.
    #[inline(always)]
    pub(in crate::best) fn cast<S: Simd>(
        &self,
        origin: Vectors<S>,
        ray: Vectors<S>,
    ) -> (Lanes<S>, Vectors<S>) {
        let simd = ray.x.simd();
        let (mut distance, mut met) = (Lanes::splat(simd, HORIZON), ray.left());
        for edge in &self.edges {
            let (offset, along) = (edge.from.splat(simd) - origin, edge.along.splat(simd));
            let (facing, across) = (ray.cross(along), offset.cross(ray));
            let reach = offset.cross(along) / facing;
            let hits = across.gt(0.0)
                & across.lt(facing * edge.length)
                & reach.gt(0.0)
                & reach.lt(distance);
            distance = hits.select(reach, distance);
            met = along.select(hits, met);
        }
        (distance, met)
    }

    /// By what factor the triangle with `arms` from `origin` grows before it meets the boundary.
    #[inline(always)]
    pub(in crate::best) fn room<S: Simd>(
        &self,
        origin: Vectors<S>,
        arms: [Vectors<S>; 2],
    ) -> Lanes<S> {
        let (simd, inverse) = (origin.x.simd(), arms[0].cross(arms[1]).recip());
        let duals = [-arms[1].left() * inverse, arms[0].left() * inverse];
        let mut room = Lanes::splat(simd, HORIZON);
        for edge in &self.edges {
            // In the frame of the arms, the triangle grown by s is x, y > 0 and x + y < s.
            let (from, to) = (edge.from.splat(simd) - origin, edge.to.splat(simd) - origin);
            let (x0, y0) = (from.dot(duals[0]), from.dot(duals[1]));
            let (x1, y1) = (to.dot(duals[0]), to.dot(duals[1]));
            let sweep = x0 * y1 - y0 * x1;
            let (on_x, on_y) = (sweep / (y1 - y0), sweep / (x0 - x1));
            room = room.min((x0.gt(0.0) & y0.gt(0.0)).select(x0 + y0, HORIZON));
            room = room.min(((y0 * y1).lt(0.0) & on_x.gt(0.0)).select(on_x, HORIZON));
            room = room.min(((x0 * x1).lt(0.0) & on_y.gt(0.0)).select(on_y, HORIZON));
        }
        room
    }
}
