//! Constraints of several kinds on shared variables.
//!
//! A [`Problem`] falls into parts that share no variable. In each, the contractors take turns until
//! none gains. For among and distinct constraints a search then decides which variables are equal,
//! which makes the bounds of any mixture of the two exact if the budget lasts.
//!
//! ```
//! use constraints::Budget;
//! use constraints::among::Among;
//! use constraints::distance::Distance;
//! use constraints::problem::{Constraint, Problem};
//! use enclosure::{Interval, IntervalBox};
//!
//! // Two points on a line, 3 apart, one of them at 1.
//! let problem = Problem::new(vec![
//!     Constraint::Among(Among::some(IntervalBox::from_bounds(&[[1.0, 1.0]]))),
//!     Constraint::Distance(Distance::new(0, 1, Interval::point(3.0))),
//! ]);
//! let mut domains = vec![IntervalBox::from_bounds(&[[-9.0, 9.0]]); 2];
//! let solutions = problem.solve(&mut domains, 1e-9, &mut Budget::default());
//! assert!(solutions.refined);
//! assert_eq!(solutions.boxes.len(), 4);
//! ```

mod cuts;
mod equalities;
mod part;

use enclosure::IntervalBox;

use crate::among::{self, Among};
use crate::contractor::require_places;
use crate::distance::{self, Distance, Distances};
use crate::isolate::isolate;
use crate::nvector::NVector;
use crate::progress::narrow_to_hull;
use crate::{Budget, Cause, Contractor, Outcome};
use part::{Effort, Part};

/// One constraint, on variables of one dimension that it names by index.
#[derive(Clone)]
pub enum Constraint<'a> {
    /// How many variables lie in a region.
    Among(Among),
    /// How many distinct points some variables take, and how far apart those are.
    Distinct {
        /// The variables.
        scope: Vec<usize>,
        /// What is known of their points.
        limits: NVector,
    },
    /// How far apart two variables are.
    Distance(Distance),
    /// Any other constraint. Its variables may differ in dimension.
    Custom {
        /// The variables, each once, in the order that the contractor gets their boxes.
        scope: Vec<usize>,
        /// Its contractor.
        contractor: &'a dyn Contractor,
    },
}

/// Constraints that all hold at once. A [`Cause`] names one by its index here.
#[derive(Clone, Default)]
pub struct Problem<'a> {
    /// The constraints.
    pub constraints: Vec<Constraint<'a>>,
    /// How the among constraints are contracted.
    pub among_method: among::Method,
    /// How the distances are contracted.
    pub distance_method: distance::Method,
}

/// Separate groups of boxes that together hold every solution.
#[derive(Clone, Debug, PartialEq)]
pub struct Solutions {
    /// What happened to the domains.
    pub outcome: Outcome,
    /// One box per variable for each isolated solution, or for each continuum of them. None is
    /// proven to hold a solution.
    pub boxes: Vec<Vec<IntervalBox>>,
    /// False if the work ran out: an entry may then be too wide, or hold several solutions.
    pub refined: bool,
}

impl<'a> Problem<'a> {
    /// The constraints, with the default methods.
    pub fn new(constraints: Vec<Constraint<'a>>) -> Self {
        Self { constraints, ..Self::default() }
    }

    /// Isolates the solutions to within `precision`, and contracts `domains` to their hull.
    ///
    /// Solutions nearer than `precision` on every axis, or whose hulls meet, count as one.
    pub fn solve(
        &self,
        domains: &mut [IntervalBox],
        precision: f64,
        budget: &mut Budget,
    ) -> Solutions {
        let before = domains.to_vec();
        match self.isolate(domains, precision, budget) {
            Ok((tight, boxes, refined)) => {
                narrow_to_hull(domains, &boxes);
                Solutions { outcome: Outcome::new(before != domains, tight), boxes, refined }
            }
            Err(cause) => {
                Solutions { outcome: Outcome::Empty(cause), boxes: Vec::new(), refined: true }
            }
        }
    }

    /// Returns whether the domains are tight, the groups, and whether those are refined.
    fn isolate(
        &self,
        domains: &mut [IntervalBox],
        precision: f64,
        budget: &mut Budget,
    ) -> Result<(bool, Vec<Vec<IntervalBox>>, bool), Cause> {
        let parts = Part::split(self, domains.len());
        let tight = budget.share(2, |half| contract_parts(&parts, domains, Effort::Quick, half))?;
        let as_distance = |constraint: &Constraint| match constraint {
            Constraint::Distance(distance) => Some(*distance),
            _ => None,
        };
        let distances: Vec<Distance> = self.constraints.iter().filter_map(as_distance).collect();
        let distances = Distances { constraints: &distances, method: self.distance_method };
        let examine = |candidate: &mut [IntervalBox], budget: &mut Budget| {
            budget.share(8, |some| contract_parts(&parts, candidate, Effort::Quick, some))?;
            Ok(cuts::next(&self.constraints, candidate, precision, budget))
        };
        let starts = distances.cliques(domains, budget)?;
        let mut found = budget.share(2, |half| isolate(starts, precision, examine, half));
        distances.polish(&mut found.groups, budget);
        if found.groups.is_empty() {
            Err(Cause::Jointly)
        } else {
            Ok((tight, found.groups, found.finished))
        }
    }
}

impl Contractor for Problem<'_> {
    fn contract(&self, domains: &mut [IntervalBox], budget: &mut Budget) -> Outcome {
        let before = domains.to_vec();
        match contract_parts(&Part::split(self, domains.len()), domains, Effort::Full, budget) {
            Ok(tight) => Outcome::new(before != domains, tight),
            Err(cause) => Outcome::Empty(cause),
        }
    }
}

/// Returns whether the domains are tight.
fn contract_parts(
    parts: &[Part],
    domains: &mut [IntervalBox],
    effort: Effort,
    budget: &mut Budget,
) -> Result<bool, Cause> {
    require_places(domains)?;
    let mut tight = true;
    for (done, part) in parts.iter().enumerate() {
        tight &= budget.share(parts.len() - done, |share| part.contract(domains, effort, share))?;
    }
    Ok(tight)
}
