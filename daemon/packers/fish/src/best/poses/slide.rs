//! Lays each side of a fish flush on each edge of the free space, and slides it to contact.

use crate::best::lanes::{LANES, Lanes, Mask, Simd, vectorised};
use crate::best::setting::Setting;
use crate::best::shape::{Place, Shape, Side};
use crate::best::space::{Border, Edge, Layer, Pocket};
use crate::best::tuning::{CONTACT_GAP, LEAST_EDGE, SAME_SLOT};
use crate::best::vector::{Vector, Vectors, vector};

/// A side of the fish on an edge. A position on it is that of the side's start.
struct Rail<'a> {
    edge: &'a Edge,
    side: &'a Side,
    /// Whether nothing stops the fish at the start and at the end of the edge.
    open: [bool; 2],
}

/// The positions on sixteen rails that one edge rules out.
struct Blocked<S: Simd> {
    from: Lanes<S>,
    to: Lanes<S>,
}

/// A position on the rail in one lane.
type Stop = (usize, f32);

/// The places that touch nothing, and those that would if the fish were `squeeze` smaller all round.
pub(super) fn along_edges(
    setting: &Setting,
    layer: &Layer,
    shape: &Shape,
    squeeze: f32,
) -> (Vec<Place>, Vec<Place>) {
    let (mut free, mut tight) = (Vec::with_capacity(128), Vec::with_capacity(64));
    let mut stops = Vec::with_capacity(128);
    // A thin fish must keep a core to slide.
    let squeeze = squeeze
        .min(shape.sides[2].length / 4.0)
        .min(shape.sides[2].apex.y / 4.0);
    for rails in rails(setting, layer, shape).chunks(LANES) {
        stops.clear();
        let [exact, _] = [0.0, squeeze].map(|squeeze| {
            vectorised!(simd => find_stops(simd, layer, rails, squeeze, &mut stops));
            stops.len()
        });
        for (index, &(lane, position)) in stops.iter().enumerate() {
            let (places, near) = if index < exact {
                (&mut free, LEAST_EDGE / 4.0)
            } else {
                (&mut tight, SAME_SLOT)
            };
            let repeats =
                |&(other, earlier): &Stop| (other == lane) & ((earlier - position).abs() < near);
            let earlier = stops[..index].iter();
            if !earlier.fold(false, |seen, stop| seen | repeats(stop)) {
                places.push(rails[lane].place(position));
            }
        }
    }
    (free, tight)
}

fn rails<'a>(setting: &Setting, layer: &'a Layer, shape: &'a Shape) -> Vec<Rail<'a>> {
    let mut rails = Vec::with_capacity(3 * layer.edges.len());
    let open = |before: &Edge, after: &Edge| {
        before.along.cross(after.along) < 0.0
            || before.border == Border::Neck
            || after.border == Border::Neck
    };
    let is_roomy = |pocket: &&Pocket| pocket.area < 0.0 || pocket.area > 0.9 * shape.area;
    for pocket in layer.pockets.iter().filter(is_roomy) {
        let following = layer.long_edges(pocket).cycle().skip(1);
        for ([before, edge], after) in layer.corners(pocket).zip(following) {
            let reached = |side: &&Side| {
                let heading = side.heading.turned(edge.along);
                setting.gripper.is_none_or(|own| own.reaches(heading))
            };
            if edge.border != Border::Neck {
                let open = [open(before, edge), open(edge, after)];
                let sides = shape.sides.iter().filter(reached);
                rails.extend(sides.map(|side| Rail { edge, side, open }));
            }
        }
    }
    rails
}

impl Rail<'_> {
    fn place(&self, position: f32) -> Place {
        let offset: Vector = self.side.centroid + vector(position, CONTACT_GAP);
        Place {
            centre: self.edge.from + offset.turned(self.edge.along),
            heading: self.side.heading.turned(self.edge.along),
            overlap: 0.0,
        }
    }
}

/// Appends the ends of each free stretch of `rails`, and the positions level with an open end.
#[inline(always)]
fn find_stops<S: Simd>(
    simd: S,
    layer: &Layer,
    rails: &[Rail],
    squeeze: f32,
    stops: &mut Vec<Stop>,
) {
    let side = Lanes::gather(simd, rails, |rail| rail.side.length);
    let length = Lanes::gather(simd, rails, |rail| rail.edge.length);
    let span = [-side + LEAST_EDGE, length - LEAST_EDGE];
    let blocked = &block(simd, layer, rails, squeeze, span);
    for stretch in blocked {
        for position in [stretch.from - CONTACT_GAP, stretch.to + CONTACT_GAP] {
            let on_rail = position.gt(span[0]) & position.lt(span[1]);
            keep_free(position, on_rail, rails.len(), blocked, stops);
        }
    }
    if squeeze == 0.0 {
        for (end, position) in [(0, Lanes::splat(simd, 0.0)), (1, length - side)] {
            let open = Lanes::gather(simd, rails, |rail| f32::from(rail.open[end]));
            keep_free(position, open.gt(0.0), rails.len(), blocked, stops);
        }
    }
}

/// Finds the stretch of each rail on which each edge would cut the fish.
#[inline(always)]
fn block<S: Simd>(
    simd: S,
    layer: &Layer,
    rails: &[Rail],
    squeeze: f32,
    span: [Lanes<S>; 2],
) -> Vec<Blocked<S>> {
    let origin = Vectors::gather(simd, rails, |rail| rail.edge.from);
    let along = Vectors::gather(simd, rails, |rail| rail.edge.along);
    let apex = Vectors::gather(simd, rails, |rail| rail.side.apex);
    let side = Lanes::gather(simd, rails, |rail| rail.side.length);
    // At height y the fish spans from `near + y * rise` to `far - y * fall`.
    let (rise, fall) = (apex.x / apex.y, (side - apex.x) / apex.y);
    let near = (rise * rise + 1.0).sqrt() * squeeze;
    let far = side - (fall * fall + 1.0).sqrt() * squeeze;
    let bottom = Lanes::splat(simd, squeeze + CONTACT_GAP);
    let top = (far - near) / (rise + fall) + 2.0 * CONTACT_GAP;
    let mut blocked = Vec::with_capacity(layer.edges.len());
    let is_solid = |edge: &&Edge| edge.border != Border::Neck;
    for edge in layer.edges.iter().filter(is_solid) {
        let from = (edge.from.splat(simd) - origin).seen_along(along);
        let to = (edge.to.splat(simd) - origin).seen_along(along);
        let slope = ((to.x - from.x) / (to.y - from.y)).max(-1e6).min(1e6);
        let (y0, y1) = (from.y.max(bottom).min(top), to.y.max(bottom).min(top));
        // An edge of no length has a slope that is not a number.
        let slope = slope.gt(-2e6).select(slope, 0.0);
        let (x0, x1) = (from.x + (y0 - from.y) * slope, to.x + (y1 - to.y) * slope);
        let first = (x0 + y0 * fall).min(x1 + y1 * fall) - far;
        let last = (x0 - y0 * rise).max(x1 - y1 * rise) - near;
        let cuts = from.y.max(to.y).gt(bottom)
            & from.y.min(to.y).lt(top)
            & last.gt(span[0])
            & first.lt(span[1]);
        if cuts.any() {
            blocked.push(Blocked {
                from: cuts.select(first, f32::MAX),
                to: cuts.select(last, f32::MIN),
            });
        }
    }
    blocked
}

#[inline(always)]
fn keep_free<S: Simd>(
    position: Lanes<S>,
    wanted: Mask<S>,
    lanes: usize,
    blocked: &[Blocked<S>],
    stops: &mut Vec<Stop>,
) {
    if !wanted.any() {
        return;
    }
    let mut depth = Lanes::splat(position.simd(), -1.0);
    for stretch in blocked {
        depth = depth.max((position - stretch.from).min(stretch.to - position));
    }
    for lane in (wanted & depth.lt(0.0)).lanes(lanes) {
        stops.push((lane, position.numbers()[lane]));
    }
}
