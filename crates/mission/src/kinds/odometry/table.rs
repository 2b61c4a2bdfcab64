//! What one row of a file says.

use std::f64::consts::FRAC_PI_2;

use estimator::sensors::odometry::OdometryRow;
use estimator::{Mount, Stamp};

use super::columns::{Id, Sheet};
use super::layout::Readings;
use super::lock::{Field, Loss, Signs, WATER_MODE};
use super::poses::SensorPose;
use super::report::{Report, Setup};
use super::{Feed, Form, attitude};
use crate::Result;
use crate::ros::attitude::{Attitude, is_measured};
use crate::ros::{Counts, is_finite};
use crate::text::Row;

/// One row, read.
pub(super) struct Line {
    pub report: Report,
    /// Its yaw or heading, pitch, roll and turn, as they were written.
    pub angles: [Option<f64>; 4],
    /// Of a step. Until its length in time is known, the report's rates are its way and its turn.
    pub end: Option<Stamp>,
}

/// Reads the rows of one file.
pub(super) struct Reader<'a> {
    pub sheet: &'a Sheet,
    pub setup: &'a Setup,
    pub feed: &'a Feed,
    pub used: Readings,
    /// `None` for a file of attitude or depth.
    pub form: Option<Form>,
}

impl Reader<'_> {
    pub fn read(&self, row: &Row) -> Result<Line> {
        let (setup, stamp) = (self.setup, row.time(0)?);
        let first =
            if self.form.is_some() { OdometryRow::at(stamp) } else { OdometryRow::between(stamp) };
        let mut line = Line { report: first.into(), angles: [None; 4], end: None };
        let has_pose = self.form.is_some() && self.sheet.has_positions();
        let is_pose = self.form == Some(Form::Poses);
        let mut body = [None; 3];
        if self.used[..3].contains(&true) || has_pose {
            let read = self.attitude(row, &mut line.angles);
            // Poses that only serve to test the velocities cannot make the file unreadable.
            body = if is_pose || self.used[..3].contains(&true) {
                read?
            } else {
                read.unwrap_or(body)
            };
        }
        let readings = &mut line.report.row;
        attitude::put(readings, body, &setup.odometer);
        for (reading, used) in
            [&mut readings.yaw, &mut readings.pitch, &mut readings.roll].into_iter().zip(self.used)
        {
            *reading = reading.filter(|_| used);
        }
        readings.z = if self.used[3] { self.z(row)? } else { None };
        let Some(form) = self.form else { return Ok(line) };
        line.report.rates = setup.rates(form);
        if is_pose {
            setup.place_depth_at_sensor(&mut line.report.row);
            line.report.pose = self.pose(row, body)?.map(Box::new);
        } else if has_pose && setup.odometer.mount.offset == [0.0; 3] {
            line.report.pose = self.pose(row, body).unwrap_or(None).map(Box::new);
        }
        self.motion(row, form, &mut line)?;
        Ok(line)
    }

    /// The body's angles. Those beside velocities or steps are its own; a pose's are the sensor's.
    fn attitude(&self, row: &Row, written: &mut [Option<f64>; 4]) -> Result<Attitude> {
        let Self { sheet, setup, feed, .. } = *self;
        let (odometer, axes) = (&setup.odometer, feed.source.axes);
        let mount = match self.form {
            None => feed.offset,
            Some(Form::Poses) => Some(odometer.mount),
            Some(_) => setup
                .stream
                .attitude
                .as_ref()
                .filter(|side| side.source.file.is_none())
                .and_then(|side| side.offset),
        };
        let Mount { rotation, .. } = mount.unwrap_or_default();
        if !sheet.unlimited(row, Id::YawVariance)?.is_none_or(is_measured) {
            return Ok([None; 3]);
        }
        let mut angles = [None; 3];
        if sheet.has_quaternion() {
            let parts = [Id::Qx, Id::Qy, Id::Qz, Id::Qw].map(|id| sheet.optional(row, id));
            let [x, y, z, w] = parts.map(|part| part.map(|part| part.unwrap_or(f64::NAN)));
            let reading = ([x?, y?, z?, w?], [0.0; 3]);
            angles =
                attitude::of_quaternion(reading, axes, rotation, odometer, &mut Counts::default());
        }
        // An angle that has no bound is read only where another needs it.
        let is_needed = |angle: usize| {
            self.used[angle] || rotation != [0.0; 3] || (angle == 0 && sheet.has_positions())
        };
        let compass = if sheet.has(Id::Yaw) { Id::Yaw } else { Id::Heading };
        for (angle, id) in [compass, Id::Pitch, Id::Roll].into_iter().enumerate() {
            let is_tilt_of_pose = self.form == Some(Form::Poses) && setup.bounded()[angle];
            written[angle] =
                if is_needed(angle) || is_tilt_of_pose { sheet.optional(row, id)? } else { None };
        }
        let [roll, pitch, yaw] = axes.angles([written[2], written[1], written[0]]);
        let yaw =
            if compass == Id::Yaw { yaw } else { written[0].map(|heading| FRAC_PI_2 - heading) };
        let own = attitude::of_angles([roll, pitch, yaw], rotation, odometer);
        Ok([0, 1, 2].map(|angle| own[angle].or(angles[angle])))
    }

    fn z(&self, row: &Row) -> Result<Option<f64>> {
        let (sheet, gauge) = (self.sheet, &self.setup.stream.gauge);
        let pressure = sheet.place(Id::Pressure).filter(|_| gauge.density.is_some());
        Ok(match pressure {
            _ if sheet.has(Id::Z) => sheet
                .optional(row, Id::Z)?
                .map(|z| self.feed.source.axes.of_world([0.0, 0.0, z])[2]),
            Some(column) if !sheet.has(Id::Depth) => {
                let unit = if sheet.table.has_unit(column) { 1.0 } else { gauge.unit };
                row.optional(column)?.and_then(|pressure| gauge.z_of_pascals(pressure * unit))
            }
            _ => sheet.optional(row, Id::Depth)?.map(|depth| gauge.z_of_depth(depth)),
        })
    }

    fn position_columns(&self) -> [Id; 2] {
        if self.sheet.has(Id::X) && self.sheet.has(Id::Y) {
            [Id::X, Id::Y]
        } else {
            [Id::East, Id::North]
        }
    }

    fn pose(&self, row: &Row, body: Attitude) -> Result<Option<SensorPose>> {
        let Self { sheet, setup, .. } = *self;
        let ids = self.position_columns();
        let (Some(x), Some(y)) = (sheet.optional(row, ids[0])?, sheet.optional(row, ids[1])?)
        else {
            return Ok(None);
        };
        let [x, y, _] =
            if ids[0] == Id::X { self.feed.source.axes.of_world([x, y, 0.0]) } else { [x, y, 0.0] };
        // With no column for z, vz reads as zero.
        let has_z = setup.uses_vz() && sheet.has_any(&[Id::Z, Id::Depth]);
        let z = if has_z { self.z(row)? } else { Some(0.0) };
        let frames = [Id::Frame, Id::ChildFrame].map(|id| sheet.text(row, id));
        Ok(z.map(|z| {
            SensorPose::new([x, y, z], body, &setup.odometer.mount, setup).in_frame(frames)
        }))
    }

    fn motion(&self, row: &Row, form: Form, line: &mut Line) -> Result<()> {
        let Self { sheet, setup, .. } = *self;
        let (axes, report) = (self.feed.source.axes, &mut line.report);
        let (ids, turn) = match form {
            Form::Velocities if sheet.has_speed() => ([Id::Speed, Id::Vy, Id::Vz], Id::YawRate),
            Form::Velocities => ([Id::Vx, Id::Vy, Id::Vz], Id::YawRate),
            Form::Steps => ([Id::Dx, Id::Dy, Id::Dz], Id::Dyaw),
            Form::Poses => ([0, 1, 1].map(|axis| self.position_columns()[axis]), Id::YawRate),
        };
        let ids = &ids[..2 + usize::from(setup.uses_vz())];
        let cell = |id: Id| match sheet.place(id) {
            None => Ok(Some(0.0)),
            Some(column) if setup.stream.is_of_0_1 => row.number(column).map(Some),
            Some(_) => {
                sheet.unlimited(row, id).map(|value| value.filter(|&value| is_finite(value)))
            }
        };
        if form != Form::Poses {
            let mut velocity = Some([0.0; 3]);
            for (axis, &id) in ids.iter().enumerate() {
                velocity = velocity.zip(cell(id)?).map(|(mut velocity, value)| {
                    velocity[axis] = value;
                    velocity
                });
            }
            report.row.is_in_world = setup.in_world();
            report.row.velocity =
                velocity.map(|v| if setup.in_world() { axes.of_world(v) } else { axes.of_body(v) });
        }
        // A step's turn bends its way, whether it has a bound or not.
        if setup.odometer.yaw_rate.is_some() || form == Form::Steps {
            line.angles[3] = cell(turn)?;
            report.row.yaw_rate = line.angles[3].map(|rate| axes.of_body([0.0, 0.0, rate])[2]);
        }
        report.has_no_gyro = !sheet.has(turn);
        let is_empty = |id: Id| sheet.text(row, id).is_empty();
        let has_motion =
            if form == Form::Poses { report.pose.is_some() } else { report.row.velocity.is_some() };
        let lacks_rate = sheet.has(turn) && is_empty(turn);
        if !has_motion || lacks_rate {
            // Whatever else it holds, a row that has more numbers than its time is there for them.
            let is_blank = ids.iter().all(|&id| is_empty(id));
            let has_more = !is_blank || self.has_other_reading(row);
            report.is_sparse = !has_motion && is_blank && has_more;
            report.rate_is_sparse = lacks_rate && has_more;
            report.signs.lose_if(!has_motion && !report.is_sparse, Loss::Blank);
        }
        if let Some(column) =
            sheet.place(Id::TimeEnd).filter(|_| form == Form::Steps && !is_empty(Id::TimeEnd))
        {
            line.end = Some(row.time(column)?);
        }
        if !setup.stream.is_of_0_1 {
            let is_still = report.row.velocity == Some([0.0; 3]);
            self.signs(row, is_still, form, &mut report.signs)?;
        }
        Ok(())
    }

    fn has_other_reading(&self, row: &Row) -> bool {
        let sheet = self.sheet;
        let unused = Vec::from_iter(sheet.table.unused_headings());
        let mut cells = sheet.table.headings().iter().zip(row.cells());
        let is_number =
            |cell: &str| cell.replace(',', ".").parse::<f64>().is_ok_and(f64::is_finite);
        super::columns::ids(Id::YawRate..=Id::Dyaw).any(|id| is_number(sheet.text(row, id)))
            || cells.any(|(heading, cell)| unused.contains(&heading.as_str()) && is_number(cell))
    }

    fn signs(&self, row: &Row, is_still: bool, form: Form, signs: &mut Signs) -> Result<()> {
        let sheet = self.sheet;
        signs.lose_if(sheet.flag(row, Id::Valid)? == Some(false), Loss::Invalid);
        signs.lose_if(sheet.flag(row, Id::VelocityValid)? == Some(false), Loss::Flag);
        let mode = sheet.text(row, Id::Mode);
        let is_water =
            mode.parse() == Ok(f64::from(WATER_MODE)) || mode.to_lowercase().contains("water");
        signs.lose_if(is_water, Loss::Water);
        sheet.flag(row, Id::BeamFlag)?.inspect(|&flag| signs.note(Field::BeamFlag, flag));
        sheet.optional(row, Id::Beams)?.inspect(|&count| signs.beams(count, is_still));
        if form != Form::Poses {
            sheet.unlimited(row, Id::Variance)?.inspect(|&v| signs.twist_variance(v, is_still));
            sheet.unlimited(row, Id::DvlVariance)?.inspect(|&v| signs.dvl_variance(v));
        }
        Ok(())
    }
}
