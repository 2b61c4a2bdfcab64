//! When each sensor works: sweeps along time, the window, stretches, and what follows from a miss.
//!
//! It knows sensors only by the traits of [`kind`](crate::kind).

mod batch;
mod faults;
mod finish;
mod live;
mod parts;
mod shaving;
mod stretches;
mod sweep;
mod trial;
mod window;

pub(crate) use self::batch::fit_estimates;
pub use self::batch::solve;
pub use self::live::Solver;
pub use self::trial::agrees;
