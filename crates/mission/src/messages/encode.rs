//! From rows to the messages that the decoders read back, on the mission's topics and in its axes.

use estimator::{Detection, ElectricSample, OdometrySample, Recording, Signal, Stamp};
use serde::Serialize;

use super::attitude::{to_quaternion, variance_of};
use super::types::{self, FluidPressure, Header, Imu, Odometry, Stamped, Twist};
use super::{Message, MessageType, cdr};
use crate::{Mission, PressureSource, Source};

/// Makes the messages of a mission's streams. Explorers and beacons are given by their index.
#[derive(Clone, Copy, Debug)]
pub struct Encoder<'a>(pub &'a Mission);

/// A row of a recording: the stream's owner, and the row.
enum Row<'a> {
    Odometry(usize, &'a OdometrySample),
    Scan(usize, &'a [Detection]),
    OwnCurrent(usize, &'a ElectricSample),
    Beacon(usize, &'a ElectricSample),
}

impl<'a> Encoder<'a> {
    /// A whole recording in time order, encoded as it is consumed.
    pub fn recording(self, recording: &'a Recording) -> impl Iterator<Item = Message> + 'a {
        let mut rows = Vec::new();
        for (owner, log) in recording.explorers.iter().enumerate() {
            rows.extend(log.odometry.iter().map(|row| (row.stamp, Row::Odometry(owner, row))));
            let scans = log.detections.chunk_by(|a, b| a.stamp == b.stamp);
            rows.extend(scans.map(|scan| (scan[0].stamp, Row::Scan(owner, scan))));
            rows.extend(log.currents.iter().map(|row| (row.stamp, Row::OwnCurrent(owner, row))));
        }
        for (owner, samples) in recording.beacons.iter().enumerate() {
            rows.extend(samples.iter().map(|row| (row.stamp, Row::Beacon(owner, row))));
        }
        rows.sort_by_key(|row| row.0);
        rows.into_iter().flat_map(move |(_, row)| match row {
            Row::Odometry(explorer, row) => self.odometry(explorer, row),
            Row::Scan(explorer, scan) => Vec::from_iter(self.detections(explorer, scan)),
            Row::OwnCurrent(explorer, row) => Vec::from_iter(self.own_current(explorer, row)),
            Row::Beacon(beacon, row) => vec![self.beacon(beacon, row)],
        })
    }

    /// Each topic with the type that [`Self::recording`] gives it, even if it has no rows.
    pub fn topics(self, recording: &Recording) -> Vec<(&'a str, MessageType)> {
        let mut topics = Vec::new();
        let mut sensors: Vec<_> = self.0.beacons.iter().zip(&recording.beacons).collect();
        for (sources, log) in self.0.explorers.iter().zip(&recording.explorers) {
            let odometry = sources.odometry.topics().into_iter();
            topics.extend(odometry.map(|(input, topic)| (topic, input.types()[0])));
            topics.extend(sources.detections.iter().map(|s| (&*s.topic, MessageType::Detections)));
            sensors.extend(sources.current.iter().map(|source| (source, &log.currents)));
        }
        for (source, samples) in sensors {
            let is_bit = |sample: &ElectricSample| matches!(sample.signal, Signal::Detected(_));
            if samples.is_empty() || !samples.iter().all(is_bit) {
                topics.push((&source.topic, MessageType::Current));
            }
            if samples.iter().any(is_bit) {
                topics.push((&source.topic, MessageType::Detected));
            }
        }
        topics
    }

    /// A `nav_msgs/Odometry`, after an IMU and a pressure message if the mission has those topics.
    /// Its x and y are zero. A reading that the row lacks has an infinite variance.
    pub fn odometry(self, explorer: usize, row: &OdometrySample) -> Vec<Message> {
        let (name, from) =
            (&self.0.model.explorers[explorer].name, &self.0.explorers[explorer].odometry);
        let body_frame = format!("{name}/base_link");
        let mut messages = Vec::with_capacity(1);
        if let Some(source) = &from.imu {
            let body = imu(&source.axes.odometry(*row));
            messages.push(stamped(&source.topic, MessageType::Imu, row.stamp, &body_frame, body));
        }
        if let Some((sensor, z)) = from.pressure.as_ref().zip(row.z) {
            let (kind, body) = (MessageType::FluidPressure, pressure(sensor, z));
            messages.push(stamped(&sensor.topic, kind, row.stamp, &body_frame, body));
        }
        // Each change of axes is its own inverse.
        let body = odometry(&from.source.axes.odometry(*row), body_frame);
        let (topic, frame) = (&from.source.topic, format!("{name}/odom"));
        messages.push(stamped(topic, MessageType::Odometry, row.stamp, &frame, body));
        messages
    }

    /// Detections that share a stamp; `None` if there are none, or the explorer has no detector.
    pub fn detections(self, explorer: usize, scan: &[Detection]) -> Option<Message> {
        let source = self.0.explorers[explorer].detections.as_ref()?;
        let body = scan.iter().map(|seen| source.axes.detection(seen.clone())).map(|seen| {
            types::Detection {
                range: seen.range,
                bearing: seen.bearing.unwrap_or(0.0),
                elevation: seen.elevation.unwrap_or(0.0),
                has_bearing: seen.bearing.is_some(),
                has_elevation: seen.elevation.is_some(),
                target: seen.target.unwrap_or_default(),
            }
        });
        let body: Vec<_> = body.collect();
        Some(stamped(&source.topic, MessageType::Detections, scan.first()?.stamp, "", body))
    }

    /// An explorer's own current; `None` if the mission gives it no such stream.
    pub fn own_current(self, explorer: usize, sample: &ElectricSample) -> Option<Message> {
        self.0.explorers[explorer].current.as_ref().map(|source| current(source, sample))
    }

    /// A beacon's sample.
    pub fn beacon(self, beacon: usize, sample: &ElectricSample) -> Message {
        current(&self.0.beacons[beacon], sample)
    }
}

fn stamped(
    topic: &str,
    kind: MessageType,
    time: Stamp,
    frame: &str,
    body: impl Serialize,
) -> Message {
    let data = cdr::encode(&Stamped { header: Header::new(time, frame.to_owned()), body });
    Message { time, topic: topic.into(), type_name: kind.name().into(), data }
}

fn current(source: &Source, sample: &ElectricSample) -> Message {
    let (topic, stamp) = (&source.topic, sample.stamp);
    match sample.signal {
        Signal::Current(current) => stamped(topic, MessageType::Current, stamp, "", current),
        Signal::Detected(bit) => stamped(topic, MessageType::Detected, stamp, "", bit),
    }
}

fn odometry(row: &OdometrySample, child_frame_id: String) -> Odometry {
    let mut message = Odometry {
        child_frame_id,
        position: [0.0, 0.0, row.z.unwrap_or(0.0)],
        orientation: to_quaternion([row.roll, row.pitch, row.yaw]),
        twist: Twist { linear: row.velocity, angular: [0.0, 0.0, row.yaw_rate] },
        ..Odometry::default()
    };
    for (axis, reading) in [None, None, row.z, row.roll, row.pitch, row.yaw].into_iter().enumerate()
    {
        message.pose_covariance[axis][axis] = variance_of(reading);
    }
    message
}

fn imu(row: &OdometrySample) -> Imu {
    let attitude = [row.roll, row.pitch, row.yaw];
    let mut message = Imu { orientation: to_quaternion(attitude), ..Imu::default() };
    for (axis, angle) in attitude.into_iter().enumerate() {
        message.orientation_covariance[axis][axis] = variance_of(angle);
    }
    message.rates.iter_mut().for_each(|(_, covariance)| covariance[0][0] = -1.0);
    message
}

fn pressure(sensor: &PressureSource, z: f64) -> FluidPressure {
    let column = (sensor.surface_z - z) * sensor.density * sensor.gravity;
    FluidPressure { fluid_pressure: sensor.surface_pressure + column, variance: 0.0 }
}
