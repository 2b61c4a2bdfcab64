//! ROS 2 messages without ROS: serialized messages in, rows out, and back.
//!
//! Bags and live topics share these decoders, so both treat a NaN, a zero stamp or a duplicate
//! alike, and count it. No covariance is ever read as a bound.
//!
//! ```
//! use estimator::{Signal, Stamp};
//! use mission::messages::{CurrentDecoder, cdr};
//!
//! let mut decoder = CurrentDecoder::default();
//! let samples = decoder.push("std_msgs/msg/Float64", &cdr::encode(&12.5), Stamp(7))?;
//! assert_eq!(samples[0].signal, Signal::Current(12.5));
//! assert!(decoder.push("std_msgs/msg/Float64", &cdr::encode(&f64::NAN), Stamp(8)).is_err());
//! assert_eq!(decoder.counts().not_finite, 1);
//! # Ok::<(), mission::messages::Refusal>(())
//! ```

mod attitude;
pub mod cdr;
mod counts;
mod encode;
mod gate;
mod merge;
mod odometry;
mod sensors;
mod types;

use std::sync::Arc;

use estimator::Stamp;

pub use self::counts::{Counts, Refusal};
pub use self::encode::Encoder;
pub use self::odometry::{OdometryDecoder, OdometryInput};
pub use self::sensors::{CurrentDecoder, DetectionDecoder};
pub use self::types::MessageType;

/// One serialized message, as a bag stores it and a topic carries it.
#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    /// When it was received, or is to be published.
    pub time: Stamp,
    /// Its topic.
    pub topic: Arc<str>,
    /// Such as `nav_msgs/msg/Odometry`.
    pub type_name: Arc<str>,
    /// CDR, with its four-byte header.
    pub data: Vec<u8>,
}
