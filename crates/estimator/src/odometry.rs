//! Odometry integration: from rows of body velocities and readings to bounded steps.

use enclosure::{Box3, Interval};

use crate::frames::levelled;
use crate::motion::Motion;
use crate::{Dimension, ErrorBound, OdometryModel, OdometrySample, Rejection, Stamp, Step};

/// One explorer's odometry stage.
///
/// ```
/// use estimator::{Dimension, ErrorBound, OdometryIntegrator, OdometryModel, OdometrySample, Stamp};
///
/// let model = OdometryModel { velocity: [ErrorBound::absolute(0.02); 3], ..Default::default() };
/// let mut integrator = OdometryIntegrator::new(model, Dimension::Two);
/// integrator.push(&OdometrySample { velocity: [1.0, 0.0, 0.0], ..Default::default() })?;
/// let step = integrator.push(&OdometrySample { stamp: Stamp::from_seconds(0.1), ..Default::default() })?;
/// assert!(step.velocity.contains(&[0.99, 0.01, 0.0]));
/// # Ok::<(), estimator::Rejection>(())
/// ```
#[derive(Clone, Debug)]
pub struct OdometryIntegrator {
    model: OdometryModel,
    dimension: Dimension,
    previous: Option<Row>,
}

/// A row with its bounds applied.
#[derive(Clone, Copy, Debug)]
struct Row {
    stamp: Stamp,
    velocity: Box3,
    yaw_rate: Interval,
    tilt: [Interval; 2],
}

fn reading(bound: Option<ErrorBound>, measured: Option<f64>) -> Interval {
    bound.zip(measured).map_or(Interval::ENTIRE, |(bound, measured)| bound.enclose(measured))
}

impl OdometryIntegrator {
    /// Before the first row.
    pub fn new(model: OdometryModel, dimension: Dimension) -> Self {
        Self { model, dimension, previous: None }
    }

    /// The step that ends at this row. Rows come in time order.
    pub fn push(&mut self, sample: &OdometrySample) -> Result<Step, Rejection> {
        let readings = [sample.yaw, sample.pitch, sample.roll, sample.z].into_iter().flatten();
        if !readings.chain(sample.velocity).chain([sample.yaw_rate]).all(f64::is_finite) {
            return Err(Rejection::Invalid("an odometry value is not a finite number"));
        }
        let mut row = self.enclose(sample);
        let before = self.previous.unwrap_or(row);
        if row.stamp < before.stamp {
            return Err(Rejection::Invalid("the odometry row is older than the one before it"));
        }
        let tilt = self.tilt_between(&before, &mut row);
        let is_gap = self.model.max_gap.is_some_and(|gap| row.stamp > before.stamp.plus(gap));
        let Motion { velocity, yaw_rate, .. } = if is_gap {
            Motion::bridge(&self.model, self.dimension)
        } else {
            let velocity = self.dimension.flatten(levelled(before.velocity, tilt));
            Motion { velocity, yaw_rate: self.rate_of_yaw(before.yaw_rate, tilt), tilt }
        };
        if row.stamp == before.stamp {
            // Either of two rows that share a time may be the one that holds from here on.
            row.velocity = row.velocity.hull(&before.velocity);
            row.yaw_rate = row.yaw_rate.hull(before.yaw_rate);
        }
        let first = self.previous.replace(row).is_none();
        let z = if self.dimension == Dimension::Three {
            reading(self.model.z, sample.z)
        } else {
            Interval::ENTIRE
        };
        let yaw = reading(self.model.yaw, sample.yaw);
        Ok(Step { from: before.stamp, to: row.stamp, first, velocity, yaw_rate, tilt, yaw, z })
    }

    fn enclose(&self, sample: &OdometrySample) -> Row {
        let tilt = |bound: Option<ErrorBound>, measured| {
            bound.map_or(Interval::ZERO, |_| reading(bound, measured))
        };
        Row {
            stamp: sample.stamp,
            velocity: Box3(std::array::from_fn(|axis| {
                self.model.velocity[axis].enclose(sample.velocity[axis])
            })),
            yaw_rate: reading(self.model.yaw_rate, Some(sample.yaw_rate)),
            tilt: [tilt(self.model.roll, sample.roll), tilt(self.model.pitch, sample.pitch)],
        }
    }

    /// Roll and pitch at every instant between two rows; fills in a reading that `row` lacks.
    fn tilt_between(&self, before: &Row, row: &mut Row) -> [Interval; 2] {
        let change =
            row.stamp.since(before.stamp) * Interval::NON_NEGATIVE.intersect(self.tilt_rate());
        std::array::from_fn(|axis| {
            let (start, end) = (before.tilt[axis], row.tilt[axis]);
            if [self.model.roll, self.model.pitch][axis].is_none() {
                Interval::ZERO
            } else if !end.is_bounded() {
                row.tilt[axis] = start.inflate(change.hi());
                row.tilt[axis]
            } else if !start.is_bounded() {
                end.inflate(change.hi())
            } else {
                // An excursion has to get there and back within the step.
                let end = end.turned_toward(start.mid());
                ((start + end).inflate(change.hi()) * 0.5).hull(start).hull(end)
            }
        })
    }

    fn tilt_rate(&self) -> Interval {
        Interval::symmetric(self.model.max_tilt_rate).widen_ulp()
    }

    /// A gyro about the body's z axis reads `yaw' cos(pitch) cos(roll) - pitch' sin(roll)`.
    fn rate_of_yaw(&self, body_rate: Interval, [roll, pitch]: [Interval; 2]) -> Interval {
        if [roll, pitch] == [Interval::ZERO; 2] {
            return body_rate;
        }
        let pitch_rate = if self.model.pitch.is_some() { self.tilt_rate() } else { Interval::ZERO };
        let uprightness = pitch.cos() * roll.cos();
        if uprightness.contains(0.0) {
            return Interval::ENTIRE;
        }
        (body_rate + pitch_rate * roll.sin()) / uprightness
    }
}
