//! Points, boxes, turns and rings in the plane.

/// x and y.
pub type Point = [f64; 2];
/// A closed outline whose first corner is not repeated.
pub type Ring = Vec<Point>;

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
pub fn outward([a, b]: [Point; 2]) -> Point {
    times([b[1] - a[1], a[0] - b[0]], 1.0 / distance(b, a))
}

/// Twice the triangle's area: positive if the way from `a` over `b` to `c` bends left.
#[inline]
pub fn bend(a: Point, b: Point, c: Point) -> f64 {
    cross(minus(b, a), minus(c, a))
}

#[inline]
pub fn edges(ring: &[Point]) -> impl Iterator<Item = [Point; 2]> + '_ {
    let ends = ring.iter().skip(1).chain(ring.first());
    ring.iter().zip(ends).map(|(&start, &end)| [start, end])
}

/// Positive for a counter-clockwise ring.
#[inline]
pub fn signed_area(ring: &[Point]) -> f64 {
    edges(ring).map(|[a, b]| bend(ring[0], a, b)).sum::<f64>() / 2.0
}

/// Whether `point` is inside `ring`. On the ring itself the answer may be either.
#[inline]
pub fn encloses(ring: &[Point], point: Point) -> bool {
    let passes_on_the_right = |&[a, b]: &[Point; 2]| {
        (a[1] > point[1]) != (b[1] > point[1]) && (bend(a, b, point) > 0.0) == (b[1] > a[1])
    };
    edges(ring).filter(passes_on_the_right).count() % 2 == 1
}

/// The ring without repeated corners, and those within `noise` of the line through their neighbours.
pub fn without_idle_corners(points: impl Iterator<Item = Point>, noise: f64) -> Ring {
    let is_idle = |a, b, c| bend(a, b, c).abs() <= noise * distance(c, a);
    let mut ring = Ring::new();
    for point in points {
        while matches!(ring[..], [.., a, b] if is_idle(a, b, point)) {
            ring.pop();
        }
        if ring.last() != Some(&point) {
            ring.push(point);
        }
    }
    let mut rest = &ring[..];
    loop {
        rest = match *rest {
            [first, .., a, b] if is_idle(a, b, first) => &rest[..rest.len() - 1],
            [a, b, .., last] if is_idle(last, a, b) => &rest[1..],
            _ => return rest.to_vec(),
        };
    }
}

/// Moves each corner so that its edges move outwards by `margin`, or by less at a sharp one.
pub fn mitred(ring: &[Point], margin: f64) -> Ring {
    let normals: Vec<Point> = edges(ring).map(outward).collect();
    let moved = |(corner, [before, after]): (&Point, [Point; 2])| {
        let reach = margin / (1.0 + dot(before, after)).max(0.1);
        plus(*corner, times(plus(before, after), reach))
    };
    let corners = ring.iter().cycle().skip(1);
    corners.zip(edges(&normals)).map(moved).collect()
}

/// A box with sides along the axes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    pub low: Point,
    pub high: Point,
}

impl Bounds {
    #[inline]
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let (mut low, mut high) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        for [x, y] in points {
            low = [low[0].min(x), low[1].min(y)];
            high = [high[0].max(x), high[1].max(y)];
        }
        Self { low, high }
    }

    #[inline]
    pub fn size(&self) -> Point {
        minus(self.high, self.low)
    }

    #[inline]
    pub fn centre(&self) -> Point {
        times(plus(self.low, self.high), 0.5)
    }

    #[inline]
    pub fn moved(&self, by: Point) -> Self {
        Self {
            low: plus(self.low, by),
            high: plus(self.high, by),
        }
    }

    #[inline]
    pub fn grown(&self, margin: f64) -> Self {
        Self {
            low: minus(self.low, [margin; 2]),
            high: plus(self.high, [margin; 2]),
        }
    }

    /// The point of the box that is nearest to `point`.
    #[inline]
    pub fn nearest(&self, point: Point) -> Point {
        [0, 1].map(|axis| point[axis].max(self.low[axis]).min(self.high[axis]))
    }

    /// Whether the boxes are at most `gap` apart along both axes.
    #[inline]
    pub fn is_near(&self, other: &Self, gap: f64) -> bool {
        (self.low[0] <= other.high[0] + gap)
            & (other.low[0] <= self.high[0] + gap)
            & (self.low[1] <= other.high[1] + gap)
            & (other.low[1] <= self.high[1] + gap)
    }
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
