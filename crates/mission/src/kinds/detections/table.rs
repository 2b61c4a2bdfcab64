//! Detections in a table: `time,range,bearing,elevation,target`, and where the target said it was.

use std::f64::consts::PI;
use std::path::Path;

use estimator::Dimension;
use estimator::engine::World;
use estimator::sensors::detections::DetectionRow;

use super::position::{PositionColumns, numbers};
use super::review::Review;
use super::sent::{Flaw, Sensor, Sent};
use super::stream::Detections;
use crate::stream::Context;
use crate::stream::checks::{
    SUSPECT_ANGLE, TIME, check_span, unbounded, warn_of_absence, warn_of_degrees,
};
use crate::stream::targets::Team;
use crate::text::print::Rows;
use crate::text::{Measure, Row, Table, Wanted, quoted};
use crate::{Error, Result, Warning};

pub(crate) const COLUMNS: [Wanted; 16] = [
    TIME,
    Wanted::optional("range", Measure::Length),
    Wanted::optional("bearing", Measure::Angle),
    Wanted::optional("elevation", Measure::Angle),
    Wanted::optional("target", Measure::Plain),
    Wanted::optional("target_x", Measure::Length).also(&["target_position.0"]),
    Wanted::optional("target_y", Measure::Length).also(&["target_position.1"]),
    Wanted::optional("target_z", Measure::Length).also(&["target_position.2"]),
    Wanted::optional("target_lat", Measure::Latitude).also(&["target_latitude"]),
    Wanted::optional("target_lon", Measure::Longitude).also(&["target_longitude", "target_long"]),
    Wanted::optional("target_depth", Measure::Length),
    Wanted::optional("point_x", Measure::Length).also(&["point.x"]),
    Wanted::optional("point_y", Measure::Length).also(&["point.y"]),
    Wanted::optional("point_z", Measure::Length).also(&["point.z"]),
    Wanted::optional("has_bearing", Measure::Plain),
    Wanted::optional("has_elevation", Measure::Plain),
];
const RANGE: usize = 1;
const BEARING: usize = 2;
const ELEVATION: usize = 3;
const TARGET: usize = 4;
const TARGET_X: usize = 5;
const POSITION: PositionColumns = PositionColumns::from(TARGET_X);
const POINT: [usize; 3] = [11, 12, 13];
const HAS_BEARING: usize = 14;
const HAS_ELEVATION: usize = 15;

/// What other programs call a column of targets.
const NAME_HEADINGS: [&str; 6] =
    ["beacon", "beacon_id", "transponder", "transponder_id", "landmark", "landmark_id"];

pub(super) fn read(
    stream: &Detections,
    path: &Path,
    context: &Context,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<DetectionRow>> {
    let (sensor, world) = (Sensor::of(stream, context.model), &context.model.world);
    let table = stream.source.open(path, &COLUMNS, warnings)?;
    check_measures(&table, &sensor, world, warnings)?;
    check_targets(&table, &sensor, world, warnings)?;
    let team = Team::of(world, &stream.owner.name);
    let mut read = table.rows_in_parallel(warnings, |row| {
        let Some(sent) = sent(row, &table, &sensor, world)? else { return Ok(None) };
        let mut detection = sensor.row(row.time(0)?, sent).map_err(|flaw| match flaw {
            Flaw::NegativeRange => row.fault(RANGE, "is negative by more than its bound"),
            Flaw::Unbounded(quantity) => row.error(unbounded(quantity)),
        })?;
        let name = row.label(TARGET).unwrap_or(Some(row.text(TARGET)));
        let cause = team.name(&mut detection, name).err();
        Ok(Some((detection, (row.line(), cause))))
    })?;
    let notes = Vec::from_iter(read.iter_mut().flatten().map(|(_, note)| std::mem::take(note)));
    // Collected so, the rows stay in the memory that they are in.
    let mut rows = Vec::from_iter(read.into_iter().filter_map(|read| Some(read?.0)));
    let review = Review {
        detector: &sensor.detector,
        team: &team,
        context,
        locate: &|index, cause| Error::at(path, notes[index].0, cause),
    };
    let causes =
        notes.iter().enumerate().filter_map(|(index, note)| Some((index, note.1.clone()?)));
    warnings.extend(review.of(&mut rows, causes.collect())?);
    check_span(&table, rows.iter().map(|row| row.stamp))?;
    let bearings = rows.iter().filter_map(|row| row.bearing);
    warn_of_degrees(&table, BEARING, SUSPECT_ANGLE, bearings, warnings);
    let elevations = rows.iter().filter_map(|row| row.elevation);
    warn_of_degrees(&table, ELEVATION, 0.6 * PI, elevations, warnings);
    Ok(rows)
}

/// Whether it has a range and the angles that are bounded, or else a point.
fn check_measures(
    table: &Table,
    Sensor { detector, .. }: &Sensor,
    world: &World,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    if table.has(RANGE) {
        for (column, bound) in [(BEARING, detector.bearing), (ELEVATION, detector.elevation)] {
            if bound.is_some() && !table.has(column) {
                warn_of_absence(table, column, warnings);
            }
        }
        return Ok(());
    }
    match POINT[..world.dimension.axes()].iter().find(|&&column| !table.has(column)) {
        Some(_) if !POINT.into_iter().any(|column| table.has(column)) => Err(table.missing(RANGE)),
        Some(&column) => Err(table.missing(column)),
        None => Ok(()),
    }
}

/// Whether it has the names and the positions that the mission counts on.
fn check_targets(
    table: &Table,
    Sensor { detector, .. }: &Sensor,
    world: &World,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let is_name =
        |heading: &&str| NAME_HEADINGS.iter().any(|name| heading.eq_ignore_ascii_case(name));
    let other = table.unused_headings().find(is_name).or_else(|| table.lookalike(TARGET));
    if let Some(other) = other.filter(|_| !table.has(TARGET)) {
        let error = table.error(format!(
            "{} is not used; names go in a column `target`, or write `columns: {{target: {other:?}}}`",
            quoted(other)
        ));
        // All would share one budget, which is a stronger claim than the mission makes.
        if detector.outliers_per_target {
            return Err(error);
        }
        warnings.push(error.to_string());
    }
    match (POSITION.are_in(table, world)?, detector.target) {
        (false, Some(_)) => {
            let mut error = table.missing(TARGET_X);
            error.cause.insert_str(0, "`error.target` bounds where each target says it was, but ");
            return Err(error);
        }
        (true, None) => return Err(table.error(UNBOUNDED_TARGET)),
        _ => {}
    }
    if let (Dimension::Two, Some(column)) = (world.dimension, POSITION.height_in(table)) {
        let cause = format!(
            "`{}` is not used, since `dimension` is 2 and a range is the distance as seen from \
             above; for slanted ranges, write `dimension: 3`",
            table.name(column)
        );
        warnings.push(table.error(cause).to_string());
    }
    Ok(())
}

const UNBOUNDED_TARGET: &str = "the targets say where they were, but that has no bound: add \
    `target`, the largest distance from there in metres, to this stream's `error` in the mission";

/// `None` for a row that belongs to another topic of an export.
fn sent(row: &Row, table: &Table, sensor: &Sensor, world: &World) -> Result<Option<Sent>> {
    let has_positions = sensor.detector.target.is_some();
    let target_position = if has_positions { POSITION.read(row, world)? } else { None };
    let first = if table.has(RANGE) { RANGE } else { POINT[0] };
    let is_export = || table.heading(first).is_some_and(|heading| heading.contains(['/', '.']));
    if row.text(first).is_empty() && is_export() {
        return Ok(None);
    }
    if !table.has(RANGE) {
        let z = if table.has(POINT[2]) { row.number(POINT[2])? } else { 0.0 };
        let point = [row.number(POINT[0])?, row.number(POINT[1])?, z];
        return Ok(Some(Sent { target_position, ..sensor.polar(point, false) }));
    }
    let angle = |column, flag| -> Result<_> {
        let is_given = table.has(column) && !(table.has(flag) && row.flag(flag)? == Some(false));
        if is_given { row.optional(column) } else { Ok(None) }
    };
    Ok(Some(Sent {
        range: row.number(RANGE)?,
        bearing: angle(BEARING, HAS_BEARING)?,
        elevation: angle(ELEVATION, HAS_ELEVATION)?,
        is_point: false,
        target_position,
    }))
}

/// The file of this name.
pub(super) fn print(rows: &[DetectionRow], has_positions: bool, name: &str) -> Result<Rows> {
    if rows.iter().any(|row| row.mount.is_some()) {
        let cause = "a table cannot hold a mounting from /tf_static: write the sensor's `offset`";
        return Err(Error::input(Path::new(name), cause));
    }
    let cells = |row: &DetectionRow| {
        let [x, y, z] = numbers(row.target_position).map(|axis| Some(axis).filter(|a| !a.is_nan()));
        [None, Some(row.range), row.bearing, row.elevation, None, x, y, z]
    };
    let is_needed = |&column: &usize| match column {
        0 | RANGE => true,
        TARGET => rows.iter().any(|row| row.target.is_some()),
        _ if has_positions && [TARGET_X, TARGET_X + 1].contains(&column) => true,
        _ => rows.iter().any(|row| cells(row)[column].is_some()),
    };
    let (columns, mut table) =
        (Vec::from_iter((0..TARGET_X + 3).filter(is_needed)), Rows::new(b','));
    columns.iter().fold(&mut table, |table, &column| table.word(COLUMNS[column].name)).end();
    for row in rows {
        for &column in &columns {
            match column {
                0 => table.time(row.stamp),
                TARGET => table.label(row.target.as_deref().unwrap_or_default()),
                _ => table.exact(cells(row)[column]),
            };
        }
        table.end();
    }
    Ok(table)
}
