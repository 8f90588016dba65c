//! Points, edges and turns in the plane.

/// x and y.
pub type Point = [f64; 2];
/// From its first point to its second.
pub type Edge = [Point; 2];

/// The sum.
#[inline]
pub fn plus(a: Point, b: Point) -> Point {
    [a[0] + b[0], a[1] + b[1]]
}

/// The vector from `b` to `a`.
#[inline]
pub fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

/// `a` scaled by `factor`.
#[inline]
pub fn times(a: Point, factor: f64) -> Point {
    [a[0] * factor, a[1] * factor]
}

/// The scalar product.
#[inline]
pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// Positive when `b` points to the left of `a`.
#[inline]
pub fn cross(a: Point, b: Point) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

#[inline]
pub fn distance(a: Point, b: Point) -> f64 {
    norm(minus(a, b))
}

#[inline]
pub fn norm(a: Point) -> f64 {
    dot(a, a).sqrt()
}

/// The unit normal on the right of an edge, which is away from the material.
#[inline]
pub fn outward([a, b]: Edge) -> Point {
    times([b[1] - a[1], a[0] - b[0]], 1.0 / distance(b, a))
}

/// Twice the triangle's area: positive if the way from `a` over `b` to `c` bends left.
#[inline]
pub fn bend(a: Point, b: Point, c: Point) -> f64 {
    cross(minus(b, a), minus(c, a))
}

/// The point at `share` of the way along an edge.
#[inline]
pub fn along([a, b]: Edge, share: f64) -> Point {
    plus(a, times(minus(b, a), share))
}

/// The share of the way along an edge at which it is nearest to `point`.
#[inline]
pub fn nearest_share([a, b]: Edge, point: Point) -> f64 {
    let way = minus(b, a);
    (dot(minus(point, a), way) / dot(way, way).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

#[inline]
pub fn distance_to_edge(point: Point, edge: Edge) -> f64 {
    distance(point, along(edge, nearest_share(edge, point)))
}

/// A rotation about the origin, exact for right angles.
#[derive(Debug, Clone, Copy)]
pub struct Turn {
    pub sin: f64,
    pub cos: f64,
}

impl Turn {
    #[inline]
    pub fn new(degrees: f64) -> Self {
        let (sin, cos) = libm::sincos(degrees.to_radians());
        let is_right = degrees % 90.0 == 0.0;
        let [sin, cos] = [sin, cos].map(|value| if is_right { value.round() } else { value });
        Self { sin, cos }
    }

    #[inline]
    pub fn apply(self, [x, y]: Point) -> Point {
        [x * self.cos - y * self.sin, x * self.sin + y * self.cos]
    }
}
