//! `electroloc._native`: the command, mission files as dicts, and the constraints on raw floats.
//!
//! The engine cannot be interrupted, and the command ends its process when memory runs out. So the
//! Python side calls all but small contractions in a child process, which it can kill.

mod command;
mod contract;
mod mission_file;

/// The compiled part of electroloc. It is private, and may change with any release.
#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::command::run;
    #[pymodule_export]
    use crate::contract::{among, nvector};
    #[pymodule_export]
    use crate::mission_file::load;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
