//! Axis-aligned closed boxes: [`IntervalBox`] in any dimension, [`Box3`] for places.

use std::ops::{Add, Deref, DerefMut, Sub};

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::Interval;

/// A box with one interval per axis. It dereferences to the slice of its axes.
#[derive(Clone, Debug, PartialEq)]
pub struct IntervalBox(SmallVec<[Interval; 3]>);

/// A box in space: x, y, z. In the plane z is zero.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Box3(pub [Interval; 3]);

macro_rules! set_operations {
    ($Box:ident) => {
        impl $Box {
            /// Whether some axis is empty.
            #[inline]
            pub fn is_empty(&self) -> bool {
                self.iter().any(|axis| axis.is_empty())
            }

            /// Whether it is non-empty and finite on every axis.
            #[inline]
            pub fn is_bounded(&self) -> bool {
                self.iter().all(|axis| axis.is_bounded())
            }

            /// The longest side.
            #[inline]
            pub fn width(&self) -> f64 {
                self.iter().map(|axis| axis.width()).fold(0.0, f64::max)
            }

            /// Whether it holds the point.
            #[inline]
            pub fn contains(&self, point: &[f64]) -> bool {
                self.iter().zip(point).all(|(axis, &x)| axis.contains(x))
            }

            /// Whether it lies inside `other`.
            #[inline]
            pub fn is_subset(&self, other: &Self) -> bool {
                self.iter().zip(other.iter()).all(|(a, &b)| a.is_subset(b)) || self.is_empty()
            }

            /// Whether the two share a point; touching counts.
            #[inline]
            pub fn intersects(&self, other: &Self) -> bool {
                self.iter().zip(other.iter()).all(|(a, &b)| a.intersects(b))
            }

            /// The points in both.
            #[inline]
            pub fn intersect(&self, other: &Self) -> Self {
                self.zip_with(other, Interval::intersect)
            }

            /// The smallest box that holds both.
            #[inline]
            pub fn hull(&self, other: &Self) -> Self {
                match (self.is_empty(), other.is_empty()) {
                    (true, _) => other.clone(),
                    (_, true) => self.clone(),
                    _ => self.zip_with(other, Interval::hull),
                }
            }

            /// Grown by `radius` on every side.
            #[inline]
            pub fn inflate(&self, radius: f64) -> Self {
                self.zip_with(self, |axis, _| axis.inflate(radius))
            }

            /// The Euclidean distances from a point of this box to a point of `other`.
            #[inline]
            pub fn distance(&self, other: &Self) -> Interval {
                let squares = self.iter().zip(other.iter()).map(|(&a, &b)| (a - b).sqr());
                squares.fold(Interval::ZERO, Add::add).sqrt()
            }

            #[inline]
            fn zip_with(
                &self,
                other: &Self,
                combine: impl Fn(Interval, Interval) -> Interval,
            ) -> Self {
                let mut result = self.clone();
                result.iter_mut().zip(other.iter()).for_each(|(a, &b)| *a = combine(*a, b));
                result
            }
        }

        impl Deref for $Box {
            type Target = [Interval];
            #[inline]
            fn deref(&self) -> &[Interval] {
                &self.0
            }
        }

        impl DerefMut for $Box {
            #[inline]
            fn deref_mut(&mut self) -> &mut [Interval] {
                &mut self.0
            }
        }
    };
}
set_operations!(IntervalBox);
set_operations!(Box3);

impl IntervalBox {
    /// All of a space with `dimension` axes.
    pub fn entire(dimension: usize) -> Self {
        std::iter::repeat_n(Interval::ENTIRE, dimension).collect()
    }

    /// From `[low, high]` per axis.
    pub fn from_bounds(bounds: &[[f64; 2]]) -> Self {
        bounds.iter().copied().map(Interval::from).collect()
    }
}

impl FromIterator<Interval> for IntervalBox {
    fn from_iter<I: IntoIterator<Item = Interval>>(axes: I) -> Self {
        Self(axes.into_iter().collect())
    }
}

impl From<&[Interval]> for IntervalBox {
    fn from(axes: &[Interval]) -> Self {
        Self(SmallVec::from_slice(axes))
    }
}

impl Box3 {
    /// No point.
    pub const EMPTY: Self = Self([Interval::EMPTY; 3]);
    /// All of space.
    pub const ENTIRE: Self = Self([Interval::ENTIRE; 3]);

    /// Exactly one point.
    pub fn point(point: [f64; 3]) -> Self {
        Self(point.map(Interval::point))
    }

    /// A finite member near the centre.
    pub fn mid(&self) -> [f64; 3] {
        self.0.map(Interval::mid)
    }

    /// The distances of its points from the origin.
    #[inline]
    pub fn norm(&self) -> Interval {
        (self[0].sqr() + self[1].sqr() + self[2].sqr()).sqrt()
    }
}

impl Add for Box3 {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        self.zip_with(&other, Add::add)
    }
}

impl Sub for Box3 {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self.zip_with(&other, Sub::sub)
    }
}
