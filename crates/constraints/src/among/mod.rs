//! The among constraint: how many of the points lie in a region.
//!
//! ```text
//! among(x, V, [k, K])   <=>   k <= |{ j : x_j in V }| <= K
//! ```
//!
//! One constraint is a matter of counting. A [`Conjunction`] says far more than its parts, because
//! a point that serves one region cannot serve another. Its exact bounds take polynomial time on a
//! line and are NP-complete to find in the plane (Chabert, Boyer and Demassey, *Multi-Agent
//! Electro-Location and the Among Constraint*). The default method works from cheap to dear:
//! counting, carving out forbidden regions, matching points to disjoint regions, projection on each
//! axis, and then an exact search, for as long as the budget lasts.
//!
//! ```
//! use constraints::among::{self, Among};
//! use constraints::{Budget, Outcome};
//! use enclosure::IntervalBox;
//!
//! let on_line = |lo, hi| IntervalBox::from_bounds(&[[lo, hi]]);
//! let both = [Among::some(on_line(1.0, 2.0)), Among::some(on_line(5.0, 6.0))];
//! let mut domains = [on_line(0.0, 9.0), on_line(0.0, 9.0)];
//! // Either point could serve either region, but neither is free to be elsewhere.
//! let outcome = among::contract(&both, &mut domains, &mut Budget::default());
//! assert_eq!(outcome, Outcome::Narrowed { tight: true });
//! assert_eq!(domains, [on_line(1.0, 6.0), on_line(1.0, 6.0)]);
//! ```

mod carve;
mod component;
mod line;
mod linear_program;
mod matching;
mod search;
mod shortest_paths;
mod single;
mod state;

use enclosure::IntervalBox;

use crate::contractor::require_places;
use crate::{Budget, Contractor, Outcome};
pub use single::Among;

/// How a [`Conjunction`] is contracted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// Each constraint on its own, until none changes a box. Needs no budget.
    Separate,
    /// Counting, carving, matching and projection, with no search.
    Propagation,
    /// Everything, with integer shortest paths on a line. Exact if the budget lasts.
    #[default]
    ShortestPaths,
    /// Everything, with the paper's linear program on a line. Exact if the budget lasts, and slow.
    LinearProgram,
}

/// Among constraints that all hold at once.
#[derive(Clone, Copy, Debug)]
pub struct Conjunction<'a> {
    /// The constraints; a [`Cause`](crate::Cause) names one by its index here.
    pub constraints: &'a [Among],
    /// How to contract.
    pub method: Method,
}

/// Contracts `domains` under all the `constraints`, by the default method.
///
/// Counting and carving are done even with no budget. When the boxes already satisfy every
/// constraint, it costs one comparison per box and constraint and allocates nothing.
pub fn contract(
    constraints: &[Among],
    domains: &mut [IntervalBox],
    budget: &mut Budget,
) -> Outcome {
    Conjunction { constraints, method: Method::default() }.contract(domains, budget)
}

impl Contractor for Conjunction<'_> {
    fn contract(&self, domains: &mut [IntervalBox], budget: &mut Budget) -> Outcome {
        if let Err(cause) = require_places(domains) {
            return Outcome::Empty(cause);
        }
        if self.method == Method::Separate {
            return single::contract_separately(self.constraints, domains);
        }
        let links = match component::links(self.constraints, domains) {
            Ok(links) => links,
            Err(cause) => return Outcome::Empty(cause),
        };
        let mut outcome = Outcome::Unchanged { tight: true };
        for links in links.chunk_by(|a, b| a.component == b.component) {
            outcome = outcome.beside(component::contract(self, links, domains, budget));
            if outcome.is_empty() {
                break;
            }
        }
        outcome
    }
}
