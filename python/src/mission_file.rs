//! A mission file as Python values, read by the engine's own parser so that both mean the same.

use std::ffi::OsString;
use std::path::PathBuf;

use mission::io::Mission;
use mission::text::parse_time;
use mission::yaml::{Document, Node};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// Keys whose values are text even when they look like numbers, as `007` does.
const NAMES: [&str; 7] = ["bag", "base_frame", "explorer", "file", "frame_id", "name", "topic"];
/// Keys whose values are exact to the nanosecond.
const TIMES: [&str; 2] = ["halts_at", "time_offset"];
/// Whole numbers below this become integers.
const LARGEST_INTEGER: f64 = 1e15;

/// The dotted key of a guess, and its reason.
type Guess = (String, String);

/// Validates a mission file, and returns its path, its keys and its guesses.
#[pyfunction]
pub fn load(python: Python<'_>, path: PathBuf) -> PyResult<(OsString, Py<PyAny>, Vec<Guess>)> {
    let mission = Mission::load(path).map_err(bad_input)?;
    let document = Document::load(mission.path()).map_err(bad_input)?;
    let guesses = mission.guesses().iter().map(|guess| (guess.key.clone(), guess.reason.clone()));
    Ok((mission.path().into(), value(python, &document.root(), ["", ""])?, guesses.collect()))
}

fn bad_input(error: mission::Error) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// The node stands under `key`, which stands under `outer`.
fn value(python: Python<'_>, node: &Node, [outer, key]: [&str; 2]) -> PyResult<Py<PyAny>> {
    if node.is_mapping() {
        let dict = PyDict::new(python);
        for (inner, child) in node.entries().map_err(bad_input)? {
            dict.set_item(inner, value(python, &child, [key, inner])?)?;
        }
        return dict.into_py_any(python);
    }
    if let Ok(items) = node.items() {
        let items = items.iter().map(|item| value(python, item, [outer, key]));
        return items.collect::<PyResult<Vec<_>>>()?.into_py_any(python);
    }
    let is_name = NAMES.contains(&key) || outer == "columns";
    let is_exact = |number: &f64| {
        !TIMES.contains(&key) || node.time().ok() == parse_time(&number.to_string()).ok()
    };
    match node.number().ok().filter(|number| !is_name && is_exact(number)) {
        Some(whole) if whole.fract() == 0.0 && whole.abs() < LARGEST_INTEGER => {
            (whole as i64).into_py_any(python)
        }
        Some(number) => number.into_py_any(python),
        None if is_name => node.text().ok().into_py_any(python),
        None => word(python, node.text().ok()),
    }
}

/// A scalar that is neither a name nor a finite number.
fn word(python: Python<'_>, text: Option<String>) -> PyResult<Py<PyAny>> {
    match text.as_deref().map(str::to_lowercase).as_deref() {
        Some(flag @ ("true" | "false")) => (flag == "true").into_py_any(python),
        Some("inf" | ".inf" | "+.inf") => f64::INFINITY.into_py_any(python),
        Some("-inf" | "-.inf") => f64::NEG_INFINITY.into_py_any(python),
        _ => text.into_py_any(python),
    }
}
