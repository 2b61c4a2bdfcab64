//! Everything that goes in and out of files: missions, CSV streams, bags, journals and results.
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path();
//! std::fs::write(path.join("odometry.csv"), "time,vx,yaw_rate\n0,0.5,0\n1,0.5,0\n")?;
//! std::fs::write(path.join("mission.yaml"), "
//! version: 1
//! dimension: 2
//! explorers:
//!   eel:
//!     start: {x: 0, y: 0, yaw: [-0.1, 0.1]}
//!     odometry: {file: odometry.csv, error: {vx: 0.02, vy: 0.02, yaw_rate: 0.01}}
//! ")?;
//! let mission = mission::Mission::load(path)?;
//! let streams = mission.read_files()?;
//! assert_eq!(streams.recording.explorers[0].odometry.len(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod axes;
pub mod bag;
mod definition;
mod error;
pub mod journal;
pub mod limits;
pub mod messages;
pub mod names;
mod output;
pub mod results;
mod streams;
pub mod text;
mod truth;
pub mod yaml;

pub use definition::{
    Axes, ExplorerSources, Mission, OdometrySource, PressureSource, Source, write_mission,
    write_mission_file,
};
pub use error::{Error, Result, Warning};
pub use output::OutputFolder;
pub use streams::Streams;
pub use truth::{ExplorerTruth, Truth, Verdict};
