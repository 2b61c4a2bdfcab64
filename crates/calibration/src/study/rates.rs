//! The bounds per sample of odometry: its rates, its compass and its depth, and its limits.
//!
//! Another stream sees the mean error of a rate between two of its own measurements, along with
//! its own errors. What happens within a row is taken to be no more than the largest step between two.

use estimator::sensors::odometry::Constants;
use estimator::{Dimension, Pose};

use super::Study;
use super::constants::Fits;
use crate::line::{Axis, Line};
use crate::need::{Drift, Entry, Need, Size, bursts};
use crate::numbers::{Point, about, count, largest, wrap};
use crate::reckoning::Series;

/// Seconds for which heading usually rests on a gyro alone.
const GYRO_HORIZON: f64 = 30.0;
const FEWEST_POSES: usize = 30;

/// Radians or metres: a reading that is nearer to a reference than this is where that came from.
const SAME: f64 = 5e-5;

impl Study<'_> {
    /// Of vx, vy, vz or the yaw rate.
    fn bound_of_rate(&self, axis: usize) -> f64 {
        let odometer = &self.voyage.odometer;
        odometer
            .velocity
            .get(axis)
            .copied()
            .or(odometer.yaw_rate)
            .map_or(f64::INFINITY, |bound| bound.abs)
    }
    /// `seen` is the largest mean error between two measurements of another stream.
    fn of_rate(&self, axis: usize, seen: f64, (against, samples): (&str, usize)) -> Option<Entry> {
        let (name, step) =
            (["vx", "vy", "vz", "yaw_rate"][axis], self.voyage.reckoning.steps[axis]);
        let evidence = format!(
            "against {against}, it is off by up to {}, their errors included; from one row to the next it steps by up to {}",
            about(seen),
            about(step)
        );
        let key = self.key(&format!("odometry.error.{name}"));
        // A rate that never changes is not measured, and its steps say nothing of the motion.
        let is_measured = self.bound_of_rate(axis).is_finite() && step > 0.0;
        is_measured.then(|| {
            Entry::new(key, Need::Ceiling(seen + step), samples, evidence)
                .blind_to("a jolt between two rows")
        })
    }

    /// Only a reference at the rate of the rows sees a single one.
    pub(super) fn of_velocities(&self, Fits { likely, possible }: &Fits) -> Vec<Entry> {
        let (reckoning, poses) = (&self.voyage.reckoning, likely.strays.len());
        if !possible.is_empty() || (poses as f64) < 0.9 * reckoning.duration / reckoning.period {
            let why = "the sights are too far apart to show the error of one row";
            return Vec::from(
                ["vx", "vy"]
                    .map(|name| Entry::unshown(self.key(&format!("odometry.error.{name}")), why)),
            );
        }
        let pairs = likely.strays.windows(2).filter(|pair| pair[1].0.locked > pair[0].0.locked);
        let slopes = pairs.map(|pair| {
            ((pair[1].1 - pair[0].1).norm() + 2.0 * self.reference_error())
                / (pair[1].0.locked - pair[0].0.locked)
        });
        let (seen, against) = (largest(slopes), count(poses, "reference pose"));
        (0..2).filter_map(|axis| self.of_rate(axis, seen, (&against, poses))).collect()
    }

    pub(super) fn of_line(&self, line: &Line) -> Vec<Entry> {
        let ((likely, possible), samples) = (line.errors(), line.readings());
        let on_a_line = |errors: &[(f64, f64)]| {
            Vec::from_iter(errors.iter().map(|it| (Point::new(it.0, 0.0), it.1)))
        };
        let (integral, integrals) = (
            on_a_line(&likely.integral),
            Vec::from_iter(possible.iter().map(|it| on_a_line(&it.integral))),
        );

        let size = Size::of(likely.reading, possible.iter().map(|errors| errors.reading));
        let (name, noun, other, unit, axis) = match line.axis {
            Axis::Yaw => ("yaw", "compass reading", "the gyro", "rad", 3),
            Axis::Depth => ("z", "depth", "the vertical speed", "m", 2),
        };
        let readings = count(samples, noun);
        let evidence = format!(
            "{readings} against {other}; the largest error is {} {unit}",
            about(size.likely)
        );
        let has_bias = self.voyage.odometer.unknown.yaw_bias != Constants::default().yaw_bias;
        let floor =
            Need::Floor { least: line.least_error(self.bound_of_rate(axis)), likely: size.likely };
        let (need, blind_to) = match line.axis {
            Axis::Yaw if has_bias => {
                (Need::Size(size), "a velocity sensor that is turned against the compass")
            }
            Axis::Yaw => (floor, "an error that all readings have in common"),
            Axis::Depth => {
                (floor, "an error that all depths have in common, as of tide or density")
            }
        };
        let key = self.key(&format!("odometry.error.{name}"));
        let mut entries = vec![Entry::new(key, need, samples, evidence).blind_to(blind_to)];
        entries.extend(self.of_rate(axis, line.fastest_miss(), (&readings, samples)));
        if line.axis == Axis::Yaw && self.voyage.odometer.yaw_drift.is_some() {
            let possible = Vec::from_iter(integrals.iter().map(|errors| bursts(errors)));
            let within_a_row = self.voyage.reckoning.steps[3] * self.voyage.reckoning.period;
            let need =
                Drift::of(("per_second", GYRO_HORIZON), bursts(&integral), &possible, within_a_row);
            let evidence = format!("the integrated gyro against {readings}");
            entries.push(Entry::new(
                self.key("odometry.drift.yaw"),
                Need::Drift(Box::new(need)),
                samples,
                evidence,
            ));
        }
        entries
    }

    /// A bias that the file did not declare changes what the compass's bound means.
    pub(super) fn of_turned_sensor(&self, bias: f64) -> Option<Entry> {
        let odometer = &self.voyage.odometer;
        let is_new = self.is_shown[1] && odometer.unknown.yaw_bias == Constants::default().yaw_bias;
        let (bound, bias) = (odometer.yaw.filter(|_| is_new)?, bias.abs());
        let evidence = format!(
            "the track is turned by {} rad, which is added to the declared bound",
            about(bias)
        );
        let need = Need::Size(Size { likely: bound.abs, upper: bound.abs + bias, rel: bound.rel });
        let entry = Entry::new(self.key("odometry.error.yaw"), need, self.witnesses().1, evidence);
        Some(entry.blind_to("whether the compass or the velocity sensor is the one that is turned"))
    }

    /// The compass and the depth against a reference that has them, and the gyro's drift.
    pub(super) fn of_reference(&self, bias: f64) -> Vec<Entry> {
        let (voyage, reckoning) = (self.voyage, &self.voyage.reckoning);
        let known = |value: fn(&Pose) -> f64| {
            let all = voyage.dive.reference(voyage.explorer).iter();
            let all = all.map(|(stamp, pose)| (reckoning.time(*stamp), value(pose)));
            let mut known = Vec::from_iter(
                all.filter(|it| (0.0..=reckoning.duration).contains(&it.0) && !it.1.is_nan()),
            );
            known.sort_by(|a, b| a.0.total_cmp(&b.0));
            Some(known).filter(|known| known.len() >= FEWEST_POSES).map(Series)
        };
        let entry = |name: &str, unit: &str, errors: Vec<f64>, more: f64| {
            let (samples, most) = (errors.len(), largest(errors));
            let evidence = format!(
                "{} against the reference; the largest error is {} {unit}",
                count(samples, "reading"),
                about(most)
            );
            let need = Need::Size(Size::of(most, []).plus(more));
            (samples >= FEWEST_POSES && most > SAME).then(|| {
                Entry::new(self.key(&format!("odometry.error.{name}")), need, samples, evidence)
            })
        };
        let mut entries = Vec::new();
        if let Some(yaw) = known(|pose| pose.yaw).map(|yaw| Series::of_angles(yaw.0)) {
            let errors = yaw.against(&reckoning.yaw).map(|error| wrap(error - bias));
            entries.extend(
                entry("yaw", "rad", errors.collect(), 0.0).filter(|_| voyage.has_compass()),
            );
            if voyage.odometer.yaw_drift.is_some() {
                let sums = yaw.0.iter().map(|&(time, yaw)| (yaw, reckoning.at(time)));
                let errors = Vec::from_iter(
                    sums.map(|(yaw, sums)| (Point::new(yaw - sums.turn, 0.0), sums.turning)),
                );
                let need = Drift::of(
                    ("per_second", GYRO_HORIZON),
                    bursts(&errors),
                    &[],
                    reckoning.steps[3] * reckoning.period,
                );
                let evidence = format!(
                    "the integrated gyro against {}",
                    count(errors.len(), "reference pose")
                );
                entries.push(Entry::new(
                    self.key("odometry.drift.yaw"),
                    Need::Drift(Box::new(need)),
                    errors.len(),
                    evidence,
                ));
            }
        }
        if let (Some(z), Dimension::Three) =
            (known(|pose| pose.position[2]), voyage.dive.model.world.dimension)
        {
            entries.extend(entry(
                "z",
                "m",
                z.against(&reckoning.z).collect(),
                self.reference_error(),
            ));
        }
        entries
    }

    pub(super) fn of_limits(&self) -> Vec<Entry> {
        let (odometer, reckoning) = (&self.voyage.odometer, &self.voyage.reckoning);
        let mut entries = Vec::new();
        if odometer.max_speed.is_some() {
            let rows =
                self.voyage.dive.rows(self.voyage.explorer).iter().filter_map(|row| row.velocity);
            let speeds = Vec::from_iter(rows.map(|[x, y, z]| x.hypot(y).hypot(z)));
            // A spike of the sensor is no speed of the robot.
            let (samples, speed) = (speeds.len(), crate::numbers::quantile(speeds, 0.99));
            let evidence = format!("with lock, the robot reaches {} m/s", about(speed));
            let entry = Entry::new(
                self.key("odometry.max_speed"),
                Need::Floor { least: 0.9 * speed, likely: speed },
                samples,
                evidence,
            );
            entries.push(entry.blind_to("its speed without lock"));
        }
        if let (Some(_), Some(bound)) = (odometer.max_yaw_rate, odometer.yaw) {
            let (rate, samples) = (reckoning.yaw.fastest(bound.abs), reckoning.yaw.0.len());
            let evidence = match rate > 0.0 {
                true => format!("the compass proves a turn at {} rad/s", about(rate)),
                false => {
                    "from one reading to the next, the compass turns within its bound".to_owned()
                }
            };
            let entry = Entry::new(
                self.key("odometry.max_yaw_rate"),
                Need::Floor { least: rate, likely: rate },
                samples,
                evidence,
            );
            entries.push(entry.blind_to("a faster turn between two readings"));
        }
        entries
    }
}
