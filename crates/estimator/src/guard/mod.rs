//! Whether an explorer is certainly within its [`Zone`]s, certainly not, or neither.
//!
//! ```
//! use enclosure::{Box3, Interval};
//! use estimator::guard::{Rule, Safety, Standing, Zone};
//!
//! let basin = Zone::new("basin", Rule::KeepIn(vec![[0., 0.], [50., 0.], [50., 50.], [0., 50.]]))?;
//! let place = Box3([Interval::new(10.0, 14.0), Interval::new(20.0, 24.0), Interval::ENTIRE]);
//! let standing = Standing::of(&basin, &place);
//! assert_eq!(standing.safety(), Safety::Safe);
//! // At 2 m/s, the nearest side is five seconds away.
//! assert!((4.99..=5.0).contains(&standing.seconds_at(2.0)));
//! # Ok::<(), String>(())
//! ```

mod clearance;
mod standing;
mod stretches;

pub use self::standing::{Safety, Standing};
pub use self::stretches::{Stretch, stretches};
pub use crate::basics::{Rule, Zone};
