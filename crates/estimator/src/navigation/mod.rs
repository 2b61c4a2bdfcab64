//! A pose for a controller: at once, at any sensor's rate, and with no guarantee.
//!
//! The sets come late and seldom, and their centres jump. So a [`Navigator`] dead-reckons from the
//! raw readings, which gives the odom frame of REP 105, and a Kalman filter places that frame on
//! the map. The filter hears the fixes, and is cut to each set as it comes. Whatever comes late is
//! put in its place, and what followed is worked out again.
//!
//! ```
//! use enclosure::{Box3, Interval};
//! use estimator::navigation::Navigator;
//! use estimator::sensors::odometry::{Odometer, OdometrySample};
//! use estimator::{Dimension, PoseBox, Stamp};
//!
//! let mut navigator = Navigator::new(Odometer::default(), Dimension::Two);
//! for second in 0..=4 {
//!     let stamp = Stamp::from_seconds(second.into());
//!     let row = OdometrySample { stamp, velocity: [0.5, 0.0, 0.0], ..Default::default() };
//!     navigator.take_row(&row.into());
//! }
//! let now = Stamp::from_seconds(4.0);
//! assert!(navigator.at(now).unwrap().place.is_none());
//!
//! // The solver says where the first row was.
//! navigator.take_set(Stamp(0), PoseBox { position: Box3::point([7.0, 1.0, 0.0]), yaw: Interval::ZERO });
//! assert_eq!(navigator.at(now).unwrap().place.unwrap().pose.position, [9.0, 1.0, 0.0]);
//! ```

mod filter;
mod input;
mod navigator;
mod noise;
mod reckoner;
mod state;
mod truncation;

pub use self::input::Reading;
pub use self::navigator::Navigator;
pub use self::state::{Motion, Place};
