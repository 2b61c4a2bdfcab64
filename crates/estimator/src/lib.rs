//! Guaranteed localization and mapping from bounded-error measurements.
//!
//! A [`Model`](engine::Model) declares the robots and the bounds of their [`sensors`]. Each
//! sensor's stage turns its samples into [`Measurement`](engine::Measurement)s, and the [`engine`]
//! turns those into sets that are certain to hold each robot and landmark. Nothing here reads a
//! clock, a file or a topic.
//!
//! ```
//! use enclosure::{Box3, Interval};
//! use estimator::engine::{Explorer, Log, Model, World, solve};
//! use estimator::sensors::detections::{Detection, Detector};
//! use estimator::sensors::odometry::{Odometer, OdometrySample};
//! use estimator::{Dimension, ErrorBound, Landmark, Options, PoseBox};
//!
//! // A robot that may be anywhere stands still, faces east, and sees the only landmark 2 m ahead.
//! let mut world = World::new(Dimension::Two);
//! let start = PoseBox { position: Box3::ENTIRE, yaw: Interval::symmetric(0.01) };
//! world.explorers.push(Explorer::new("rov", start));
//! let post = Landmark { id: "post".into(), position: Box3::point([10.0, 5.0, 0.0]) };
//! world.landmarks.surveyed = Some(vec![post]);
//!
//! let mut detector = Detector::default();
//! detector.range = ErrorBound::absolute(0.1);
//! detector.bearing = Some(ErrorBound::absolute(0.02));
//! let mut model = Model::new(world);
//! model.declare(0, Odometer::default());
//! model.declare(0, detector);
//!
//! let ahead = Detection { range: 2.0, bearing: Some(0.0), ..Default::default() };
//! let logs = vec![Log::Odometry(0, vec![OdometrySample::default().into()]), Log::Detections(0, vec![ahead.into()])];
//! let solution = solve(&model, &model.measurements(logs)?, &Options::default(), &|_| {})?;
//!
//! let place = solution.explorers[0].poses[0].enclosure.position;
//! assert!(place.contains(&[8.0, 5.0, 0.0]) && place.width() < 0.21);
//! assert_eq!(solution.explorers[0].detections[0].target.as_deref(), Some("post"));
//! # Ok::<(), estimator::Rejection>(())
//! ```
//!
//! The [`Model`], [`Measurement`], [`Solver`] and [`Solution`] at the root are those of release 0.1.
//! They keep working, and convert to and from their namesakes in [`engine`], but gain nothing new.

// A module uses only those before it, as `tests/engine/layers.rs` checks.
mod tuning;

mod basics;

mod sets;

mod timeline;

mod unknowns;

mod fit;

mod evidence;

mod kind;

pub mod sensors;

mod registry;

mod scheduler;

pub mod mapping;

pub mod guard;

pub mod navigation;

pub mod engine;

mod v0_1;

pub use basics::{
    BeaconMethod, Dimension, Effort, ElectricLaw, ErrorBound, Landmark, LandmarkPrior, Mount,
    Options, OutlierBudget, Pose, PoseBox, PoseEstimate, Rejection, Stamp, Unit,
};
pub use v0_1::*;
