//! What the ROS 2 nodes share. Each node is a thin adapter around one stage of the estimator.
//!
//! ```text
//! currents ─────────────> electric_sense ─┐
//! odometry, fixes, ─────> odometry ───────┴─ measurements ─> solver ─ enclosures ─> map_publisher
//! detections
//! ```
//!
//! A node's `main` calls [`run`], builds a [`Node`], declares its parameters, topics and services,
//! and then takes its [`Events`] until it is told to stop. The two sensing nodes are made of [`kinds`].

pub mod clock;
pub mod convert;
pub mod diagnostics;
pub mod folders;
mod inputs;
pub mod kinds;
mod leaving;
pub mod link;
pub mod log;
pub mod names;
mod navigation;
mod node;
mod parameters;
pub mod playback;
pub mod qos;
pub mod sensing;
pub mod setup;
pub mod tool;
mod v0_1;

pub use inputs::{Heard, Input};
pub use node::{Events, Node, Output, run};
pub use parameters::Parameters;
