//! The unknowns, and one linearised measurement of them.

use std::f64::consts::TAU;

use enclosure::Interval;
use nalgebra::Vector3;

use crate::{Pose, PoseBox};

/// Derivatives by x, y, yaw and z: the plane uses the first three.
pub(super) type Gradient = [f64; 4];

/// Predicted minus measured, for one number.
pub(super) struct Residual<'a> {
    /// Residuals of one stream share a noise scale.
    pub stream: usize,
    pub value: f64,
    /// The measurement's error bound, in the unit of `value`.
    pub bound: f64,
    /// The nodes that it depends on.
    pub terms: &'a [(usize, Gradient)],
}

/// A pose or a landmark.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub position: Vector3<f64>,
    pub yaw: f64,
    sin_cos: (f64, f64),
    pub enclosure: PoseBox,
}

impl Node {
    /// At the member of `enclosure` that is nearest the guess.
    pub fn new(enclosure: PoseBox, position: Vector3<f64>, yaw: f64) -> Self {
        let inside =
            |range: Interval, x: f64| if x.is_finite() { range.clamp(x) } else { range.mid() };
        let position = Vector3::from_fn(|axis, _| inside(enclosure.position[axis], position[axis]));
        let centre = enclosure.yaw.mid();
        let yaw = inside(enclosure.yaw, centre + wrap(yaw - centre));
        Self { position, yaw, sin_cos: yaw.sin_cos(), enclosure }
    }

    /// Moves by a change of x, y, yaw and perhaps z, and tells how far it went.
    pub fn shift(&mut self, change: &[f64]) -> f64 {
        // The linearisation says nothing about a larger turn.
        const MAX_TURN: f64 = 0.5;
        let stride = Vector3::new(change[0], change[1], change.get(3).copied().unwrap_or(0.0));
        let (before, turn) = (self.position, change[2].clamp(-MAX_TURN, MAX_TURN));
        *self = Self::new(self.enclosure, before + stride, self.yaw + turn);
        (self.position - before).norm()
    }

    pub fn pose(&self) -> Pose {
        Pose { position: self.position.into(), yaw: self.yaw }
    }

    /// From its level frame to the world's axes.
    #[inline]
    pub fn in_world(&self, vector: Vector3<f64>) -> Vector3<f64> {
        turned(vector, self.sin_cos)
    }

    /// From the world's axes to its level frame.
    #[inline]
    pub fn in_level(&self, vector: Vector3<f64>) -> Vector3<f64> {
        turned(vector, (-self.sin_cos.0, self.sin_cos.1))
    }

    /// For x, y, yaw and z: how far it is from the centre of a box, and the box's half-width.
    pub fn offsets_from(&self, place: &PoseBox) -> [(f64, f64); 4] {
        let along = |axis: usize| {
            (self.position[axis] - place.position[axis].mid(), radius(place.position[axis]))
        };
        let spread = if place.yaw.width() < TAU { radius(place.yaw) } else { f64::INFINITY };
        [along(0), along(1), (wrap(self.yaw - place.yaw.mid()), spread), along(2)]
    }
}

/// Turned about z by the angle with this sine and cosine.
#[inline]
pub(super) fn turned(vector: Vector3<f64>, (sin, cos): (f64, f64)) -> Vector3<f64> {
    Vector3::new(cos * vector.x - sin * vector.y, sin * vector.x + cos * vector.y, vector.z)
}

#[inline]
pub(super) fn gradient(by_position: Vector3<f64>, by_yaw: f64) -> Gradient {
    [by_position.x, by_position.y, by_yaw, by_position.z]
}

/// The gradient of one of x, y, yaw and z itself.
pub(super) fn unit(axis: usize) -> Gradient {
    std::array::from_fn(|other| f64::from(other == axis))
}

pub(super) fn radius(interval: Interval) -> f64 {
    interval.width() / 2.0
}

/// An angle in `[-π, π]`.
pub(crate) fn wrap(angle: f64) -> f64 {
    angle - TAU * (angle / TAU).round_ties_even()
}

/// At most `limit` of the items, evenly spread.
pub(super) fn sample<T>(items: &[T], limit: usize) -> impl Iterator<Item = (usize, &T)> {
    items.iter().enumerate().step_by(items.len().div_ceil(limit).max(1))
}
