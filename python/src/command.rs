//! The `electroloc` command, in a Python process.

use std::ffi::OsString;
use std::io::Write;

use pyo3::prelude::*;

/// Runs the command and returns its exit status. It may also end the process.
#[pyfunction]
pub fn run(python: Python<'_>, arguments: Vec<OsString>) -> u8 {
    enclosure::require_processor();
    python.detach(|| {
        let status = electroloc::run(["electroloc".into()].into_iter().chain(arguments).collect());
        // Only a Rust program does this as it ends.
        std::io::stdout().flush().ok();
        status
    })
}
