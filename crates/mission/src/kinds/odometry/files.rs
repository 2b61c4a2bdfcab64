//! The files of one explorer's odometry, read together.

use std::path::Path;

use estimator::sensors::odometry::OdometryRow;

use super::checks::out_of_step;
use super::columns::{Id, Sheet, name};
use super::layout::{READINGS, Readings};
use super::report::{Report, Setup};
use super::resolver::Resolver;
use super::table::{Line, Reader};
use super::watch::{FrameWatch, OrientationWatch, ReadingWatch};
use super::{Feed, Form, Role, steps};
use crate::ros::Merger;
use crate::ros::attitude::to_quaternion;
use crate::span::span;
use crate::stream::Context;
use crate::stream::checks::check_span;
use crate::text::quoted;
use crate::{Error, Result, Warning};

/// A lone file of velocities keeps its order. Anything else comes in time order.
pub(super) fn read(
    setup: &Setup,
    context: &Context,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<OdometryRow>> {
    let what = format!("the odometry of {}", setup.stream.owner.name);
    setup.stream.motion.source.read(&what, context, warnings, |path, warnings| {
        Files::open(path, setup, warnings)?.read(warnings)
    })
}

struct File<'a> {
    role: Role,
    feed: &'a Feed,
    path: &'a Path,
    sheet: Sheet,
    used: Readings,
}

struct Files<'a> {
    setup: &'a Setup,
    sides: Vec<File<'a>>,
    motion: File<'a>,
    form: Form,
}

impl<'a> Files<'a> {
    fn open(path: &'a Path, setup: &'a Setup, warnings: &mut Vec<Warning>) -> Result<Self> {
        // A reading that a file of its own lacks may still come with the velocities.
        let (mut wanted, mut files) = (setup.bounded(), Vec::new());
        for (role, feed) in setup.stream.feeds() {
            let Some(path) = feed.source.file.as_deref().or((role == Role::Motion).then_some(path))
            else {
                continue;
            };
            let sheet = Sheet::open(path, &feed.source, role, |id| setup.needs(id), warnings)?;
            let used = [0, 1, 2, 3].map(|index| wanted[index] && sheet.readings()[index]);
            wanted = [0, 1, 2, 3].map(|index| wanted[index] && !used[index]);
            sheet.check_readings((role, feed), used, setup, warnings)?;
            files.push(File { role, feed, path, sheet, used });
        }
        let motion = files.pop().expect("the velocities come last");
        let form = motion.sheet.form(setup, warnings)?;
        let files = Self { setup, sides: files, motion, form };
        for id in (0..4).filter(|&index| wanted[index]).map(|index| READINGS[index]) {
            let sheet =
                &files.of_role(if id == Id::Z { Role::Depth } else { Role::Attitude }).sheet;
            let hint = sheet.lookalike(id).map(|other| format!("; is it {}?", quoted(other)));
            let cause =
                format!("`{}` has a bound but no column{}", name(id), hint.unwrap_or_default());
            warnings.push(sheet.table.error(cause).to_string());
        }
        // A speed along the heading is level, and so are the world's axes.
        let sheet = &files.motion.sheet;
        let is_level = setup.in_world()
            || if form == Form::Poses { !sheet.readings()[0] } else { sheet.has_speed() };
        if !is_level {
            files.of_role(Role::Attitude).sheet.warn_of_tilt(setup, warnings);
        }
        Ok(files)
    }

    fn of_role(&self, role: Role) -> &File<'a> {
        self.sides.iter().find(|file| file.role == role).unwrap_or(&self.motion)
    }

    fn read(&self, warnings: &mut Vec<Warning>) -> Result<Vec<OdometryRow>> {
        let Self { setup, motion, form, .. } = self;
        let mut lines = motion.lines(setup, Some(*form), warnings)?;
        let stamp = |line: &Line| line.report.row.stamp;
        // Lines are large, and nearly always in order.
        let mut order = Vec::new();
        if !lines.is_sorted_by_key(stamp) {
            order.extend(0..lines.len());
            order.sort_by_key(|&index| stamp(&lines[index]));
            lines.sort_by_cached_key(stamp);
        }
        let reports: Vec<Report> = match form {
            Form::Steps => {
                steps::reports(lines, setup).map_err(|cause| Error::input(motion.path, cause))?
            }
            _ => lines.into_iter().map(|line| line.report).collect(),
        };
        let mut resolver = Resolver::new();
        let rows = resolver.all(reports, setup);
        let mut found =
            Vec::from_iter(resolver.findings(setup).into_iter().map(|text| (Role::Motion, text)));
        let (moving, mut sides) = (span(rows.iter().map(|row| row.stamp)), Vec::new());
        for file in &self.sides {
            let lines = file.lines(setup, None, warnings)?;
            let readings = Vec::from_iter(lines.into_iter().map(|line| line.report.row));
            found.extend(out_of_step(&readings, moving).map(|cause| (file.role, cause)));
            sides.push(readings);
        }
        let (rows, mut watch) = (Merger::merge(rows, sides), ReadingWatch::default());
        rows.iter().for_each(|row| watch.push(row, setup));
        found.extend(watch.findings(setup));
        // An absent column has been told of already.
        let has_column = |reading: &str| {
            let index = READINGS.iter().position(|&id| name(id) == reading);
            index
                .is_some_and(|index| self.sides.iter().chain([motion]).any(|file| file.used[index]))
        };
        let missed = watch.never_measured(setup, true).into_iter().filter(|one| has_column(one.0));
        found.extend(missed.map(|(_, role, text)| (role, text)));
        let told =
            found.into_iter().map(|(role, text)| Error::input(self.of_role(role).path, text));
        warnings.extend(told.map(|error| error.to_string()));
        if !self.sides.is_empty() || *form != Form::Velocities || order.is_sorted() {
            return Ok(rows);
        }
        let mut rows = Vec::from_iter(order.into_iter().zip(rows));
        rows.sort_by_key(|(index, _)| *index);
        Ok(rows.into_iter().map(|(_, row)| row).collect())
    }
}

impl File<'_> {
    fn lines(
        &self,
        setup: &Setup,
        form: Option<Form>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Line>> {
        let Self { sheet, feed, used, .. } = self;
        let (table, reader) = (&sheet.table, Reader { sheet, setup, feed, used: *used, form });
        let mut frames = FrameWatch::default();
        let lines = if sheet.has_any(&[Id::Frame, Id::ChildFrame]) {
            let is_twist = form == Some(Form::Velocities) && setup.stream.in_world.is_none();
            let lines = table.rows(warnings, |row| {
                let ids = [Id::Frame, Id::ChildFrame].map(|id| sheet.text(row, id));
                // A row of another topic of the same export has no frame.
                if ids != [""; 2] && !frames.admit(ids, feed.frame_id.as_deref()) {
                    return Ok(None);
                }
                if is_twist && (sheet.has(Id::ChildFrame) || !sheet.has_positions()) {
                    frames.note_twist(ids[usize::from(sheet.has(Id::ChildFrame))]);
                }
                reader.read(row).map(Some)
            })?;
            lines.into_iter().flatten().collect()
        } else {
            table.rows_in_parallel(warnings, |row| reader.read(row))?
        };
        if lines.is_empty() {
            let cause = frames.lacks_wanted();
            return Err(
                table.error(cause.as_deref().unwrap_or("there are no rows below this header"))
            );
        }
        let rows = || lines.iter().map(|line| &line.report.row);
        check_span(table, rows().map(|row| row.stamp))?;
        let turns = (sheet.has(Id::YawRate) && form == Some(Form::Velocities)).then(|| {
            let turn = |(a, b): (&OdometryRow, &OdometryRow)| {
                a.yaw_rate.unwrap_or(0.0) * b.stamp.seconds_since(a.stamp)
            };
            let full = || rows().filter(|row| row.yaw_rate.is_some());
            full().zip(full().skip(1)).map(turn).map(f64::abs).sum()
        });
        sheet.warn_of_degrees(lines.iter().map(|line| line.angles), turns, warnings);
        let mut found = frames.findings();
        if sheet.has_quaternion() && used[0] {
            found.extend(self.never_filled(rows(), setup));
        }
        warnings.extend(found.into_iter().map(|text| Error::input(self.path, text).to_string()));
        Ok(lines)
    }

    /// Whether the quaternions of an export were never filled in.
    fn never_filled<'r>(
        &self,
        rows: impl Iterator<Item = &'r OdometryRow>,
        setup: &Setup,
    ) -> Option<String> {
        let (mut watch, axes) = (OrientationWatch::default(), self.feed.source.axes);
        for row in rows.filter(|row| row.yaw.is_some()) {
            let yaw = axes.angles([None, None, row.yaw])[2];
            watch.push(row.stamp, to_quaternion([None, None, yaw]), None, setup);
        }
        watch.finding(true, Default::default(), setup)
    }
}
