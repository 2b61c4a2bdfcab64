//! `filter` and `survey`.

mod bad_input;
mod brute_force;
mod filter;
mod survey;

use std::ffi::OsStr;
use std::path::Path;

use serde_json::Value;

use crate::support::{Run, electroloc, in_checkout};

fn run(command: &str, file: &Path, options: &[&str]) -> Run {
    let mut arguments: Vec<&dyn AsRef<OsStr>> = vec![&command, &file];
    arguments.extend(options.iter().map(|option| option as &dyn AsRef<OsStr>));
    electroloc(&arguments)
}

/// Runs a command on a file `input.yaml` with this text.
fn run_on_text(command: &str, text: impl AsRef<[u8]>, options: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("input.yaml"), text).unwrap();
    run(command, &folder.path().join("input.yaml"), options)
}

#[track_caller]
fn json_of(run: Run) -> Value {
    serde_json::from_str(&run.exits(0).stdout).unwrap()
}

#[track_caller]
fn filter_example(name: &str, options: &[&str]) -> Value {
    json_of(run("filter", &in_checkout(&format!("config/problems/{name}.yaml")), options))
}

fn bounds(printed: &Value) -> Vec<[f64; 2]> {
    serde_json::from_value(printed.clone()).unwrap()
}

fn holds(bounds: &[[f64; 2]], point: &[f64]) -> bool {
    bounds.iter().zip(point).all(|(&[low, high], &x)| low <= x && x <= high)
}
