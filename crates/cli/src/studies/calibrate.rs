//! `electroloc calibrate`: its arguments, and each sample against a truth or a known pose.

use std::path::{Path, PathBuf};

use estimator::calibration::Reference;
use estimator::engine::Log;
use mission::io::{JournalReader, Mission};
use mission::{Error, Truth};

use super::advice::{evidence, warnings, yaml};
use super::bounds;
use super::proposals::Calibration;
use crate::failure::{Failure, Outcome};
use crate::terminal;

#[derive(clap::Args)]
pub struct Arguments {
    /// A mission's YAML file, or a folder that holds mission.yaml. Its bounds may be placeholders.
    /// Further ones are other dives of the same robots
    #[arg(value_name = "MISSION", required = true)]
    pub missions: Vec<PathBuf>,
    /// Write the first mission again, with bounds proposed from all. This needs no truth
    #[arg(long, value_name = "FILE", conflicts_with = "at_rest")]
    pub write: Option<PathBuf>,
    /// Take the first mission's streams from this rosbag2 folder or file
    #[arg(long)]
    pub bag: Option<PathBuf>,
    /// The first mission's truth: a folder, or one file with a reference track
    /// [default: truth/ beside each mission]
    #[arg(long, value_name = "PATH")]
    pub truth: Option<PathBuf>,
    /// How far the truth's own positions may be off
    #[arg(long, value_name = "METRES", value_parser = crate::missions::metres)]
    pub truth_error: Option<f64>,
    /// Do not look for truth/ beside the missions
    #[arg(long, conflicts_with_all = ["truth", "truth_error", "at_rest"])]
    pub no_truth: bool,
    /// No truth is needed: every explorer stood still and level at the centre of its start box
    #[arg(long, conflicts_with_all = ["truth", "truth_error"])]
    at_rest: bool,
    /// The share by which a bound exceeds the largest error seen
    #[arg(long, value_name = "SHARE", default_value_t = 0.25, value_parser = share)]
    pub margin: f64,
    /// Print JSON, for scripts
    #[arg(long)]
    pub json: bool,
}

fn share(text: &str) -> Result<f64, &'static str> {
    let share = text.parse().ok().filter(|share| (0.0..=10.0).contains(share));
    share.ok_or("expected a share from 0 to 10, such as 0.25 for 25 %")
}

pub fn run(arguments: &Arguments) -> Outcome {
    let is_plain =
        arguments.write.is_none() && arguments.truth_error.is_none() && !arguments.no_truth;
    match &arguments.missions[..] {
        [path] if is_plain => compare_samples(path, arguments),
        _ if arguments.at_rest => Err(Failure::bad_input("--at-rest goes with one mission")),
        _ => bounds::run(arguments),
    }
}

/// Compares each sample with a truth that has yaw, and changes no file.
fn compare_samples(path: &Path, arguments: &Arguments) -> Outcome {
    if JournalReader::recognises(path) {
        let cause = "a journal holds bounded steps and not the readings: calibrate from a bag or from CSV files";
        return Err(Error::input(path, cause).into());
    }
    let mission = Mission::load(path)?;
    let streams = mission.read(arguments.bag.as_deref())?;
    let Some(reference) = reference(&mission, &streams.logs, arguments)? else {
        return bounds::run(arguments);
    };
    terminal::warn(&[mission.warnings(), &streams.warnings].concat());
    let found = Calibration::of(mission.model(), &streams.logs, &reference, arguments.margin);
    if found.is_empty() {
        let cause =
            "the truth covers no measurement: it needs <explorer>.csv, on the streams' time base";
        return Err(Error::input(mission.path(), cause).into());
    }
    terminal::warn(&warnings(mission.model(), &found));
    if arguments.json {
        let report = serde_json::json!({
            "version": 1, "margin": arguments.margin, "explorers": found.explorers, "electric": found.electric,
            "baseline": found.baseline.map(|it| serde_json::json!({"within": it.within, "per_second": it.per_second})),
            "fixes": Vec::from_iter(found.fixes.iter().map(|one| found.describe(one))),
        });
        terminal::print(&[serde_json::to_string_pretty(&report).map_err(Failure::other)?]);
    } else {
        let percent = 100.0 * arguments.margin;
        let heading = format!("\n# For the mission file, with a margin of {percent:.0} %:");
        terminal::print(&[evidence(&found), vec![heading], yaml(mission.model(), &found)].concat());
    }
    Ok(())
}

/// `None` if the truth lacks a yaw or a z.
fn reference(
    mission: &Mission,
    logs: &[Log],
    arguments: &Arguments,
) -> mission::Result<Option<Reference>> {
    let world = &mission.model().world;
    if arguments.at_rest {
        return Reference::at_rest_in(world).map(Some).map_err(|name| {
            Error::input(
                mission.path(),
                format!("--at-rest needs the whole `start` of {name}, yaw included"),
            )
        });
    }
    let folder = arguments.truth.clone().unwrap_or_else(|| mission.path().with_file_name("truth"));
    if !folder.exists() {
        return Err(Error::input(
            &folder,
            "there is no such folder: give --truth DIR or --at-rest, or --write FILE to find bounds with no truth",
        ));
    }
    let (truth, mut reference) = (Truth::load(&folder, world)?, Reference::for_world(world));
    let mut poses = truth.explorers.iter().flat_map(|track| &track.poses);
    if poses.any(|(_, pose)| pose.yaw.is_nan() || pose.position[2].is_nan()) {
        return Ok(None);
    }
    for (index, track) in truth.explorers.into_iter().enumerate() {
        let count = |log: &Log| match log {
            Log::Detections(explorer, rows) if *explorer == index => rows.len(),
            _ => 0,
        };
        let (targets, detections) = (track.targets.len(), logs.iter().map(count).sum::<usize>());
        if targets != 0 && targets != detections {
            let path = folder.join(format!("{}_detections.csv", world.explorers[index].name));
            return Err(Error::input(
                &path,
                format!("has {targets} rows for {detections} detections"),
            ));
        }
        reference.set_poses(index, track.poses);
        reference.set_targets(index, track.targets.into_iter().map(|(_, name)| name).collect());
    }
    truth.landmarks.into_iter().for_each(|(id, position)| reference.set_landmark(id, position));
    Ok(Some(reference))
}
