//! An extended Kalman filter that turns the reckoned way into a place on the map.

use std::f64::consts::PI;

use enclosure::Interval;
use nalgebra::{Rotation2, SMatrix, SVector, Vector2};

use super::input::{Ranged, Sighted};
use super::noise;
use super::reckoner::Stride;
use super::truncation::truncated;
use crate::basics::PoseBox;
use crate::sensors::odometry::Odometer;

/// The states: x and y; what must be added to the reckoned yaw; the scale; the current along x and
/// y; and, without lock, what the velocity has gained forward and to the left.
const X: usize = 0;
const TURN: usize = 2;
const SCALE: usize = 3;
const CURRENT: usize = 4;
const GAIN: usize = 6;
const STATES: usize = 8;
/// A fix that may be false is left out beyond its error and so many standard deviations.
const GATE: f64 = 3.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Filter {
    mean: SVector<f64, STATES>,
    covariance: SMatrix<f64, STATES, STATES>,
}

impl Filter {
    /// From a bounded set, when the reckoned yaw is `yaw`.
    pub fn new(set: &PoseBox, yaw: f64, odometer: &Odometer, was_ever_locked: bool) -> Self {
        let unknown = odometer.unknown;
        let turn = match odometer.yaw {
            Some(_) => unknown.yaw_bias,
            None if set.yaw.width() < 2.0 * PI => set.yaw - yaw,
            None => Interval::symmetric(PI),
        };
        let gain =
            Interval::symmetric(if was_ever_locked { 0.0 } else { noise::top_speed(odometer) });
        let ([x, y, _], [east, north]) = (set.position.0, unknown.current);
        let ranges = [x, y, turn, unknown.scale, east, north, gain, gain];
        let covariance = SMatrix::from_diagonal(&ranges.map(noise::within).into());
        Self { mean: ranges.map(Interval::mid).into(), covariance }
    }

    pub fn position(&self) -> Vector2<f64> {
        self.pair(X)
    }

    pub fn turn(&self) -> f64 {
        self.mean[TURN]
    }

    /// Of x, y and the yaw.
    pub fn pose_covariance(&self) -> SMatrix<f64, 3, 3> {
        self.covariance.fixed_view::<3, 3>(X, X).into()
    }

    /// The velocity on the map for one that is reckoned at this yaw, and what that adds to its variance.
    pub fn velocity(&self, reckoned: Vector2<f64>, yaw: f64) -> (Vector2<f64>, f64) {
        let own = reckoned * self.mean[SCALE] + Rotation2::new(yaw) * self.pair(GAIN);
        let variance = |state: usize| self.covariance[(state, state)];
        let added = variance(SCALE) * reckoned.norm_squared() + variance(CURRENT) + variance(GAIN);
        (Rotation2::new(self.turn()) * own + self.pair(CURRENT), added)
    }

    pub fn advance(&mut self, stride: &Stride, odometer: &Odometer) {
        let Stride { seconds, yaw, has_lock, .. } = *stride;
        if has_lock && seconds > 0.0 {
            (GAIN..STATES).for_each(|state| self.reset(state, 0.0, 0.0));
        }
        let way = Rotation2::new(self.turn()) * stride.way.xy();
        let facing = Rotation2::new(yaw + self.turn()).into_inner() * seconds;
        let own = way * self.mean[SCALE] + facing * self.pair(GAIN);
        // Only the position changes, so only its two rows of the transition differ from the identity.
        let mut slope = SMatrix::<f64, 2, STATES>::zeros();
        slope.set_column(TURN, &Vector2::new(-own.y, own.x));
        slope.set_column(SCALE, &way);
        slope.fixed_columns_mut::<2>(CURRENT).fill_diagonal(seconds);
        slope.fixed_columns_mut::<2>(GAIN).copy_from(&facing);
        let moved = own + self.pair(CURRENT) * seconds;
        (self.mean[X], self.mean[X + 1]) = (self.mean[X] + moved.x, self.mean[X + 1] + moved.y);
        let rows = self.covariance.fixed_rows::<2>(X) + slope * self.covariance;
        self.covariance.fixed_rows_mut::<2>(X).copy_from(&rows);
        let columns = self.covariance.fixed_columns::<2>(X) + self.covariance * slope.transpose();
        self.covariance.fixed_columns_mut::<2>(X).copy_from(&columns);
        if seconds > 0.0 {
            let track = noise::track(odometer, way.norm() / seconds);
            let wander = if has_lock { 0.0 } else { noise::wander(odometer) };
            let added = [track, track, noise::heading(odometer), 0.0, 0.0, 0.0, wander, wander];
            (0..STATES).for_each(|state| self.covariance[(state, state)] += added[state] * seconds);
        }
    }

    /// `reach` is where the receiver is from the body's origin, along the reckoned axes.
    pub fn take_fix(&mut self, fix: &Sighted, reach: Vector2<f64>) {
        let seen = fix.position - Rotation2::new(self.turn()) * reach;
        let spread = self.covariance[(X, X)].max(self.covariance[(X + 1, X + 1)]).sqrt();
        if fix.may_be_false && (seen - self.position()).norm() > fix.error + GATE * spread {
            return;
        }
        // Even in a disc, each axis has a quarter of the radius squared as its variance.
        let error = fix.error.powi(2) / 4.0;
        for axis in 0..2 {
            let (mean, variance) = (self.mean[axis], self.covariance[(axis, axis)]);
            let share = if variance > 0.0 { variance / (variance + error) } else { 0.0 };
            self.condition(axis, mean + (seen[axis] - mean) * share, variance * (1.0 - share));
        }
    }

    /// `rise` is the mean and the variance of the sensor's height above the transponder.
    pub fn take_range(&mut self, ranged: &Ranged, reach: Vector2<f64>, rise: (f64, f64)) {
        let away = self.position() + Rotation2::new(self.turn()) * reach - ranged.target.xy();
        let (distance, [range_error, target_error]) = (away.norm().hypot(rise.0), ranged.errors);
        let mut slope = SVector::<f64, STATES>::zeros();
        slope.fixed_rows_mut::<2>(X).copy_from(&(away / distance));
        let (along, miss) = (self.covariance * slope, ranged.range - distance);
        let own = slope.dot(&along) + rise.1 * (rise.0 / distance).powi(2);
        let total = own + noise::even(range_error) + target_error.powi(2) / 4.0;
        // A ring is no line to a filter that is not sure which part of it is meant.
        let spread = (self.covariance[(X, X)] + self.covariance[(X + 1, X + 1)]).sqrt();
        let is_false =
            ranged.may_be_false && miss.abs() > range_error + target_error + GATE * own.sqrt();
        if GATE * spread < away.norm() && total > 0.0 && !is_false {
            self.mean += along * (miss / total);
            self.covariance -= along * along.transpose() / total;
        }
    }

    /// Cuts the law to a set, when the reckoned yaw is `yaw`.
    pub fn take_set(&mut self, set: &PoseBox, yaw: f64) {
        let turn = Some(set.yaw).filter(|all| all.width() < 2.0 * PI);
        let turn = turn.map_or(Interval::ENTIRE, |all| (all - yaw).turned_toward(self.turn()));
        let ranges = [(TURN, turn), (X, set.position[0]), (X + 1, set.position[1])];
        for (state, range) in ranges {
            let variance = self.covariance[(state, state)];
            match truncated(self.mean[state], variance, range) {
                Some((mean, left)) => self.condition(state, mean, left),
                None if range.is_bounded() => self.reset(state, range.mid(), noise::within(range)),
                None => self.reset(state, range.clamp(self.mean[state]), variance),
            }
        }
        // Each cut moves the other states a little.
        ranges
            .into_iter()
            .for_each(|(state, range)| self.mean[state] = range.clamp(self.mean[state]));
    }

    fn pair(&self, first: usize) -> Vector2<f64> {
        Vector2::new(self.mean[first], self.mean[first + 1])
    }

    /// Gives one state a narrower law. The others follow by their correlation with it.
    fn condition(&mut self, state: usize, mean: f64, variance: f64) {
        let before = self.covariance[(state, state)];
        if before > f64::MIN_POSITIVE {
            let gain = self.covariance.column(state) / before;
            self.mean += gain * (mean - self.mean[state]);
            self.covariance -= gain * gain.transpose() * (before - variance);
            self.covariance = (self.covariance + self.covariance.transpose()) / 2.0;
            let diagonal = self.covariance.diagonal().map(|variance| variance.max(0.0));
            self.covariance.set_diagonal(&diagonal);
        }
    }

    /// Gives one state a law that owes nothing to the past.
    fn reset(&mut self, state: usize, mean: f64, variance: f64) {
        self.covariance.row_mut(state).fill(0.0);
        self.covariance.column_mut(state).fill(0.0);
        (self.mean[state], self.covariance[(state, state)]) = (mean, variance);
    }
}
