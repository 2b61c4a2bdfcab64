//! Dead reckoning from raw readings, each of which holds until the next.

use nalgebra::{Rotation3, Vector2, Vector3};

use super::input::{Rates, Sensed};
use crate::basics::{ErrorBound, Pose, Stamp, wrap};
use crate::sensors::odometry::Odometer;

/// With a gyro, the angles follow their readings within about this many seconds.
const ANGLES_FOLLOW: f64 = 0.3;
/// Without one, the rates follow the change of the angles within about this many.
const RATES_FOLLOW: f64 = 0.2;
/// A rate of turn that is older than this many seconds, or a few of its intervals, is not used.
const RATE_HOLDS: f64 = 0.5;
const INTERVALS_HELD: f64 = 3.0;

/// A value that is renewed now and then.
#[derive(Clone, Copy, Debug, Default)]
struct Renewed {
    at: Option<Stamp>,
    interval: Option<f64>,
}

impl Renewed {
    /// Returns the seconds since the last time.
    fn renew(&mut self, now: Stamp) -> Option<f64> {
        let seconds = self.at.replace(now).map(|then| now.seconds_since(then));
        self.interval = seconds.filter(|&seconds| seconds > 0.0).or(self.interval);
        seconds
    }

    fn holds(&self, now: Stamp, least: f64) -> bool {
        let longest = self.interval.map_or(f64::INFINITY, |usual| INTERVALS_HELD * usual);
        self.at.is_some_and(|then| now.seconds_since(then) <= longest.max(least))
    }
}

/// The way that was reckoned over some time, along the compass's axes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stride {
    pub seconds: f64,
    pub way: Vector3<f64>,
    pub yaw: f64,
    pub has_lock: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Reckoner {
    pub stamp: Stamp,
    /// Roll, pitch and yaw. The yaw is the compass's, or else counts from zero.
    pub angles: [f64; 3],
    /// In the odom frame, which begins at the body and never jumps to a first reading.
    pub odom: Pose,
    /// About the body's axes.
    pub spin: Vector3<f64>,
    /// Of the velocity sensor, along the body's axes or the world's. It outlasts the lock.
    velocity: Vector3<f64>,
    is_in_world: bool,
    lever: Vector3<f64>,
    had_lock: bool,
    pub was_ever_locked: bool,
    pub has_heading: bool,
    rows: Renewed,
    gyro: Renewed,
    turns: Renewed,
    readings: [Renewed; 3],
}

impl Reckoner {
    pub fn new(stamp: Stamp) -> Self {
        let (rows, gyro, turns, readings, odom, angles) = Default::default();
        let [spin, velocity, lever] = [Vector3::zeros(); 3];
        let [is_in_world, had_lock, was_ever_locked, has_heading] = [false; 4];
        Self {
            stamp,
            angles,
            odom,
            spin,
            velocity,
            is_in_world,
            lever,
            had_lock,
            was_ever_locked,
            has_heading,
            rows,
            gyro,
            turns,
            readings,
        }
    }

    pub fn attitude(&self) -> Rotation3<f64> {
        Rotation3::from_euler_angles(self.angles[0], self.angles[1], self.angles[2])
    }

    pub fn has_lock(&self) -> bool {
        self.had_lock && self.rows.holds(self.stamp, 0.0)
    }

    /// Of the body's origin, along the body's axes.
    pub fn body_velocity(&self) -> Vector3<f64> {
        let own = if self.is_in_world { self.attitude().inverse() } else { Rotation3::identity() };
        own * self.velocity - self.spin.cross(&self.lever)
    }

    /// Moves on to a time, and takes what was sensed then.
    pub fn advance(&mut self, to: Stamp, sensed: Option<&Sensed>, odometer: &Odometer) -> Stride {
        let (seconds, before, yaw) =
            (to.seconds_since(self.stamp), self.attitude(), self.angles[2]);
        let (has_lock, had_heading) = (self.has_lock(), self.has_heading);
        let spin = self.measured_spin();
        if let Some(spin) = spin.filter(|_| seconds > 0.0) {
            self.angles = (before * Rotation3::new(spin * seconds)).euler_angles().into();
        }
        let by_rate = wrap(self.angles[2] - yaw);
        self.stamp = to;
        sensed.inspect(|sensed| self.take_angles(sensed, odometer));
        // The first reading of a compass tells the heading, and is no turn.
        let turn =
            if had_heading == self.has_heading { wrap(self.angles[2] - yaw) } else { by_rate };
        let after = self.attitude();
        let before = Rotation3::new(Vector3::z() * (self.angles[2] - yaw - turn)) * before;
        let middle = Rotation3::from_euler_angles(0.0, 0.0, -turn / 2.0) * after;
        let held = if self.is_in_world { self.velocity } else { middle * self.velocity };
        let way = held * seconds - (after * self.lever - before * self.lever);
        self.odom.yaw += turn;
        let in_odom = Rotation3::new(Vector3::z() * (self.odom.yaw - self.angles[2])) * way;
        self.odom.position = (Vector3::from(self.odom.position) + in_odom).into();
        if let Some(sensed) = sensed {
            self.take_rates(sensed.gyro, sensed.rates);
        }
        Stride { seconds, way, yaw: self.angles[2] - turn / 2.0, has_lock }
    }

    /// Where a point of the body is from its origin, seen from above, along the compass's axes.
    pub fn reach(&self, lever: Vector3<f64>) -> Vector2<f64> {
        (self.attitude() * lever).xy()
    }

    fn measured_spin(&self) -> Option<Vector3<f64>> {
        let holds = |one: &Renewed| one.holds(self.stamp, RATE_HOLDS);
        (holds(&self.gyro) || holds(&self.turns)).then_some(self.spin)
    }

    fn take_angles(&mut self, sensed: &Sensed, odometer: &Odometer) {
        let has_gyro = self.gyro.holds(self.stamp, RATE_HOLDS);
        let has_turns = self.turns.holds(self.stamp, RATE_HOLDS);
        let bounds = [odometer.roll, odometer.pitch, odometer.yaw];
        let mut rates = self.angle_rates();
        for axis in 0..3 {
            let Some(reading) = sensed.angles[axis] else { continue };
            let (seconds, off) =
                (self.readings[axis].renew(self.stamp), wrap(self.angles[axis] - reading));
            let kept = seconds.filter(|_| has_gyro).map_or(0.0, |s| (-s / ANGLES_FOLLOW).exp());
            // A gyro may smooth a reading, but not overrule it: some drivers leave theirs at zero.
            let ErrorBound { abs, .. } = bounds[axis].unwrap_or_default();
            self.angles[axis] = wrap(reading + (off * kept).clamp(-abs, abs));
            if let Some(seconds) = seconds.filter(|&s| s > 0.0 && !(axis == 2 && has_turns)) {
                let was_turned = if has_turns { rates[axis] } else { 0.0 };
                let share = 1.0 - (-seconds / RATES_FOLLOW).exp();
                rates[axis] += (was_turned - off / seconds - rates[axis]) * share;
            }
        }
        self.has_heading |= sensed.angles[2].is_some();
        if !has_gyro && sensed.angles != [None; 3] {
            let [(sr, cr), (sp, cp)] = [0, 1].map(|axis| self.angles[axis].sin_cos());
            let [roll, pitch, yaw] = rates;
            self.spin =
                [roll - yaw * sp, pitch * cr + yaw * sr * cp, yaw * cr * cp - pitch * sr].into();
        }
    }

    /// The rates of roll, pitch and yaw that the spin makes.
    fn angle_rates(&self) -> [f64; 3] {
        let [(sr, cr), (sp, cp)] = [0, 1].map(|axis| self.angles[axis].sin_cos());
        let yaw = (self.spin.y * sr + self.spin.z * cr) / cp.abs().max(0.01).copysign(cp);
        [self.spin.x + yaw * sp, self.spin.y * cr - self.spin.z * sr, yaw]
    }

    fn take_rates(&mut self, gyro: Option<Vector3<f64>>, rates: Option<Rates>) {
        if let Some(gyro) = gyro {
            self.gyro.renew(self.stamp);
            // Its first reading must not hold for ever, as a first row's may.
            self.gyro.interval.get_or_insert(0.0);
            self.spin = gyro;
        }
        let Some(rates) = rates else { return };
        self.rows.renew(self.stamp);
        self.had_lock = rates.velocity.is_some();
        if let Some(velocity) = rates.velocity {
            (self.velocity, self.is_in_world) = (velocity, rates.is_in_world);
            (self.lever, self.was_ever_locked) = (rates.lever, true);
        }
        match rates.yaw_rate.filter(|_| !self.gyro.holds(self.stamp, RATE_HOLDS)) {
            Some(rate) => {
                self.turns.renew(self.stamp);
                self.spin.z = rate;
            }
            None => self.turns = Renewed::default(),
        }
    }
}
