//! What is declared of an explorer's odometry.

use enclosure::{Box3, Interval};

use crate::basics::{
    Constants, Dimension, Drift, ErrorBound, Frame, Motion, Mount, Stamp, is_size, require,
};

/// The bounds of an odometry stream. A reading without a bound is not used.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Odometer {
    /// Of the body velocities vx, vy and vz, in m/s. In the plane vz counts only under tilt, and its
    /// bound may be infinite: the robot then keeps its height, or has no vz.
    pub velocity: [ErrorBound; 3],
    /// Of the rate about the body's z axis, in rad/s. Without it only the compass gives heading.
    pub yaw_rate: Option<ErrorBound>,
    /// Of the compass.
    pub yaw: Option<ErrorBound>,
    /// Of the pitch reading. Without it, pitch is zero.
    pub pitch: Option<ErrorBound>,
    /// Of the roll reading. Without it, roll is zero.
    pub roll: Option<ErrorBound>,
    /// Of the depth sensor, as z.
    pub z: Option<ErrorBound>,
    /// Pitch and roll change no faster than this between readings, in rad/s.
    pub max_tilt_rate: f64,
    /// Rows further apart than this, in seconds, have lost a row between them.
    pub max_gap: Option<f64>,
    /// The length of the velocity where none is measured, at most, in m/s. Without it a gap or a
    /// loss of lock leaves the set unbounded.
    pub max_speed: Option<f64>,
    /// The attitude or the depth comes with stamps of its own, whose errors are not the row's.
    pub reads_apart: bool,
    /// Yaw changes no faster than this, in rad/s. It stands in for a gyro, and bridges gaps.
    pub max_yaw_rate: Option<f64>,
    /// Where the velocity sensor sits. The bounds of `velocity` are along its axes.
    pub mount: Mount,
    /// Where the depth sensor sits: x, y and z in the body frame, in metres.
    pub depth_offset: [f64; 3],
    /// Bounds the error of the dead-reckoned horizontal track. It needs a compass, and with it the
    /// bounds of vx and vy may be infinite.
    pub drift: Option<Drift>,
    /// Bounds the error of the integrated `yaw_rate`, whose own bound may then be infinite.
    pub yaw_drift: Option<Drift>,
    /// The other bounds hold once the readings are corrected by some constants within these.
    pub unknown: Constants,
}

impl Odometer {
    /// Whether pitch or roll has a bound. Otherwise the robot is level.
    pub fn tilts(&self) -> bool {
        self.pitch.or(self.roll).is_some()
    }

    /// Whether measured values of vz are used.
    pub fn uses_vz(&self, dimension: Dimension) -> bool {
        let (vz, drifts) = (self.velocity[2], self.drift.is_some());
        // A level robot's sensor may lean, by a mounting that comes with its rows.
        let may_matter = self.tilts() || vz != ErrorBound::default();
        dimension == Dimension::Three || (may_matter && (vz.abs.is_finite() || drifts))
    }

    /// Whether a row has been lost between two with these stamps.
    pub(super) fn is_gap(&self, from: Stamp, to: Stamp) -> bool {
        self.max_gap.is_some_and(|gap| to > from.plus(gap))
    }

    /// All that is known where odometry is missing: the speed limit, if one is declared.
    pub(super) fn bridge(&self, dimension: Dimension) -> Motion {
        let speed =
            self.max_speed.map_or(Interval::ENTIRE, |limit| Interval::symmetric(limit).widen_ulp());
        let tilt =
            [self.roll, self.pitch].map(|bound| bound.map_or(Interval::ZERO, |_| Interval::ENTIRE));
        let velocity = dimension.flatten(Box3([speed; 3]));
        Motion { frame: Frame::Any, ..Motion::level(velocity, self.yaw_rate_limit(), tilt) }
    }

    /// Holds the rate of yaw at all times.
    pub(super) fn yaw_rate_limit(&self) -> Interval {
        self.max_yaw_rate.map_or(Interval::ENTIRE, |limit| Interval::symmetric(limit).widen_ulp())
    }

    /// Whether the dead-reckoned track is followed, so that errors can cancel along it.
    pub(crate) fn has_strides(&self, clock_offset: f64) -> bool {
        // By a wandering clock, bounds per sample say little of a track laid along the stamps.
        let has_constants = self.unknown != Constants::default() && clock_offset == 0.0;
        self.yaw.is_some() && (self.drift.is_some() || has_constants)
    }

    /// Whether the bounds of a step say where each heading leads, and which heading follows.
    pub(super) fn ties_motion_to_heading(&self) -> bool {
        let turns =
            self.yaw_rate.is_some_and(|bound| bound.abs.is_finite()) || self.max_yaw_rate.is_some();
        turns && self.velocity[..2].iter().all(|bound| bound.abs.is_finite())
    }

    /// Whether yaw rests on its drift alone, and so may leap by the burst.
    pub(super) fn wobbles(&self) -> Option<Drift> {
        self.yaw_drift.filter(|_| self.yaw_rate.is_none_or(|bound| bound.abs == f64::INFINITY))
    }

    fn validate_drift(&self) -> Result<(), String> {
        let mut drifts = self.drift.into_iter().chain(self.yaw_drift);
        require(drifts.all(Drift::is_valid), "a term of drift is negative or not finite")?;
        require(self.yaw_drift.is_none_or(|yaw| yaw.per_metre == 0.0), "yaw drifts by time alone")?;
        let is_possible = |(_, range): (_, Interval)| range.is_bounded() && !range.is_empty();
        let constants = self.unknown.named().into_iter().all(is_possible);
        require(constants, "an unknown constant is empty or unbounded")?;
        require(self.unknown.scale.lo() > 0.0, "the scale must be positive")?;
        let needs_compass = self.drift.is_some() || self.unknown.yaw_bias != Interval::ZERO;
        require(self.yaw.is_some() || !needs_compass, "drift and yaw_bias need a compass")
    }

    pub(super) fn validate(&self, dimension: Dimension) -> Result<(), String> {
        let [vx, vy, vz] = self.velocity;
        let needed = |bound: ErrorBound, is_spared: bool| {
            Some(bound).filter(|bound| !is_spared || bound.abs != f64::INFINITY)
        };
        let drifts = self.drift.is_some();
        let rates = [
            needed(vx, drifts),
            needed(vy, drifts),
            needed(vz, dimension == Dimension::Two),
            self.yaw_rate.and_then(|bound| needed(bound, drifts || self.yaw_drift.is_some())),
        ];
        let mut bounds =
            rates.into_iter().chain([self.yaw, self.pitch, self.roll, self.z]).flatten();
        require(bounds.all(ErrorBound::is_valid), "an error bound is negative or not finite")?;
        self.validate_drift()?;
        let mut limits = self.max_gap.into_iter().chain(self.max_speed).chain(self.max_yaw_rate);
        let mut places =
            self.mount.offset.iter().chain(&self.mount.rotation).chain(&self.depth_offset);
        require(places.all(|x| x.is_finite()), "an offset is not finite")?;
        require(limits.all(is_size), "a limit is negative or not finite")?;
        require(self.max_tilt_rate >= 0.0, "max_tilt_rate must not be negative")
    }
}

impl Default for Odometer {
    fn default() -> Self {
        Self {
            velocity: [ErrorBound::default(); 3],
            yaw_rate: None,
            yaw: None,
            pitch: None,
            roll: None,
            z: None,
            max_tilt_rate: 1.0,
            max_gap: None,
            max_speed: None,
            reads_apart: false,
            max_yaw_rate: None,
            mount: Mount::default(),
            depth_offset: [0.0; 3],
            drift: None,
            yaw_drift: None,
            unknown: Constants::default(),
        }
    }
}
