//! Contractors on boxes, in any dimension.
//!
//! A variable is an unknown point, and its domain a closed box that holds it. A [`Contractor`]
//! shrinks domains without losing any solution of its constraint, and its [`Outcome`] says whether
//! anything changed and whether more could be removed.
//!
//! | Module | Constraint |
//! |---|---|
//! | [`among`] | How many points lie in each of some regions |
//! | [`nvector`] | How many points are distinct, and how far apart those are |
//! | [`distance`] | Distances between points |
//! | [`problem`] | Any mixture of those, and its isolated solutions |
//! | [`interactive`] | Finite problems whose values are fetched on demand |
//! | [`network`] | Inequalities, as relations stored in trees |
//!
//! ```
//! use constraints::among::Among;
//! use constraints::{Budget, Contractor, Outcome};
//! use enclosure::IntervalBox;
//!
//! let mut domains = [IntervalBox::entire(2), IntervalBox::from_bounds(&[[5.0, 6.0], [0.0, 1.0]])];
//! let square = IntervalBox::from_bounds(&[[0.0, 1.0], [0.0, 1.0]]);
//! let outcome = Among::some(square.clone()).contract(&mut domains, &mut Budget::default());
//! assert_eq!(outcome, Outcome::Narrowed { tight: true });
//! assert_eq!(domains[0], square);
//! ```

pub mod among;
mod contractor;
pub mod distance;
mod grid;
pub mod interactive;
mod isolate;
pub mod network;
pub mod nvector;
mod partition;
pub mod problem;
mod progress;
mod support;

pub use contractor::{Budget, Cause, Contractor, Outcome};
