//! Least-squares point estimates.
//!
//! The centre of an enclosure is a poor guess: it is set by the few worst measurements. Once the
//! solver has proven what each detection was of, ordinary least squares over all the measurements
//! does far better, and the enclosures give it a starting point and keep it from diverging.
//!
//! A bound says little about a typical error, so each stream's noise is estimated from its own
//! residuals between Gauss-Newton steps. Nothing here is guaranteed, and nothing here touches an
//! enclosure.

mod chain;
mod conjugate;
mod descent;
mod normal;
mod problem;
mod residual;
mod weights;

pub(crate) use self::chain::{Chain, Measured, Moment, Row};
pub(crate) use self::descent::descend;
pub(crate) use self::problem::{Part, Place, Problem, Terms};
pub(crate) use self::residual::{Noise, Residual, Variable, gradient, radius, turned, unit};
