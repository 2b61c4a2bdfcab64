//! Guaranteed localization and mapping from bounded-error measurements.

pub mod calibration;
mod electric;
mod frames;
pub mod mapping;
mod measurement;
mod model;
mod motion;
mod odometry;
mod options;
pub mod point_estimate;
mod pose;
mod solution;
mod stamp;
mod validate;

pub use electric::{ElectricSense, Isolation};
pub use measurement::*;
pub use model::*;
pub use odometry::OdometryIntegrator;
pub use options::*;
pub use pose::*;
pub use solution::*;
pub use stamp::Stamp;
