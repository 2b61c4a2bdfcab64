//! Whether a start box still holds when an explorer's first row comes.
//!
//! A node that has just started calls its first row the start, but the operator may only have
//! launched everything again in mid-dive. So each run's folder notes who set out in it, and a run
//! that soon follows gives those the start box only if their driver's own pose shows a fresh start.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use enclosure::Interval;
use estimator::engine::{Explorer, Model};
use estimator::sensors::odometry::Step;
use estimator::{Pose, Stamp};
use mission::text::when;
use nodes::folders::Series;
use nodes::{Parameters, log};
use serde::{Deserialize, Serialize};

use crate::runs;

const FILE: &str = "departures.yaml";
const VERSION: u32 = 1;

#[derive(Clone, Copy)]
pub struct Limits {
    within: Duration,
    radius: f64,
}

impl Limits {
    pub fn declare(parameters: &mut Parameters) -> Result<Self> {
        let about = "A run that follows another within this time may be in mid-dive (s)";
        let within =
            Duration::from_secs_f64(parameters.positive("relaunch_within", 1800.0, about)?);
        let about = "A driver's pose this near to zero shows a fresh start; below 0: none does (m)";
        Ok(Self { within, radius: parameters.number("fresh_start_radius", 0.5, about)? })
    }
}

#[derive(Default, Serialize, Deserialize)]
struct Notes {
    version: u32,
    explorers: Vec<Departure>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Departure {
    name: String,
    /// Its start box, as text, by which the same mission is known even if its bounds have changed.
    start: String,
    /// The stamp of its first row, in nanoseconds.
    first_row: i64,
    /// It moved while its driver's pose did not, so that pose shows nothing.
    has_blank_pose: bool,
}

impl Departure {
    fn is_of(&self, explorer: &Explorer) -> bool {
        self.name == explorer.name && self.start == start_of(explorer)
    }
}

fn start_of(explorer: &Explorer) -> String {
    let ranges = explorer.start.position.0.into_iter().chain([explorer.start.yaw]);
    Vec::from_iter(ranges.map(|range| format!("{:.6}..{:.6}", range.lo(), range.hi()))).join(" ")
}

fn read(folder: &Path) -> Vec<Departure> {
    let text = fs::read_to_string(folder.join(FILE)).unwrap_or_default();
    serde_yaml::from_str::<Notes>(&text).unwrap_or_default().explorers
}

#[derive(Clone, Default)]
struct Progress {
    departure: Option<Departure>,
    /// How far it has gone while its pose stayed at zero. `None` once that has moved.
    blind_way: Option<f64>,
}

pub struct Departures {
    explorers: Vec<Explorer>,
    radius: f64,
    /// Those of recent runs, the newest first, each with its run's folder.
    recent: Vec<(Departure, PathBuf)>,
    progress: Vec<Progress>,
    folder: PathBuf,
    is_noted: bool,
}

impl Departures {
    /// Call it before a new run's folder is made. Without `heeds_past`, every start box holds.
    pub fn new(model: &Model, series: &Series, limits: Limits, heeds_past: bool) -> Self {
        let is_recent = |folder: &PathBuf| runs::age(folder).is_some_and(|age| age < limits.within);
        let folders = series.newest_first().filter(|folder| heeds_past && is_recent(folder));
        let recent =
            folders.flat_map(|run| read(&run).into_iter().map(move |it| (it, run.clone())));
        let explorers = model.world.explorers.clone();
        let (progress, folder) = (vec![Progress::default(); explorers.len()], PathBuf::new());
        Self {
            explorers,
            radius: limits.radius,
            recent: recent.collect(),
            progress,
            folder,
            is_noted: true,
        }
    }

    /// Goes on in the folder of a run, new or resumed.
    pub fn enter(&mut self, folder: &Path) {
        let noted = read(folder);
        for (progress, explorer) in self.progress.iter_mut().zip(&self.explorers) {
            let departure = noted.iter().find(|it| it.is_of(explorer)).cloned();
            let is_open = departure.as_ref().is_none_or(|it| it.has_blank_pose);
            *progress = Progress { departure, blind_way: is_open.then_some(0.0) };
        }
        self.folder = folder.to_owned();
    }

    /// Decides on an explorer's first row of this run, and says so. `pose` is the driver's own.
    pub fn allows_start(&self, index: usize, step: &Step, pose: Option<Pose>) -> bool {
        let explorer @ Explorer { name, start, .. } = &self.explorers[index];
        // In the plane, z is zero even if the mission gives no start box.
        let [x, y, z] = start.position.0;
        if [x, y, start.yaw] == [Interval::ENTIRE; 3]
            && (z == Interval::ENTIRE || z == Interval::ZERO)
        {
            return step.first;
        }
        let remedy = "Place it on `initialpose` or by the service `set_start`, whose \
                      `use_mission_start` puts it in its start box";
        if !step.first {
            log::warn(format!(
                "{name} is already under way, so its start box is not used. {remedy}"
            ));
            return false;
        }
        let earlier = self.recent.iter().find(|(departure, _)| departure.is_of(explorer));
        let reason = match earlier {
            None => String::new(),
            Some((departure, _)) if departure.first_row == step.to.0 => {
                ", as it is replayed".into()
            }
            Some((it, _))
                if !it.has_blank_pose && pose.is_some_and(|at| self.is_fresh(explorer, at)) =>
            {
                ", since its driver's pose shows a fresh start".into()
            }
            Some((_, folder)) => {
                log::warn(format!(
                    "{name} set out in {} a short while ago, and no pose of its driver shows a \
                     fresh start, so its start box is not used and it may be anywhere. {remedy}. \
                     To begin in the start box, launch with resume:=never",
                    folder.display()
                ));
                return false;
            }
        };
        log::info(format!("{name} is put in its start box at {}{reason}", when(step.to, Stamp(0))));
        true
    }

    /// A driver's z is often a depth, which is not zero at the start.
    fn is_fresh(&self, explorer: &Explorer, Pose { position: [x, y, _], .. }: Pose) -> bool {
        let [east, north, _] = explorer.start.position.0;
        let is_in_box =
            [(east, x), (north, y)].iter().all(|(it, at)| it.is_bounded() && it.contains(*at));
        self.radius >= 0.0 && (x.hypot(y) <= self.radius || is_in_box)
    }

    /// Notes a row. `pose` is in the odom frame.
    pub fn follow(&mut self, index: usize, step: &Step, pose: Option<Pose>) {
        let (explorer, Progress { departure, blind_way }) =
            (&self.explorers[index], &mut self.progress[index]);
        let before = departure.as_ref().map(|it| it.has_blank_pose);
        let [vx, vy, _] = step.velocity.mid();
        let way = vx.hypot(vy) * step.to.seconds_since(step.from);
        *blind_way = match pose.map(|pose| pose.position) {
            Some([0.0, 0.0, _]) => blind_way.map(|so_far| so_far + way),
            Some(_) => None,
            None => *blind_way,
        };
        let has_blank_pose = blind_way.is_some_and(|way| way > self.radius || before == Some(true));
        let first = || Departure {
            name: explorer.name.clone(),
            start: start_of(explorer),
            first_row: step.to.0,
            has_blank_pose,
        };
        departure.get_or_insert_with(first).has_blank_pose = has_blank_pose;
        self.is_noted &= before == Some(has_blank_pose);
    }

    /// Writes what has changed. If the disk is full, the next call tries again.
    pub fn note(&mut self) {
        if !self.is_noted {
            let explorers = self.progress.iter().filter_map(|it| it.departure.clone()).collect();
            let text = serde_yaml::to_string(&Notes { version: VERSION, explorers });
            let (draft, path) = (self.folder.join(".departures"), self.folder.join(FILE));
            let written = text.map(|text| runs::write_whole(&draft, &path, text.as_bytes()));
            self.is_noted = matches!(written, Ok(Ok(())));
        }
    }
}
