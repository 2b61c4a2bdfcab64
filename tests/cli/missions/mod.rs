//! `solve`, `check` and `bag info`.

mod bags;
mod drift;
mod earth;
mod exports;
mod faults;
mod fixes;
mod guard;
mod legal;
mod mountings;
mod odometry;
mod samples;
mod solve;
mod transponders;
mod water;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::support::{Run, electroloc, snapshot, summary};

const MISSION: &str = "\
version: 1
dimension: 2
landmarks: {file: landmarks.csv}
explorers:
  eel:
    start: {x: [-0.1, 0.1], y: [-0.1, 0.1], yaw: [-0.05, 0.05]}
    odometry:
      file: odometry.csv
      error: {vx: 0.1, vy: 0.1, yaw_rate: 0.01}
    detections:
      file: detections.csv
      error: {range: 0.1, bearing: 0.02}
";

/// A robot that runs along the x axis at 1 m/s for a minute, and sees a rock at (70, 0).
struct Dive(TempDir);

impl Dive {
    fn new() -> Self {
        let dive = Self(tempfile::tempdir().unwrap());
        let table = |header: &str, row: fn(i32) -> String| -> String {
            [header.to_owned()]
                .into_iter()
                .chain((0..=60).map(row))
                .map(|line| line + "\n")
                .collect()
        };
        dive.write("mission.yaml", MISSION);
        dive.write("landmarks.csv", "id,x_min,x_max,y_min,y_max\nrock,70,70,0,0\n");
        dive.write("odometry.csv", &table("time,vx,yaw_rate", |t| format!("{t},1.05,0")));
        let detections = |t| format!("{t},{},0,rock", 70 - t);
        dive.write("detections.csv", &table("time,range,bearing,target", detections));
        dive.write("truth/eel.csv", &table("time,x,y,yaw", |t| format!("{t},{t},0,0")));
        dive
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    #[track_caller]
    fn replace(&self, name: &str, old: &str, new: &str) {
        let text = fs::read_to_string(self.path(name)).unwrap();
        assert!(text.contains(old), "{name} lacks {old}");
        self.write(name, &text.replace(old, new));
    }

    fn solve(&self) -> Run {
        electroloc(&[&"solve", &self.path(""), &"--out", &self.path("out")])
    }
}

fn rows(path: &Path) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

#[track_caller]
fn assert_mentions(text: &str, words: &[&str]) {
    assert!(words.iter().all(|word| text.contains(word)), "not all of {words:?} are in:\n{text}");
}
