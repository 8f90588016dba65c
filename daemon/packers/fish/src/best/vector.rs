//! Plane vectors, singly or sixteen at a time.

use std::ops::{Add, Mul, Neg, Sub};

use super::lanes::{Lanes, Mask, Simd};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Vector<T = f32> {
    pub(super) x: T,
    pub(super) y: T,
}

pub(super) type Vectors<S> = Vector<Lanes<S>>;

/// Corners in counter-clockwise order.
pub(super) type Triangle = [Vector; 3];

#[inline(always)]
pub(super) fn vector<T>(x: T, y: T) -> Vector<T> {
    Vector { x, y }
}

impl<T> Vector<T>
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Neg<Output = T>,
{
    #[inline(always)]
    pub(super) fn dot(self, other: Self) -> T {
        self.x * other.x + self.y * other.y
    }

    /// Positive when `other` points to the left of `self`.
    #[inline(always)]
    pub(super) fn cross(self, other: Self) -> T {
        self.x * other.y - self.y * other.x
    }

    /// A quarter turn counter-clockwise.
    #[inline(always)]
    pub(super) fn left(self) -> Self {
        vector(-self.y, self.x)
    }

    /// Turned by the angle of the unit vector `heading`.
    #[inline(always)]
    pub(super) fn turned(self, heading: Self) -> Self {
        heading * self.x + heading.left() * self.y
    }

    /// In the frame whose x axis is the unit vector `heading`.
    #[inline(always)]
    pub(super) fn seen_along(self, heading: Self) -> Self {
        vector(heading.dot(self), heading.cross(self))
    }
}

impl Vector {
    #[inline(always)]
    pub(super) fn length(self) -> f32 {
        self.dot(self).sqrt()
    }

    #[inline(always)]
    pub(super) fn unit(self) -> Self {
        self * (1.0 / self.length().max(f32::MIN_POSITIVE))
    }

    #[inline(always)]
    pub(super) fn splat<S: Simd>(self, simd: S) -> Vectors<S> {
        vector(Lanes::splat(simd, self.x), Lanes::splat(simd, self.y))
    }
}

impl<S: Simd> Vectors<S> {
    /// `self` in the lanes of `mask`, and `other` in the rest.
    #[inline(always)]
    pub(super) fn select(self, mask: Mask<S>, other: Self) -> Self {
        vector(mask.select(self.x, other.x), mask.select(self.y, other.y))
    }

    #[inline(always)]
    pub(super) fn gather<T>(simd: S, items: &[T], pick: impl Fn(&T) -> Vector) -> Self {
        vector(
            Lanes::gather(simd, items, |item| pick(item).x),
            Lanes::gather(simd, items, |item| pick(item).y),
        )
    }

    #[inline(always)]
    pub(super) fn lane(&self, lane: usize) -> Vector {
        vector(self.x.numbers()[lane], self.y.numbers()[lane])
    }

    #[inline(always)]
    pub(super) fn unit(self) -> Self {
        self * self.dot(self).sqrt().max(f32::MIN_POSITIVE).recip()
    }
}

impl<T: Add<Output = T>> Add for Vector<T> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        vector(self.x + other.x, self.y + other.y)
    }
}

impl<T: Sub<Output = T>> Sub for Vector<T> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        vector(self.x - other.x, self.y - other.y)
    }
}

impl<T: Neg<Output = T>> Neg for Vector<T> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        vector(-self.x, -self.y)
    }
}

impl<T: Mul<F, Output = T>, F: Copy> Mul<F> for Vector<T> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: F) -> Self {
        vector(self.x * factor, self.y * factor)
    }
}
