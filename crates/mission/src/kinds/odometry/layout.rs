//! What the columns of a file give, and which of them the mission cannot do without.

use std::f64::consts::PI;

use super::columns::{Id, Sheet, name};
use super::report::Setup;
use super::{Feed, Form, Gauge, Role};
use crate::stream::checks::{SUSPECT_ANGLE, SUSPECT_TURN_RATE, unbounded, warn_of_degrees};
use crate::text::quoted;
use crate::{Result, Warning};

/// Which readings are taken from a file: yaw, pitch, roll and z.
pub(super) type Readings = [bool; 4];
pub(super) const READINGS: [Id; 4] = [Id::Yaw, Id::Pitch, Id::Roll, Id::Z];

impl Setup {
    pub(super) fn bounded(&self) -> Readings {
        let odometer = &self.odometer;
        [odometer.yaw.is_some(), odometer.pitch.is_some(), odometer.roll.is_some(), self.uses_z()]
    }

    /// Whether a column of this name would be read beside velocities.
    pub(super) fn needs(&self, id: Id) -> bool {
        match id {
            Id::Vx | Id::Vy | Id::Vz | Id::YawRate | Id::Yaw | Id::Pitch | Id::Roll => true,
            Id::Heading => self.odometer.yaw.is_some(),
            Id::Z | Id::Depth => self.uses_z(),
            Id::Pressure => self.stream.gauge.density.is_some(),
            _ if (Id::Qx..=Id::YawVariance).contains(&id) => self.bounded()[..3].contains(&true),
            _ => id >= Id::Valid,
        }
    }
}

impl Sheet {
    /// The readings that it has columns for.
    pub fn readings(&self) -> Readings {
        let angle = |ids| self.has_quaternion() || self.has_any(ids);
        let z = self.has_any(&[Id::Z, Id::Depth, Id::Pressure]);
        [angle(&[Id::Yaw, Id::Heading]), angle(&[Id::Pitch]), angle(&[Id::Roll]), z]
    }

    pub fn has_positions(&self) -> bool {
        [[Id::X, Id::Y], [Id::East, Id::North]].iter().any(|ids| ids.iter().all(|&id| self.has(id)))
    }

    /// Whether its velocity is a speed along the heading.
    pub fn has_speed(&self) -> bool {
        self.has(Id::Speed) && !self.has_any(&[Id::Vx, Id::Vy])
    }

    fn warn(&self, warnings: &mut Vec<Warning>, cause: impl std::fmt::Display) {
        warnings.push(self.table.error(cause).to_string());
    }

    /// What the file gives of the motion, if the mission can take that.
    pub fn form(&self, setup: &Setup, warnings: &mut Vec<Warning>) -> Result<Form> {
        let has_steps = self.has_any(&[Id::Dx, Id::Dy]);
        let has_velocities = self.has_any(&[Id::Vx, Id::Vy, Id::Speed]);
        let form = match setup.stream.form {
            Some(form) => form,
            None if setup.stream.is_of_0_1 || self.has_any(&[Id::Vx, Id::Vy]) => Form::Velocities,
            None if has_steps => Form::Steps,
            None if self.has_positions() => Form::Poses,
            None if has_velocities || self.lookalike(Id::Vx).is_some() => Form::Velocities,
            None => return self.without_motion(setup, warnings),
        };
        let lacks = |what| {
            Err(self.table.error(format!(
                "{what}; another heading can be named in the mission, as in `columns: {{x: \
                 HEADING}}` or `columns: {{dx: HEADING}}`"
            )))
        };
        match form {
            Form::Velocities => self.check_velocities(setup, warnings)?,
            Form::Poses if !self.has_positions() => {
                return lacks("poses need the columns `x` and `y`, or `north` and `east`");
            }
            Form::Steps if !has_steps => return lacks("steps need the columns `dx` and `dy`"),
            Form::Poses => self.check_poses(setup)?,
            Form::Steps => self.check_steps(setup, warnings)?,
        }
        Ok(form)
    }

    /// A drifter may log only its heading and depth, but any other column may be a velocity.
    fn without_motion(&self, setup: &Setup, warnings: &mut Vec<Warning>) -> Result<Form> {
        let is_export = self.has_any(&[Id::Frame, Id::Qw]);
        let has_part = self.has_any(&[Id::X, Id::Y, Id::North, Id::East, Id::Dyaw]);
        if self.table.unused_headings().next().is_none() && !is_export && !has_part {
            return self.check_velocities(setup, warnings).map(|()| Form::Velocities);
        }
        Err(self.table.error(format!(
            "there is no column of velocities (`vx`, `speed`), poses (`x` and `y`) or steps \
             (`dx`), so the robot would be at rest; its columns are {}. Name them in the \
             mission, as in `columns: {{vx: HEADING, vy: HEADING}}`, or write `from: velocities` \
             if it only drifts within their bounds",
            Vec::from_iter(self.table.headings().iter().take(20).map(|h| quoted(h))).join(", ")
        )))
    }

    fn check_velocities(&self, setup: &Setup, warnings: &mut Vec<Warning>) -> Result<()> {
        let (odometer, table) = (&setup.odometer, &self.table);
        if self.has(Id::YawRate) && odometer.yaw_rate.is_none() && odometer.max_yaw_rate.is_none() {
            return Err(table.error(unbounded("yaw_rate")));
        }
        let [vx, vy, vz] = odometer.velocity.map(Some);
        let (vx, vz) = (vx.filter(|_| !self.has_speed()), vz.filter(|_| setup.uses_vz()));
        let rates = [(Id::Vx, vx), (Id::Vy, vy), (Id::Vz, vz), (Id::YawRate, odometer.yaw_rate)];
        for (id, bound) in rates {
            let Some(bound) = bound.filter(|_| !self.has(id)) else { continue };
            let (name, unused) = (name(id), Vec::from_iter(table.unused_headings().map(quoted)));
            // An absent velocity reads as zero, so a misspelt one would be silently wrong.
            if let Some(other) = self.lookalike(id).map(quoted) {
                return Err(table.error(format!(
                    "there is no column `{name}`; if {other} is it, rename it or name it under \
                     `columns`, and otherwise give it a less similar name"
                )));
            }
            if id == Id::Vx || (id == Id::YawRate && bound.abs.is_finite()) {
                self.warn(warnings, format!("there is no column `{name}`, so it reads as zero"));
            } else if id != Id::YawRate && !unused.is_empty() && !self.has_speed() {
                let unused = unused.join(", ");
                self.warn(
                    warnings,
                    format!("`{name}` has no column and reads as zero; not used: {unused}"),
                );
            }
        }
        if self.has(Id::Vz) && !setup.uses_vz() && odometer.tilts() {
            self.warn(warnings, "`vz` has no bound, so it is not used");
        }
        if self.has_speed() && setup.in_world() {
            return Err(
                table.error("`speed` is along the heading, so `velocity_frame` cannot be `world`")
            );
        }
        Ok(())
    }

    fn check_poses(&self, setup: &Setup) -> Result<()> {
        let (has, bounded) = (self.readings(), setup.bounded());
        let lacks_tilt = (1..3).any(|angle| bounded[angle] && !has[angle]);
        if has[0] && lacks_tilt && !setup.in_world() {
            return Err(self.table.error(
                "the robot tilts, so poses with a yaw need its pitch and roll too; write \
                 `velocity_frame: world` to use their positions alone",
            ));
        }
        Ok(())
    }

    fn check_steps(&self, setup: &Setup, warnings: &mut Vec<Warning>) -> Result<()> {
        if !self.has(Id::TimeEnd) && setup.stream.holds_before.is_none() {
            return Err(self.table.error(
                "these steps have no column `time_end`: write `velocity_holds: before` if each \
                 ends at its time, or `velocity_holds: after` if it begins then",
            ));
        }
        if !self.has(Id::Dyaw) && setup.odometer.yaw_rate.is_some_and(|b| b.abs.is_finite()) {
            self.warn(warnings, "there is no column `dyaw`, so the yaw rate reads as zero");
        }
        Ok(())
    }

    /// `used` are the readings that are taken from this file.
    pub fn check_readings(
        &self,
        (role, feed): (Role, &Feed),
        used: Readings,
        setup: &Setup,
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        let has = self.readings();
        if used[3] && !self.has_any(&[Id::Z, Id::Depth]) && setup.stream.gauge.density.is_none() {
            return Err(self.table.error(Gauge::NO_DENSITY));
        }
        let is_turned = feed.offset.is_some_and(|mount| mount.rotation != [0.0; 3]);
        if role == Role::Attitude && is_turned && setup.odometer.tilts() && !(has[1] && has[2]) {
            let cause = "the robot tilts and `offset` turns this sensor, so it needs both `pitch` and \
                 `roll`";
            return Err(self.table.error(cause));
        }
        if role != Role::Motion && !has.contains(&true) {
            let first = if role == Role::Depth { Id::Depth } else { Id::Yaw };
            let unused = Vec::from_iter(self.table.unused_headings().map(quoted)).join(", ");
            let place = match unused.is_empty() {
                true => "beside the time".to_owned(),
                false => format!("among {unused}"),
            };
            return Err(self.table.error(format!(
                "there is no column {} {place}; another heading can be named in the \
                 mission, as in `columns: {{{}: HEADING}}`",
                match role {
                    Role::Depth => "`depth`, `z` or `pressure`",
                    _ => "`yaw`, `heading`, `pitch` or `roll`, nor a quaternion,",
                },
                name(first)
            )));
        }
        if used[0] && self.has(Id::Yaw) && self.has(Id::Heading) {
            self.warn(warnings, "`yaw` is the compass, so `heading` is not used");
        }
        Ok(())
    }

    /// Warns of a pitch or a roll that would turn the velocities if it had a bound.
    pub fn warn_of_tilt(&self, setup: &Setup, warnings: &mut Vec<Warning>) {
        for angle in (1..3).filter(|&angle| self.has(READINGS[angle]) && !setup.bounded()[angle]) {
            let name = name(READINGS[angle]);
            self.warn(
                warnings,
                format!(
                    "`{name}` has no bound, so it is not used and the robot is taken to be level"
                ),
            );
        }
    }

    /// `cells` gives each row's yaw or heading, pitch, roll and turn as they were written, and
    /// `turns` is how far the gyro says that the robot has turned in all.
    pub fn warn_of_degrees(
        &self,
        cells: impl Iterator<Item = [Option<f64>; 4]> + Clone,
        turns: Option<f64>,
        warnings: &mut Vec<Warning>,
    ) {
        let values = |angle: usize| cells.clone().filter_map(move |cells| cells[angle]);
        // An unwrapped heading passes a turn too, but not by a leap from one row to the next.
        let leap = if turns.is_some() { SUSPECT_ANGLE } else { PI };
        let leaps = values(0).zip(values(0).skip(1)).any(|(a, b)| (a - b).abs() > leap);
        let starts_high = values(0).next().is_some_and(|yaw| yaw.abs() > SUSPECT_ANGLE);
        // With no gyro to say how far it may wind, it is taken to leap when it is in degrees.
        let wound = if leaps || starts_high { 0.0 } else { turns.unwrap_or(4.0 * SUSPECT_ANGLE) };
        let compass = if self.has(Id::Yaw) { Id::Yaw } else { Id::Heading };
        let turn = if self.has(Id::YawRate) {
            (Id::YawRate, SUSPECT_TURN_RATE)
        } else {
            (Id::Dyaw, SUSPECT_ANGLE)
        };
        let largest = [
            (compass, SUSPECT_ANGLE + wound),
            (Id::Pitch, 0.6 * PI),
            (Id::Roll, SUSPECT_ANGLE),
            turn,
        ];
        for (angle, (id, largest)) in largest.into_iter().enumerate() {
            if let Some(column) = self.place(id) {
                warn_of_degrees(&self.table, column, largest, values(angle), warnings);
            }
        }
    }
}
