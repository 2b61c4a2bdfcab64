//! Guaranteed localization and mapping from bounded-error measurements.

pub mod calibration;
pub mod mapping;
mod measurement;
mod model;
mod options;
pub mod point_estimate;
mod pose;
mod solution;
mod stamp;

pub use measurement::*;
pub use model::*;
pub use options::*;
pub use pose::*;
pub use solution::*;
pub use stamp::Stamp;
