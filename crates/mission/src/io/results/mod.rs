//! The result files: tables of enclosures, TUM tracks, GeoJSON and the summary.

mod degrees;
mod geojson;
mod guard;
mod plane;
mod samples;
mod summary;

use std::path::PathBuf;

use enclosure::Box3;
use estimator::PoseEstimate;
use estimator::engine::{Model, Solution};
use estimator::sensors::detections::DetectionResult;
use rayon::prelude::*;

use self::degrees::Place;
pub use self::guard::Watch;
use self::samples::PlacedSamples;
pub(crate) use self::summary::write_summary;
pub use self::summary::{ContradictionSummary, ExplorerSummary, Summary, Widths};
use super::samples::SampleTable;
use crate::kinds::fixes;
pub use crate::output::table::write_rows;
use crate::text::print::Rows;
use crate::{Error, OutputFolder, Result, Warning, names};

/// The files that [`write_tables`], [`write_places`] and [`Summary::write`] will write, but for
/// each [`SampleTable::file_name`].
pub fn result_files(model: &Model) -> Vec<PathBuf> {
    let explorers = model.world.explorers.iter().enumerate().flat_map(|(index, explorer)| {
        let detections = model.detections().get(index).map(|_| "_detections.csv");
        let endings = [".csv", ".tum"].into_iter().chain(detections);
        endings.map(|ending| format!("{}{ending}", explorer.name).into())
    });
    let map = model.world.origin.map(|_| geojson::FILE_NAME);
    let guard = model.world.zones.first().map(|_| guard::FILE_NAME);
    let others = ["landmarks.csv", "summary.json"].into_iter().chain(map).chain(guard);
    explorers.chain(fixes::result_files(model)).chain(others.map(PathBuf::from)).collect()
}

/// Writes each explorer's enclosures, detections, fixes and TUM track, `landmarks.csv` and
/// `guard.csv`.
pub fn write_tables(folder: &OutputFolder, model: &Model, solution: &Solution) -> Result<()> {
    let world = &model.world;
    names::check_explorers(world.explorers.iter().map(|explorer| explorer.name.as_str()))
        .map_err(|(_, cause)| Error::input("explorers".as_ref(), cause))?;
    fixes::write_results(folder, model, solution)?;
    guard::write(folder, model, solution)?;
    let axes = world.dimension.axes();
    let (point, bounds) = (["x", "y", "z"][..axes].join(","), box_header(axes));
    let origin = world.origin.as_ref();
    let earth = degrees::header(origin);
    let explorers = world.explorers.par_iter().zip(&solution.explorers).enumerate();
    explorers.try_for_each(|(index, (explorer, trajectory))| {
        let name = &explorer.name;
        let header = format!("time,{point},yaw,{bounds},yaw_min,yaw_max,guaranteed{earth}");
        write_rows(folder, &format!("{name}.csv"), &header, &trajectory.poses, |rows, pose| {
            Place::of_pose(pose).print(print_pose(rows, pose, axes), origin).end();
        })?;
        let header = "# time x y z qx qy qz qw";
        write_rows(folder, &format!("{name}.tum"), header, &trajectory.poses, print_tum)?;
        if model.detections().get(index).is_none() {
            return Ok(());
        }
        let header = format!("time,target,{bounds},outlier{earth}");
        write_rows(
            folder,
            &format!("{name}_detections.csv"),
            &header,
            &trajectory.detections,
            |rows, detection| {
                let rows = print_detection(rows, detection, axes);
                Place::of_box(detection.position).print(rows, origin).end();
            },
        )
    })?;
    write_rows(
        folder,
        "landmarks.csv",
        &format!("id,{bounds}{earth}"),
        &solution.landmarks,
        |rows, mark| {
            let rows = print_box(rows.label(&mark.id), &mark.position, axes);
            Place::of_box(mark.position).print(rows, origin).end();
        },
    )
}

/// Writes each table of samples with the places of its rows and, with an origin, `results.geojson`.
/// The warnings say what could not be placed, or not well.
pub fn write_places(
    folder: &OutputFolder,
    model: &Model,
    solution: &Solution,
    tables: &[SampleTable],
) -> Result<Vec<Warning>> {
    let world = &model.world;
    let tables = Vec::from_iter(tables.iter().map(|one| PlacedSamples::of(one, world, solution)));
    tables.iter().try_for_each(|table| table.write(folder, world))?;
    let mut warnings = Vec::from_iter(tables.iter().filter_map(PlacedSamples::warning));
    if let Some(origin) = &world.origin {
        geojson::write(folder, (world, origin), solution, &tables)?;
        warnings.extend(plane::warnings(model, origin, solution));
    }
    Ok(warnings)
}

/// `x_min,x_max,y_min,y_max`, and z for three axes.
pub fn box_header(axes: usize) -> String {
    ["x_min,x_max", "y_min,y_max", "z_min,z_max"][..axes].join(",")
}

/// The cells under [`box_header`], rounded outward.
pub fn print_box<'a>(rows: &'a mut Rows, place: &Box3, axes: usize) -> &'a mut Rows {
    place[..axes].iter().fold(rows, |rows, &axis| rows.interval(axis))
}

fn print_pose<'a>(rows: &'a mut Rows, pose: &PoseEstimate, axes: usize) -> &'a mut Rows {
    let position = pose.estimate.position[..axes].iter();
    position.fold(rows.time(pose.stamp), |rows, &x| rows.nearest(x)).nearest(pose.estimate.yaw);
    let rows = print_box(rows, &pose.enclosure.position, axes);
    rows.interval(pose.enclosure.yaw).flag(pose.guaranteed)
}

fn print_tum(rows: &mut Rows, pose: &PoseEstimate) {
    let [x, y, z] = pose.estimate.position;
    let (sin, cos) = (pose.estimate.yaw / 2.0).sin_cos();
    rows.time(pose.stamp)
        .nearest(x)
        .nearest(y)
        .nearest(z)
        .word("0 0")
        .nearest(sin)
        .nearest(cos)
        .end();
}

fn print_detection<'a>(
    rows: &'a mut Rows,
    detection: &DetectionResult,
    axes: usize,
) -> &'a mut Rows {
    rows.time(detection.stamp).label(detection.target.as_deref().unwrap_or_default());
    print_box(rows, &detection.position, axes).flag(detection.outlier)
}
