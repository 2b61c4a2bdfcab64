//! What one message says.

use std::sync::Arc;

use estimator::navigation::Reading;
use estimator::sensors::odometry::OdometryRow;
use estimator::{Mount, Pose, Stamp};

use super::lock::{Field, Loss, WATER_MODE};
use super::parts::{Parts, REPLAYED, diagonal, types};
use super::poses::SensorPose;
use super::report::{Rates, Report, Setup, body_rate};
use super::watch::{FrameWatch, OrientationWatch};
use super::{Feed, Form, Gauge, Role, attitude};
use crate::axes::Axes;
use crate::ros::attitude::{Attitude, from_quaternion, is_measured, to_quaternion, turned};
use crate::ros::types::{Dvl, Twist, among};
use crate::ros::{Counts, Decoded, Mounting, Refusal, is_finite};

/// Reads the messages of one topic.
#[derive(Clone, Debug)]
pub(super) struct Reader {
    pub role: Role,
    pub feed: Feed,
    pub mounting: Mounting,
    pub frames: FrameWatch,
    orientations: OrientationWatch,
    rates: Rates,
    /// The pose of the latest message, in the axes of REP 103.
    pub reported_pose: Option<(Stamp, Pose)>,
    /// All that the latest message of attitude or depth said.
    pub reading: Option<Reading>,
    /// A `Dvl` was read in the axes of its definition, for want of any other word.
    assumes_frd: bool,
}

impl Reader {
    pub fn new(role: Role, feed: Feed, mounting: Mounting) -> Self {
        let (frames, orientations, rates) = Default::default();
        Self {
            role,
            feed,
            mounting,
            frames,
            orientations,
            rates,
            reported_pose: None,
            reading: None,
            assumes_frd: false,
        }
    }

    /// `None` is a message of another frame than the mission asks for.
    pub fn read(
        &mut self,
        type_name: &str,
        bytes: &[u8],
        setup: &Setup,
        counts: &mut Counts,
    ) -> Decoded<Option<Report>> {
        self.reading = None;
        let parts = Parts::decode(among(types(&setup.stream, self.role), type_name)?, bytes)?;
        let is_replayed = parts.header.frame_id == REPLAYED;
        if !is_replayed && !self.frames.admit(parts.ids(), self.feed.frame_id.as_deref()) {
            return Ok(None);
        }
        let frame = parts.sensor_frame().filter(|_| !setup.stream.is_of_0_1 && !is_replayed);
        let mount = frame.and_then(|frame| self.mounting.of(frame));
        let mut row = OdometryRow::between(parts.header.stamp());
        let mut reading = Reading::default();
        reading.row = OdometryRow::between(self.feed.source.shifted(row.stamp));
        match self.role {
            Role::Motion => return self.motion(&parts, mount, setup, counts).map(Some),
            Role::Attitude => {
                let mount = mount.as_deref().copied().or(self.feed.offset);
                let angles = self.angles(&parts, mount.as_ref(), setup, counts);
                attitude::put(&mut row, angles, &setup.odometer);
                [reading.row.roll, reading.row.pitch, reading.row.yaw] = angles;
                let turn = to_quaternion(mount.unwrap_or_default().rotation.map(Some));
                let axes = self.feed.source.axes;
                reading.rates = parts.gyro.map(|rates| turned(turn, axes.of_body(rates)));
            }
            Role::Depth => {
                row.z = self.depth(&parts, &setup.stream.gauge, counts)?;
                row.depth_mount = mount.filter(|mount| mount.offset != [0.0; 3]);
                (reading.row.z, reading.row.depth_mount) = (row.z, row.depth_mount.clone());
            }
        }
        self.reading = Some(reading);
        Ok(Some(row.into()))
    }

    pub fn findings(&self, setup: &Setup) -> Vec<String> {
        let is_attitude = self.role == Role::Attitude || setup.stream.attitude.is_none();
        let mut found = self.frames.findings();
        found.extend(self.orientations.finding(is_attitude, self.rates, setup));
        if self.role == Role::Attitude && !self.feed.source.axes.ned {
            found.extend(self.frames.names_ned());
        }
        found.extend(self.assumes_frd.then(|| {
            "neither the mission nor /tf_static gives the axes of the DVL, so they are read as \
             its message defines them, with y to the right and z down: write `body: frd`, or \
             `body: flu` if its driver has turned them"
                .to_owned()
        }));
        found
    }

    fn angles(
        &mut self,
        parts: &Parts,
        mount: Option<&Mount>,
        setup: &Setup,
        counts: &mut Counts,
    ) -> Attitude {
        let Some(quaternion) = parts.orientation else { return [None; 3] };
        let reading = (quaternion, [3, 4, 5].map(|axis| parts.variances[axis]));
        let rotation = mount.map_or([0.0; 3], |mount| mount.rotation);
        let angles = attitude::of_quaternion(
            reading,
            self.feed.source.axes,
            rotation,
            &setup.odometer,
            counts,
        );
        if angles[2].is_some() {
            let gyro =
                parts.gyro.map(|rates| rates[2]).or(parts.twist.map(|(twist, _)| twist.angular[2]));
            self.orientations.push(parts.header.stamp(), quaternion, gyro, setup);
        }
        angles
    }

    fn depth(&self, parts: &Parts, gauge: &Gauge, counts: &mut Counts) -> Decoded<Option<f64>> {
        let Some(pressure) = parts.pressure else {
            return Ok(parts.z(self.feed.source.axes, counts));
        };
        let z = gauge
            .z_of_pascals(pressure * gauge.unit)
            .ok_or(Refusal::Undeclared(Gauge::NO_DENSITY))?;
        if is_finite(z) { Ok(Some(z)) } else { Err(Refusal::NotFinite) }
    }

    fn motion(
        &mut self,
        parts: &Parts,
        mount: Option<Arc<Mount>>,
        setup: &Setup,
        counts: &mut Counts,
    ) -> Decoded<Report> {
        let (stream, odometer, axes) = (&setup.stream, &setup.odometer, self.feed.source.axes);
        let mut report = Report::from(OdometryRow::at(parts.header.stamp()));
        let is_replayed = parts.header.frame_id == REPLAYED;
        let has_velocity = parts.twist.is_some() || parts.dvl.is_some();
        let form = stream.form.unwrap_or(if has_velocity { Form::Velocities } else { Form::Poses });
        report.rates = if is_replayed { Rates::Own } else { setup.rates(form) };
        report.row.is_in_world =
            if is_replayed { parts.ids()[1] == REPLAYED } else { setup.in_world() };
        (report.row.mount, self.rates) = (mount, report.rates);
        match (&parts.dvl, parts.twist) {
            // Positions that have no yaw may still come with a gyro.
            (_, Some((twist, _))) if report.rates == Rates::BetweenPoses => {
                put_rate(&mut report, twist.angular, axes, setup);
            }
            (Some(dvl), _) => self.dvl(dvl, parts, &mut report, setup),
            (None, Some(twist)) => self.twist(twist, parts, &mut report, setup),
            (None, None) => report.has_no_gyro = true,
        }
        if report.has_no_gyro {
            report.row.yaw_rate = odometer.yaw_rate.map(|_| 0.0);
        }
        let lacks_rate = odometer.yaw_rate.is_some() && report.row.yaw_rate.is_none();
        if stream.is_of_0_1 && (report.row.velocity.is_none() || lacks_rate) {
            return Err(Refusal::NotFinite);
        }
        let Some(position) = parts.position else { return Ok(report) };
        // Beside a twist, the mission's `offset` is that of the twist alone.
        let is_sensors = report.row.mount.is_some() || report.rates == Rates::BetweenPoses;
        let sensor = setup.mount(&report.row);
        let gives_angles =
            stream.attitude.is_none() && (odometer.yaw.is_some() || odometer.tilts());
        let mut own = Counts::default();
        let angles = self.angles(parts, is_sensors.then_some(&sensor), setup, &mut own);
        counts.tilted += own.tilted;
        if gives_angles {
            counts.normalised += own.normalised;
            counts.reading_missing += own.reading_missing;
            attitude::put(&mut report.row, angles, odometer);
        }
        if setup.uses_z() && stream.depth.is_none() {
            report.row.z = parts.z(axes, counts);
            if is_sensors {
                setup.place_depth_at_sensor(&mut report.row);
            }
        }
        let mut position = axes.of_world(position);
        let stamp = self.feed.source.shifted(report.row.stamp);
        self.reported_pose = reported(position, parts, axes).map(|pose| (stamp, pose));
        // A source that has no z says nothing of vz, which then reads as zero.
        position[2] = if is_measured(parts.variances[2]) { position[2] } else { 0.0 };
        let is_placed = parts.variances[..2].iter().copied().all(is_measured);
        if report.rates == Rates::BetweenPoses {
            report.signs.lose_if(!is_placed, Loss::Variance);
        }
        // The body's track is not the twist's, if they sit apart.
        if is_placed && (is_sensors || sensor.offset == [0.0; 3]) {
            let pose = SensorPose::new(position, angles, &sensor, setup).in_frame(parts.ids());
            report.pose =
                Some(pose).filter(|pose| pose.position.into_iter().all(is_finite)).map(Box::new);
        }
        Ok(report)
    }

    fn twist(
        &mut self,
        (twist, variances): (Twist, [f64; 6]),
        parts: &Parts,
        report: &mut Report,
        setup: &Setup,
    ) {
        let axes = self.feed.source.axes;
        put_velocity(report, twist.linear, axes, setup);
        put_rate(report, twist.angular, axes, setup);
        let signs = &mut report.signs;
        signs.twist_variance(variances[0], twist.linear == [0.0; 3]);
        signs.note(Field::RateVariance, is_measured(variances[5]));
        // An axis that is never measured reads as zero.
        let others = [Field::SidewaysVariance, Field::UpwardVariance];
        for (axis, field) in (1..).zip(others).take(1 + usize::from(setup.uses_vz_of(&report.row)))
        {
            let is_alone = is_measured(variances[0]) && !is_measured(variances[axis]);
            signs.lose_if(is_alone && twist.linear[axis] != 0.0, Loss::Variance);
            signs.note(field, is_measured(variances[axis]));
        }
        if setup.stream.in_world.is_none() {
            self.frames.note_twist(parts.child.as_deref().unwrap_or(&parts.header.frame_id));
        }
    }

    fn dvl(&mut self, dvl: &Dvl, parts: &Parts, report: &mut Report, setup: &Setup) {
        let Feed { source, offset, .. } = &self.feed;
        let is_placed = match offset {
            Some(offset) => offset.rotation[..2] != [0.0; 2],
            None => report.row.mount.is_some() || self.is_at_body(parts),
        };
        let assumes_frd = !source.declares_body && !is_placed && !setup.in_world();
        self.assumes_frd |= assumes_frd;
        put_velocity(
            report,
            dvl.velocity,
            Axes { frd: source.axes.frd || assumes_frd, ..source.axes },
            setup,
        );
        report.has_no_gyro = true;
        let signs = &mut report.signs;
        signs.lose_if(dvl.velocity_mode == WATER_MODE, Loss::Water);
        diagonal(&dvl.velocity_covar)[..2]
            .iter()
            .for_each(|&variance| signs.dvl_variance(variance));
        let has_no_bottom = dvl.altitude < 0.0 || dvl.altitude.is_nan();
        signs.beams(dvl.num_good_beams.into(), has_no_bottom || dvl.velocity == [0.0; 3]);
        // By its definition this flag is only of the beams' own velocities, which some never
        // report. Others put the validity of the whole velocity in it.
        let has_beams = dvl.beam_velocity.iter().any(|&speed| speed != 0.0 && speed.is_finite());
        signs.lose_if(!dvl.beam_velocities_valid && has_beams && dvl.beam_ranges_valid, Loss::Flag);
        signs.note(Field::BeamFlag, dvl.beam_velocities_valid);
    }

    /// Whether a frame that has no mounting is known to be the body's own.
    fn is_at_body(&self, parts: &Parts) -> bool {
        parts.sensor_frame().is_some_and(|frame| !frame.is_empty()) && !self.mounting.lacks_frame()
    }
}

fn put_velocity(report: &mut Report, linear: [f64; 3], axes: Axes, setup: &Setup) {
    let [x, y, z] =
        if report.row.is_in_world { axes.of_world(linear) } else { axes.of_body(linear) };
    let velocity = [x, y, if setup.uses_vz_of(&report.row) { z } else { 0.0 }];
    report.row.velocity = Some(velocity).filter(|velocity| velocity.iter().all(|&v| is_finite(v)));
    report.signs.lose_if(report.row.velocity.is_none(), Loss::Blank);
}

fn put_rate(report: &mut Report, angular: [f64; 3], axes: Axes, setup: &Setup) {
    let mount = if report.row.is_in_world { Mount::default() } else { setup.mount(&report.row) };
    let rate = body_rate(axes.of_body(angular), &mount);
    report.row.yaw_rate = setup.odometer.yaw_rate.and(Some(rate)).filter(|&rate| is_finite(rate));
}

/// The robot's own pose in its odometry frame.
fn reported(position: [f64; 3], parts: &Parts, axes: Axes) -> Option<Pose> {
    let angles = from_quaternion(parts.orientation?, [0.0; 3], &mut Counts::default());
    position.into_iter().all(is_finite).then_some(Pose { position, yaw: axes.angles(angles)[2]? })
}
