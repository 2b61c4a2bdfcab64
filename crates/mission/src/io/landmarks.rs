//! A surveyed map: boxes as `id,x_min,x_max,y_min,y_max[,z_min,z_max]`, or points with an `error`.

use std::collections::HashSet;
use std::path::Path;

use enclosure::{Box3, Interval};
use estimator::engine::World;
use estimator::{Dimension, Landmark, Stamp};

use crate::text::print::Rows;
use crate::text::{Measure, Naming, Row, Table, Wanted};
use crate::yaml::Node;
use crate::{Error, Result, Warning, limits};

const ID: Wanted =
    Wanted::required("id", Measure::Plain).also(&["name", "beacon", "transponder", "landmark"]);

pub(super) const BOXES: [Wanted; 7] = [
    ID,
    Wanted::required("x_min", Measure::Length),
    Wanted::required("x_max", Measure::Length),
    Wanted::required("y_min", Measure::Length),
    Wanted::required("y_max", Measure::Length),
    Wanted::optional("z_min", Measure::Length),
    Wanted::optional("z_max", Measure::Length),
];
const Z_MIN: usize = 5;
const Z_MAX: usize = 6;

pub(super) const POINTS: [Wanted; 7] = [
    ID,
    Wanted::optional("x", Measure::Length).also(&["east"]),
    Wanted::optional("y", Measure::Length).also(&["north"]),
    Wanted::optional("z", Measure::Length).also(&["up"]),
    Wanted::optional("depth", Measure::Length),
    Wanted::optional("lat", Measure::Latitude).also(&["latitude"]),
    Wanted::optional("lon", Measure::Longitude).also(&["longitude", "long", "lng"]),
];
const X: usize = 1;
const Y: usize = 2;
const Z: usize = 3;
const DEPTH: usize = 4;
const LAT: usize = 5;
const LON: usize = 6;

/// Reads the file of the section `landmarks`, by its keys `columns` and `error`.
pub(super) fn read_surveyed(
    section: &Node,
    path: &Path,
    world: &World,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Landmark>> {
    let (naming, error) = (Naming::read(section)?, section.optional("error", Node::non_negative)?);
    let open = |columns: &[Wanted], warnings: &mut Vec<Warning>| {
        Table::open_named(path, columns, &naming, Stamp(0), warnings)
    };
    let boxes = open(&BOXES, warnings);
    let points = match boxes.is_err().then(|| open(&POINTS, warnings)) {
        Some(Err(fault)) if error.is_some() => return Err(fault),
        points => points.and_then(Result::ok),
    };
    let margin = Interval::ZERO.inflate(error.unwrap_or(0.0)).widen_ulp();
    let widened = |axis: Interval| if error.is_some() { axis + margin } else { axis };
    match points.filter(|table| table.has(X) && table.has(Y) || table.has(LAT) && table.has(LON)) {
        Some(table) if error.is_none() => Err(table.error(
            "these landmarks are points, which are never taken as exact: add `error`, the most that \
             each may be off in metres, to `landmarks` in the mission",
        )),
        Some(table) => {
            if world.dimension == Dimension::Three && !table.has(Z) && !table.has(DEPTH) {
                warnings.push(table.error("without `z` or `depth`, z is unknown").to_string());
            }
            read_rows(&table, world, warnings, |row| Ok(point(row, &table, world)?.map(widened)))
        }
        None => {
            let table = boxes?;
            let axes = axes_of_boxes(&table, world.dimension, warnings)?;
            read_rows(&table, world, warnings, |row| {
                let mut position = [Interval::ENTIRE; 3];
                for (axis, side) in position.iter_mut().enumerate().take(axes) {
                    *side = widened(row.interval(1 + 2 * axis, 2 + 2 * axis)?);
                }
                Ok(position)
            })
        }
    }
}

fn axes_of_boxes(
    table: &Table,
    dimension: Dimension,
    warnings: &mut Vec<Warning>,
) -> Result<usize> {
    let axes = match (dimension, table.has(Z_MIN), table.has(Z_MAX)) {
        (Dimension::Two, ..) | (_, false, false) => 2,
        (_, true, true) => 3,
        (_, has_low, _) => return Err(table.missing(if has_low { Z_MAX } else { Z_MIN })),
    };
    if axes < dimension.axes() {
        warnings.push(table.error("without `z_min` and `z_max`, z is unknown").to_string());
    }
    Ok(axes)
}

fn point(row: &Row, table: &Table, world: &World) -> Result<[Interval; 3]> {
    let [x, y] = if table.has(X) && table.has(Y) {
        [row.enclosure(X)?, row.enclosure(Y)?]
    } else {
        let no_origin = || table.error("`lat` and `lon` need an `origin` in the mission");
        let origin = world.origin.as_ref().ok_or_else(no_origin)?;
        origin.to_plane(row.number(LAT)?, row.number(LON)?).map_err(|cause| row.error(cause))?
    };
    let z = match (row.optional(Z)?, row.optional(DEPTH)?) {
        (Some(_), _) => row.enclosure(Z)?,
        (None, Some(_)) => -row.enclosure(DEPTH)?,
        (None, None) => Interval::ENTIRE,
    };
    Ok([x, y, z])
}

fn read_rows(
    table: &Table,
    world: &World,
    warnings: &mut Vec<Warning>,
    position: impl Fn(&Row) -> Result<[Interval; 3]>,
) -> Result<Vec<Landmark>> {
    if let Some((line, _)) = table.commented_rows().next() {
        let cause = "this is read as a comment; the map must list every landmark, so if it is one, \
                     put its id in double quotes";
        warnings.push(Error::at(table.path(), line, cause).to_string());
    }
    // Counting first refuses a huge map at once, before it has taken any memory.
    if table.has_more_rows_than(limits::LANDMARKS) {
        return Err(table.error(format!("over the limit of {} landmarks", limits::LANDMARKS)));
    }
    let mut taken: HashSet<String> = world.explorers.iter().map(|e| e.name.clone()).collect();
    table.rows(warnings, |row| {
        let id = row.label(0)?.ok_or_else(|| row.fault(0, "is no name"))?.to_owned();
        if !taken.insert(id.clone()) {
            return Err(row.fault(0, "already names another landmark or an explorer"));
        }
        Ok(Landmark { id, position: world.dimension.flatten(Box3(position(row)?)) })
    })
}

/// Every digit is kept, so the map reads back as it was.
pub(super) fn print_landmarks(map: &[Landmark], dimension: Dimension) -> Rows {
    let mut rows = Rows::new(b',');
    BOXES[..=2 * dimension.axes()].iter().fold(&mut rows, |rows, c| rows.word(c.name)).end();
    for landmark in map {
        let axes = landmark.position[..dimension.axes()].iter();
        axes.fold(rows.label(&landmark.id), |rows, axis| rows.exact(axis.lo()).exact(axis.hi()))
            .end();
    }
    rows
}
