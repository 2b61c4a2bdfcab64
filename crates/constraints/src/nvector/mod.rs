//! The nvector constraint: many variables, few distinct points.
//!
//! ```text
//! at_most n:          |{ x_1, ..., x_k }| <= n
//! min_separation s:   x_i = x_j  or  |x_i - x_j| >= s     (Euclidean)
//! ```
//!
//! Variables with pairwise disjoint boxes are distinct; call them *kernels*. Once there are `n` of
//! them every variable equals one, so a box that meets a single kernel is matched to it, and any
//! other shrinks to the kernels that it meets. Chabert, Jaulin and Lorca (*A Constraint on the
//! Number of Distinct Vectors with Application to Localization*) look for kernels on each axis. The
//! default here also finds those that are disjoint only in space, and then searches for exact
//! bounds, which is NP-complete, while the budget lasts. A least separation needs no count: two
//! boxes that cannot be that far apart hold the same point.
//!
//! ```
//! use constraints::Budget;
//! use constraints::nvector::NVector;
//! use enclosure::IntervalBox;
//!
//! let square = |x: f64, side: f64| IntervalBox::from_bounds(&[[x, x + side], [0.0, side]]);
//! let mut seen = [square(0.0, 1.0), square(5.0, 1.0), square(0.5, 3.0)];
//! let matches = NVector::at_most(2).identify(&mut seen, &mut Budget::default());
//! assert_eq!(matches.kernels.len(), 2);
//! assert_eq!(matches.kernel_of[2], matches.kernel_of[0]);
//! assert_eq!(seen[2], IntervalBox::from_bounds(&[[0.5, 1.0], [0.0, 1.0]]));
//! ```

mod classes;
mod index;
mod kernels;
mod per_axis;
mod search;
mod separation;

use enclosure::IntervalBox;

use crate::contractor::{Stop, require_places};
use crate::{Budget, Cause, Contractor, Outcome};
use classes::Classes;

/// Rounds of propagation that are done whatever the budget.
const FREE_ROUNDS: usize = 4;
/// Steps that a round spends on one class: a few sorts and index queries.
const STEPS_PER_CLASS: usize = 100;

/// How [`NVector::at_most`] is contracted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// The paper's: atmost-nvalue on each axis, whole boxes intersected, to a fixpoint.
    PerAxis,
    /// Also kernels from the boxes' intersection graph, with no search.
    Graph,
    /// Also an exact search. Without a least separation it is exact if the budget lasts.
    #[default]
    Exact,
}

/// Limits on the distinct points that all the variables take.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct NVector {
    /// There are no more distinct points than this.
    pub at_most: Option<usize>,
    /// Distinct points are at least this far apart.
    pub min_separation: Option<f64>,
    /// How to contract.
    pub method: Method,
}

/// Which variables are proven equal, and which distinct. The lists are empty if there is no solution.
#[derive(Clone, Debug, PartialEq)]
pub struct Matches {
    /// What happened to the boxes.
    pub outcome: Outcome,
    /// Variables whose boxes are pairwise disjoint, in increasing order.
    pub kernels: Vec<usize>,
    /// Per variable, the position in `kernels` of the one that it is proven to equal.
    pub kernel_of: Vec<Option<usize>>,
    /// Per variable, a variable that it is proven to equal, the same one for its whole class.
    pub class_of: Vec<usize>,
}

impl NVector {
    /// At most `count` distinct points.
    pub fn at_most(count: usize) -> Self {
        Self { at_most: Some(count), ..Self::default() }
    }

    /// Contracts `domains`, and also says which variables are the same point.
    ///
    /// A few rounds of propagation, each about `k log k` for `k` boxes, are done even with no budget.
    pub fn identify(&self, domains: &mut [IntervalBox], budget: &mut Budget) -> Matches {
        let mut classes = Classes::new(domains);
        match self.reason(&mut classes, budget) {
            Ok((kernels, tight)) => classes.into_matches(kernels, tight),
            Err(cause) => Matches {
                outcome: Outcome::Empty(cause),
                kernels: Vec::new(),
                kernel_of: Vec::new(),
                class_of: Vec::new(),
            },
        }
    }

    fn separation(&self) -> Option<f64> {
        self.min_separation.filter(|&separation| separation > 0.0)
    }

    /// Returns the kernels, and whether the boxes are tight.
    fn reason(
        &self,
        classes: &mut Classes,
        budget: &mut Budget,
    ) -> Result<(Vec<usize>, bool), Cause> {
        require_places(classes.boxes())?;
        let mut kernels = self.propagate(classes, budget)?;
        let mut tight = true;
        if let Some(at_most) = self.at_most.filter(|&at_most| at_most < classes.roots().len()) {
            let before = classes.changes();
            tight = self.method == Method::Exact
                && match search::tighten(classes, &kernels, at_most, budget) {
                    Ok(()) => true,
                    Err(Stop::Undecided) => false,
                    Err(Stop::Empty(cause)) => return Err(cause),
                };
            if classes.changes() > before {
                kernels = self.propagate(classes, budget)?;
            }
        }
        let apart = |separation| separation::always_holds(classes, separation);
        Ok((kernels, tight && self.separation().is_none_or(apart)))
    }

    /// Runs the polynomial rules to a fixpoint, and returns the kernels.
    fn propagate(&self, classes: &mut Classes, budget: &mut Budget) -> Result<Vec<usize>, Cause> {
        let mut kernels = Vec::new();
        for round in 1.. {
            let before = classes.changes();
            if let Some(separation) = self.separation() {
                separation::enforce(classes, separation)?;
            }
            if let Some(at_most) = self.at_most {
                per_axis::enforce(classes, at_most)?;
            }
            kernels = kernels::find(classes, &kernels, self.method != Method::PerAxis, budget);
            if let Some(at_most) = self.at_most.filter(|_| self.method != Method::PerAxis) {
                kernels::enforce(classes, &kernels, at_most)?;
            }
            let changed = classes.changes() > before;
            let steps = STEPS_PER_CLASS * classes.roots().len();
            if !changed || (round >= FREE_ROUNDS && !budget.spend(steps)) {
                break;
            }
        }
        Ok(kernels)
    }
}

impl Contractor for NVector {
    fn contract(&self, domains: &mut [IntervalBox], budget: &mut Budget) -> Outcome {
        self.identify(domains, budget).outcome
    }
}
