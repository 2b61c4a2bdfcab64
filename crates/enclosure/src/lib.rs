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

mod boxes;
mod interval;
pub mod round;
pub mod tree;

pub use boxes::{Box3, IntervalBox};
pub use interval::Interval;
