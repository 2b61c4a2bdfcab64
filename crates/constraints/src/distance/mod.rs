//! Distances between points: `|x_i - x_j| in d`, Euclidean, in any dimension.
//!
//! The points at a distance from a box form a shell, and one box around a shell says little. Batnini
//! and Rueher (*Filtrage local par décomposition de CSP continus*) cut it along the anchor's axes
//! into pieces on which the distance is monotone ([`codd`]), and propagate unions of such pieces
//! ([`Decomposition`], their LDF). The pieces and their compatibilities form a finite problem, the
//! micro-structure, whose cliques are the layouts that may hold a solution.
//!
//! [`Distances`] contracts a whole system. [`contract_union`] serves one point with many ranges.
//!
//! ```
//! use constraints::distance::{Distance, Distances};
//! use constraints::{Budget, Contractor};
//! use enclosure::{Interval, IntervalBox};
//!
//! let at = |x, y| IntervalBox::from_bounds(&[[x, x], [y, y]]);
//! let mut points = [at(0.0, 0.0), at(6.0, 0.0), IntervalBox::entire(2)];
//! let five = Interval::point(5.0);
//! let ranges = [Distance::new(0, 2, five), Distance::new(1, 2, five)];
//! Distances::new(&ranges).contract(&mut points, &mut Budget::default());
//! // The point is (3, 4) or (3, -4).
//! assert!(points[2].is_subset(&IntervalBox::from_bounds(&[[3.0, 3.0], [-4.0, 4.0]]).inflate(1e-9)));
//! ```

mod decomposition;
mod linear;
mod pieces;
pub(crate) mod shell;
mod smoothing;
mod union;

use enclosure::{Interval, IntervalBox};

use crate::contractor::{any_shrank_much, require_places, shrank_much, widen};
use crate::{Budget, Cause, Contractor, Outcome};
pub use decomposition::Decomposition;
pub use pieces::codd;
pub use smoothing::smooth;
pub use union::{Range, contract_union};

/// Steps that one projection of a distance on a box costs.
const STEPS_PER_PROJECTION: usize = 10;
/// Passes over the distances before the linear relaxation gets its turn.
const MOST_PASSES: usize = 8;

/// Two variables, of one dimension, are this far apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Distance {
    /// One variable.
    pub first: usize,
    /// The other.
    pub second: usize,
    /// Holds their distance.
    pub length: Interval,
}

impl Distance {
    /// The distance from `first` to `second` lies in `length`.
    pub fn new(first: usize, second: usize, length: Interval) -> Self {
        Self { first, second, length }
    }

    fn broken(&self) -> Cause {
        Cause::Distance { first: self.first, second: self.second }
    }
}

/// How [`Distances`] are contracted; each method includes the one before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// One box per point, one distance at a time: 2B-consistency.
    Hull,
    /// The paper's: bound smoothing and LDF, then the hull of each point's pieces.
    Decomposition,
    /// Also contracts each layout of the micro-structure, with all the distances linearised together.
    #[default]
    Layouts,
}

/// Distances that all hold at once. No method proves its result tight.
#[derive(Clone, Copy, Debug)]
pub struct Distances<'a> {
    /// The constraints.
    pub constraints: &'a [Distance],
    /// How to contract.
    pub method: Method,
}

impl<'a> Distances<'a> {
    /// The constraints, with the default method.
    pub fn new(constraints: &'a [Distance]) -> Self {
        Self { constraints, method: Method::default() }
    }

    /// Projects each distance on its two boxes, for at least one pass and at most `passes`.
    fn project(
        &self,
        domains: &mut [IntervalBox],
        passes: usize,
        budget: &mut Budget,
    ) -> Result<(), Cause> {
        for _ in 0..passes {
            let mut again = false;
            for distance in self.constraints {
                let &Distance { first, second, length } = distance;
                if first == second && !length.contains(0.0) {
                    return Err(distance.broken());
                }
                for (moved, anchor) in [(first, second), (second, first)] {
                    let mut domain = domains[moved].clone();
                    if !shell::contract(&mut domain, &domains[anchor], length) {
                        return Err(distance.broken());
                    }
                    again |= shrank_much(&domains[moved], &domain);
                    domains[moved] = domain;
                }
            }
            if !budget.spend(2 * STEPS_PER_PROJECTION * self.constraints.len()) || !again {
                break;
            }
        }
        Ok(())
    }

    /// Contracts one layout: projections and least-squares steps, until they stall.
    pub(crate) fn narrow(
        &self,
        domains: &mut [IntervalBox],
        budget: &mut Budget,
    ) -> Result<(), Cause> {
        loop {
            let before = domains.to_vec();
            self.project(domains, MOST_PASSES, budget)?;
            linear::least_squares_step(self.constraints, domains, budget)?;
            if budget.is_exhausted() || !any_shrank_much(&before, domains) {
                return Ok(());
            }
        }
    }

    /// [`Self::narrow`], then the dearer steps that make the most of uncertain distances.
    fn polish(&self, domains: &mut [IntervalBox], budget: &mut Budget) -> Result<(), Cause> {
        loop {
            self.narrow(domains, budget)?;
            let before = domains.to_vec();
            linear::simplex_step(self.constraints, domains, budget)?;
            if budget.is_exhausted() || !any_shrank_much(&before, domains) {
                return Ok(());
            }
        }
    }

    /// Shrinks `domains` to the hull of the polished layouts, if the budget can list them all.
    fn join_layouts(
        &self,
        decomposition: &Decomposition,
        domains: &mut [IntervalBox],
        budget: &mut Budget,
    ) -> Result<(), Cause> {
        let Some(layouts) = decomposition.all_layouts(budget) else {
            return self.polish(domains, budget);
        };
        let mut hull: Option<Vec<IntervalBox>> = None;
        for (done, mut layout) in layouts.iter().cloned().enumerate() {
            if budget.share(layouts.len() - done, |part| self.polish(&mut layout, part)).is_ok() {
                widen(&mut hull, &layout);
            }
        }
        domains.clone_from_slice(&hull.ok_or(Cause::Jointly)?);
        Ok(())
    }

    fn enforce(&self, domains: &mut [IntervalBox], budget: &mut Budget) -> Result<(), Cause> {
        require_places(domains)?;
        budget.share(4, |part| self.project(domains, usize::MAX, part))?;
        if self.method == Method::Hull {
            return Ok(());
        }
        let decompose =
            |part: &mut Budget| Decomposition::new(self.constraints, domains, 0.0, part);
        let decomposition = budget.share(2, decompose)?;
        domains.clone_from_slice(&decomposition.hulls());
        if self.method == Method::Layouts {
            self.join_layouts(&decomposition, domains, budget)?;
        }
        Ok(())
    }
}

impl Contractor for Distances<'_> {
    fn contract(&self, domains: &mut [IntervalBox], budget: &mut Budget) -> Outcome {
        let before = domains.to_vec();
        match self.enforce(domains, budget) {
            Ok(()) => Outcome::new(before != domains, self.constraints.is_empty()),
            Err(cause) => Outcome::Empty(cause),
        }
    }
}
