//! What `solve` and `check` say and write.

use std::fs;

use mission::Mission;
use mission::journal::Journal;

use super::{Dive, assert_mentions, rows, summary};
use crate::support::{electroloc, in_checkout};

#[test]
fn solve_writes_enclosures_that_hold_the_truth_and_says_so() {
    let dive = Dive::new();
    let run = dive.solve().exits(0);
    assert_mentions(&run.stdout, &["61 poses", "61 of 61 matched", "stayed inside"]);
    assert_eq!(run.stderr, "");
    let poses = rows(&dive.path("out/eel.csv"));
    assert_eq!(poses.len(), 61);
    for pose in poses {
        let [time, x, low, high] =
            ["time", "x", "x_min", "x_max"].map(|c| pose[c].parse::<f64>().unwrap());
        assert!(low <= time.min(x) && time.max(x) <= high && high - low < 2.0, "{pose:?}");
        assert_eq!(pose["guaranteed"], "1");
    }
    assert_eq!(rows(&dive.path("out/eel_detections.csv"))[60]["target"], "rock");
    assert_eq!(rows(&dive.path("out/landmarks.csv"))[0]["id"], "rock");
    let track = fs::read_to_string(dive.path("out/eel.tum")).unwrap();
    assert!(track.lines().skip(1).all(|line| line.split(' ').count() == 8));
    assert_eq!(summary(&dive.path("out"))["truth"]["poses_outside"], 0);
}

#[test]
fn check_gives_its_figures_as_json() {
    let dive = Dive::new();
    let run = electroloc(&[&"check", &dive.path(""), &"--json"]).exits(0);
    let found: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    let odometry = serde_json::json!({
        "stream": "eel odometry", "rows": 61, "start_ns": 0, "end_ns": 60_000_000_000_i64,
        "rate": 1.0, "longest_gap": 1.0,
    });
    assert_eq!(found["streams"][0], odometry);
    assert_eq!(found["text"], electroloc(&[&"check", &dive.path("")]).stdout.trim_end());
}

#[test]
fn a_truth_outside_is_reported_and_changes_no_enclosure() {
    let dive = Dive::new();
    dive.solve().exits(0);
    let before = rows(&dive.path("out/eel.csv"));
    dive.replace("truth/eel.csv", "\n30,30,", "\n30,35,");
    assert_mentions(&dive.solve().exits(0).stdout, &["OUTSIDE at 1 of 61 poses"]);
    assert_eq!(rows(&dive.path("out/eel.csv")), before);
}

#[test]
fn a_contradiction_exits_3_and_is_placed_in_the_results() {
    let dive = Dive::new();
    dive.replace("detections.csv", "\n30,40,", "\n30,25,");
    assert_mentions(&dive.solve().exits(3).stderr, &["contradict", "at 30 s", "eel detections"]);
    let summary = summary(&dive.path("out"));
    assert_eq!(
        (&summary["guaranteed"], &summary["contradictions"][0]["time"]),
        (&false.into(), &30.0.into())
    );
    assert_eq!(rows(&dive.path("out/eel.csv"))[30]["guaranteed"], "0");
}

#[test]
fn a_detection_proven_false_is_listed() {
    let dive = Dive::new();
    dive.replace("detections.csv", "\n30,40,", "\n30,25,");
    dive.replace(
        "mission.yaml",
        "bearing: 0.02}",
        "bearing: 0.02}\n      outliers: {at_most: 1, in: 10}",
    );
    assert_mentions(&dive.solve().exits(0).stdout, &["1 proven false"]);
    assert_eq!(summary(&dive.path("out"))["explorers"][0]["outliers"], serde_json::json!([31]));
    assert_eq!(rows(&dive.path("out/eel_detections.csv"))[30]["outlier"], "1");
}

#[test]
fn bad_input_exits_2_with_its_file_line_and_cause_and_writes_nothing() {
    let dive = Dive::new();
    dive.replace("odometry.csv", "\n7,1.05", "\n7,fast");
    for run in [dive.solve(), electroloc(&[&"check", &dive.path("mission.yaml")])] {
        assert_mentions(&run.exits(2).stderr, &["odometry.csv:9: ", "`fast`", "`vx`"]);
    }
    assert!(!dive.path("out").exists());
    assert_mentions(
        &electroloc(&[&"check", &dive.path("absent.yaml")]).exits(2).stderr,
        &["absent.yaml"],
    );
}

#[test]
fn check_lists_every_stream_of_a_version_1_mission_which_also_solves() {
    let mission = in_checkout("crates/mission/tests/fixtures/v1/csv");
    let run = electroloc(&[&"check", &mission]).exits(0);
    assert_mentions(
        &run.stdout,
        &["3-D, 2 explorers", "eel detections", "eel current", "buoy current", "are valid"],
    );
    assert_mentions(&run.stderr, &["explorers.ray.odometry", "add `max_yaw_rate`"]);
    electroloc(&[&"solve", &mission, &"--out", &tempfile::tempdir().unwrap().path()]).exits(0);
}

#[test]
fn several_missions_get_a_folder_each_and_one_failure_stops_no_other() {
    let [good, other, bad] = [(); 3].map(|()| Dive::new());
    bad.replace("mission.yaml", "start", "strat");
    let out = good.path("all");
    let run =
        electroloc(&[&"solve", &bad.path(""), &good.path(""), &other.path(""), &"--out", &out]);
    assert_mentions(&run.exits(2).stderr, &["did you mean `start`?", "1 of 3 missions"]);
    let results = Vec::from_iter(
        out.read_dir().unwrap().map(|e| summary(&e.unwrap().path())["poses"].clone()),
    );
    assert_eq!(results, [61, 61]);
}

#[test]
fn a_journal_inside_the_results_folder_solves_like_its_mission_and_survives() {
    let dive = Dive::new();
    dive.solve().exits(0);
    let expected = rows(&dive.path("out/eel.csv"));
    let (mission, path) = (Mission::load(dive.path("")).unwrap(), dive.path("out/solver.journal"));
    let measurements =
        estimator::measurements(&mission.model, &mission.read_files().unwrap().recording);
    let mut journal = Journal::create(&path, &mission.model).unwrap();
    for measurement in measurements.unwrap().iter().rev() {
        journal.append(measurement);
        journal.append(measurement);
    }
    journal.flush().unwrap();
    let written = fs::read(&path).unwrap();
    electroloc(&[&"solve", &path, &"--out", &dive.path("out")]).exits(0);
    assert_eq!(fs::read(&path).unwrap(), written);
    assert_eq!(rows(&dive.path("out/eel_detections.csv")).len(), 61);
    for (pose, expected) in rows(&dive.path("out/eel.csv")).iter().zip(expected) {
        for column in ["x_min", "x_max", "y_min", "y_max"] {
            let [a, b] = [pose, &expected].map(|row| row[column].parse::<f64>().unwrap());
            assert!((a - b).abs() < 1e-3, "{column}: {a} and {b}");
        }
    }
}
