//! Sets of real numbers that floating-point arithmetic cannot lose.
//!
//! Every operation returns a set that holds all exact results, so a chain of them is a proof.
//!
//! ```
//! use enclosure::Interval;
//!
//! let range = Interval::point(2.0).inflate(0.1);
//! let bearing = Interval::new(-0.05, 0.05);
//! assert!((range * bearing.cos()).contains(2.0));
//! ```

mod angle;
mod boxes;
mod exponential;
mod interval;
mod polygon;
mod portable;
mod processor;
pub mod round;
mod tight;
pub mod tree;
mod trigonometry;

pub use angle::{Arc, Direction};
pub use boxes::{Box3, IntervalBox};
pub use interval::Interval;
pub use polygon::Polygon;
pub use processor::require_processor;
pub use tight::Tight;
