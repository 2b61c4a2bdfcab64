//! Guaranteed localization and mapping from bounded-error measurements.

mod batch;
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
mod solver;
mod stamp;
mod validate;

pub use batch::{measurements, solve};
pub use electric::{ElectricSense, Isolation};
pub use measurement::*;
pub use model::*;
pub use odometry::OdometryIntegrator;
pub use options::*;
pub use pose::*;
pub use solution::*;
pub use solver::Solver;
pub use stamp::Stamp;
