//! The filter's variances, which the mission does not give: they are made from its bounds.
//!
//! An error is taken to be even within its bound, and to last for a while before it is drawn anew.

use enclosure::Interval;

use crate::basics::{Drift, ErrorBound};
use crate::sensors::odometry::Odometer;

/// How long an error lasts, in seconds: that of one sample, and that which `drift` bounds.
const SAMPLE_LASTS: f64 = 2.0;
const DRIFT_LASTS: f64 = 60.0;
/// The top speed in m/s, and the top rate of turn in rad/s, of a mission that declares none.
const USUAL_SPEED: f64 = 2.0;
const USUAL_TURN: f64 = 0.5;
/// Unmeasured, a velocity wanders by this share of the top speed in a second.
const WANDER: f64 = 0.05;

/// The variance of what is even within this much of its middle.
pub(super) fn even(bound: f64) -> f64 {
    bound * bound / 3.0
}

pub(super) fn within(range: Interval) -> f64 {
    even(range.width() / 2.0)
}

fn at(bound: ErrorBound, value: f64) -> f64 {
    bound.abs + bound.rel * value.abs()
}

fn of_drift(drift: Drift, speed: f64) -> f64 {
    even(drift.burst) / DRIFT_LASTS + even(drift.per_second + drift.per_metre * speed) * DRIFT_LASTS
}

pub(super) fn top_speed(odometer: &Odometer) -> f64 {
    odometer.max_speed.unwrap_or(USUAL_SPEED)
}

/// Of a measured velocity along one axis.
pub(super) fn velocity(odometer: &Odometer, axis: usize, speed: f64) -> f64 {
    let drifted = odometer.drift.filter(|_| axis < 2).map(|it| of_drift(it, speed) / SAMPLE_LASTS);
    let bound = Some(at(odometer.velocity[axis], speed)).filter(|bound| bound.is_finite());
    bound.map(even).or(drifted).unwrap_or_else(|| even(top_speed(odometer)))
}

/// Of a measured rate of turn.
pub(super) fn rate(odometer: &Odometer) -> f64 {
    let bound = odometer.yaw_rate.map(|bound| bound.abs).filter(|bound| bound.is_finite());
    even(bound.unwrap_or(WANDER * odometer.max_yaw_rate.unwrap_or(USUAL_TURN)))
}

/// What a second adds to the variance of x and of y.
pub(super) fn track(odometer: &Odometer, speed: f64) -> f64 {
    let by_samples = || {
        let compass = odometer.yaw.map_or(0.0, |bound| even(bound.abs * speed));
        (velocity(odometer, 0, speed).max(velocity(odometer, 1, speed)) + compass) * SAMPLE_LASTS
    };
    odometer.drift.map_or_else(by_samples, |drift| of_drift(drift, speed))
}

/// What a second adds to the variance of z.
pub(super) fn height(odometer: &Odometer, speed: f64, has_lock: bool) -> f64 {
    SAMPLE_LASTS * if has_lock { velocity(odometer, 2, speed) } else { even(top_speed(odometer)) }
}

/// What a second adds to the variance of the yaw.
pub(super) fn heading(odometer: &Odometer) -> f64 {
    match (odometer.yaw, odometer.yaw_drift) {
        (Some(_), _) => 0.0,
        (None, Some(drift)) => of_drift(drift, 0.0),
        (None, None) => rate(odometer) * SAMPLE_LASTS,
    }
}

/// What a second without lock adds to the variance of the velocity.
pub(super) fn wander(odometer: &Odometer) -> f64 {
    (WANDER * top_speed(odometer)).powi(2)
}
