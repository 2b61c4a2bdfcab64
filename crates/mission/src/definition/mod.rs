//! The mission file: the model, and where each of its streams comes from.

mod explorer;
mod read;
mod values;
mod write;

use std::path::{Path, PathBuf};

use estimator::Model;

pub(crate) use self::read::mission as parse;
pub(crate) use self::write::print;
pub use self::write::{write_mission, write_mission_file};
use crate::yaml::Document;
use crate::{Result, Warning};

/// A mission file, read and checked. Its sources are indexed like the model.
#[derive(Clone, Debug, PartialEq)]
pub struct Mission {
    /// The YAML file.
    pub path: PathBuf,
    /// What the guarantee rests on.
    pub model: Model,
    /// The surveyed map, which is already in the model.
    pub landmarks_file: Option<PathBuf>,
    /// The bag that holds the streams, when the file names one.
    pub bag: Option<PathBuf>,
    /// The streams of each explorer.
    pub explorers: Vec<ExplorerSources>,
    /// The stream of each beacon.
    pub beacons: Vec<Source>,
    /// What looked odd in the file.
    pub warnings: Vec<Warning>,
}

/// Where one stream comes from.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    /// Its CSV file, which live and bag missions do without.
    pub file: Option<PathBuf>,
    /// Its topic as typed, or the default such as `/eel1/odom`.
    pub topic: String,
    /// The axes that its data are in.
    pub axes: Axes,
}

impl Source {
    /// A stream on this topic, in ROS's own axes.
    pub fn on(topic: impl Into<String>) -> Self {
        Self { file: None, topic: topic.into(), axes: Axes::default() }
    }
}

/// The axes of a stream's data. The default is REP 103: east-north-up and forward-left-up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Axes {
    /// The world is north-east-down.
    pub ned: bool,
    /// The body or sensor is forward-right-down.
    pub frd: bool,
}

/// The streams of one explorer.
#[derive(Clone, Debug, PartialEq)]
pub struct ExplorerSources {
    /// Velocities, attitude and depth.
    pub odometry: OdometrySource,
    /// Present exactly when the explorer has a detector.
    pub detections: Option<Source>,
    /// Its own electric current.
    pub current: Option<Source>,
}

/// Where odometry comes from. On topics, attitude and depth may arrive on their own.
#[derive(Clone, Debug, PartialEq)]
pub struct OdometrySource {
    /// The velocities.
    pub source: Source,
    /// A `sensor_msgs/Imu` topic, which then gives yaw, pitch and roll.
    pub imu: Option<Source>,
    /// A `sensor_msgs/FluidPressure` topic, which then gives z.
    pub pressure: Option<PressureSource>,
}

/// A depth sensor: `z = surface_z - (pressure - surface_pressure) / (density * gravity)`.
#[derive(Clone, Debug, PartialEq)]
pub struct PressureSource {
    /// Its topic.
    pub topic: String,
    /// What it reads at the surface, in pascals.
    pub surface_pressure: f64,
    /// The z of the surface, in metres.
    pub surface_z: f64,
    /// Of the water, in kg/m³.
    pub density: f64,
    /// In m/s².
    pub gravity: f64,
}

impl Mission {
    /// Reads a YAML file, or `mission.yaml` in a folder, with its surveyed map but no stream.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let path = if path.is_dir() { read::file_in(path)? } else { path.to_owned() };
        read::mission(&Document::load(&path)?, &path)
    }

    /// A mission whose streams are all on their default topics, such as `/eel1/odom`.
    pub fn with_default_topics(model: Model) -> Self {
        let explorers = model.explorers.iter().map(|explorer| {
            let on = |stream| Source::on(default_topic(&explorer.name, stream));
            ExplorerSources {
                odometry: OdometrySource { source: on("odom"), imu: None, pressure: None },
                detections: explorer.detector.map(|_| on("detections")),
                current: explorer.probe.map(|_| on("current")),
            }
        });
        let beacons = model.beacons.iter().map(|b| Source::on(default_topic(&b.name, "current")));
        Self {
            path: PathBuf::new(),
            landmarks_file: None,
            bag: None,
            explorers: explorers.collect(),
            beacons: beacons.collect(),
            warnings: Vec::new(),
            model,
        }
    }

    /// The folder that holds the mission file.
    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// Every file that the mission names, itself included.
    pub fn files(&self) -> Vec<PathBuf> {
        let explorers = self.explorers.iter().flat_map(|explorer| {
            [&explorer.odometry.source]
                .into_iter()
                .chain(&explorer.detections)
                .chain(&explorer.current)
        });
        let streams = explorers.chain(&self.beacons).filter_map(|source| source.file.as_ref());
        streams.chain(&self.landmarks_file).chain([&self.path]).cloned().collect()
    }
}

fn default_topic(owner: &str, stream: &str) -> String {
    format!("/{owner}/{stream}")
}
