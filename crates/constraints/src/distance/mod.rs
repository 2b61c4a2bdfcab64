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

use crate::contractor::require_places;
use crate::isolate::{Cut, isolate};
use crate::progress::{any_shrank_much, narrow_to_hull, shrank_much};
use crate::{Budget, Cause, Contractor, Outcome};
pub use decomposition::Decomposition;
pub use pieces::codd;
pub use smoothing::smooth;
pub use union::{Range, contract_union};

/// Steps that one projection of a distance on a box costs.
const STEPS_PER_PROJECTION: usize = 10;
/// Passes over the distances before the linear relaxation gets its turn.
const MOST_PASSES: usize = 8;
/// Halvings spent on layouts that propagation leaves wide. A continuum would take any number.
const MOST_CUTS: usize = 256;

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
    /// The paper's: bound smoothing, LDF, and the cliques of the micro-structure.
    Decomposition,
    /// Also contracts each clique with all the distances linearised together, halving wide boxes.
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
        // Per box, the last pass in which its distances have something new to say.
        let mut news_until = vec![0; domains.len()];
        for pass in 0..passes {
            let mut again = false;
            for distance in self.constraints {
                let &Distance { first, second, length } = distance;
                if first == second && !length.contains(0.0) {
                    return Err(distance.broken());
                }
                for (moved, anchor) in [(first, second), (second, first)] {
                    if news_until[anchor].max(news_until[moved]) < pass {
                        continue;
                    }
                    let mut domain = domains[moved].clone();
                    if !shell::contract(&mut domain, &domains[anchor], length) {
                        return Err(distance.broken());
                    }
                    if shrank_much(&domains[moved], &domain) {
                        (again, news_until[moved]) = (true, pass + 1);
                    }
                    domains[moved] = domain;
                }
            }
            if !budget.spend(2 * STEPS_PER_PROJECTION * self.constraints.len()) || !again {
                break;
            }
        }
        Ok(())
    }

    /// Contracts one layout, quickly: projections and least-squares steps, until they stall.
    pub(crate) fn narrow(
        &self,
        domains: &mut [IntervalBox],
        budget: &mut Budget,
    ) -> Result<(), Cause> {
        if self.method != Method::Layouts {
            return self.project(domains, usize::MAX, budget);
        }
        loop {
            let before = domains.to_vec();
            self.project(domains, MOST_PASSES, budget)?;
            linear::least_squares_step(self.constraints, domains, budget)?;
            if budget.is_exhausted() || !any_shrank_much(&before, domains) {
                return Ok(());
            }
        }
    }

    /// The dearer steps, which make the most of uncertain distances.
    fn polish_one(&self, domains: &mut [IntervalBox], budget: &mut Budget) -> Result<(), Cause> {
        loop {
            let before = domains.to_vec();
            linear::simplex_step(self.constraints, domains, budget)?;
            if budget.is_exhausted() || !any_shrank_much(&before, domains) {
                return Ok(());
            }
            self.narrow(domains, budget)?;
        }
    }

    /// Polishes each layout with its share of the budget, and drops those that prove empty.
    pub(crate) fn polish(&self, layouts: &mut Vec<Vec<IntervalBox>>, budget: &mut Budget) {
        let mut waiting = layouts.len();
        layouts.retain_mut(|layout| {
            waiting -= 1;
            self.method != Method::Layouts
                || budget.share(waiting + 1, |part| self.polish_one(layout, part)).is_ok()
        });
    }

    /// The cliques of the micro-structure, or one layout if they are too many or not wanted.
    pub(crate) fn cliques(
        &self,
        domains: &[IntervalBox],
        budget: &mut Budget,
    ) -> Result<Vec<Vec<IntervalBox>>, Cause> {
        if self.method == Method::Hull || self.constraints.is_empty() {
            return Ok(vec![domains.to_vec()]);
        }
        let decomposition =
            budget.share(3, |part| Decomposition::new(self.constraints, domains, 0.0, part))?;
        Ok(decomposition.all_layouts(budget).unwrap_or_else(|| vec![decomposition.hulls()]))
    }

    /// Separate layouts, each a box per point, that together hold every solution.
    ///
    /// Mirror images and other ambiguities come out as different layouts, where
    /// [`Contractor::contract`] gives their hull.
    ///
    /// # Errors
    /// If there is no solution.
    pub fn layouts(
        &self,
        domains: &[IntervalBox],
        budget: &mut Budget,
    ) -> Result<Vec<Vec<IntervalBox>>, Cause> {
        require_places(domains)?;
        let mut start = domains.to_vec();
        budget.share(4, |part| self.project(&mut start, usize::MAX, part))?;
        let mut layouts = self.cliques(&start, budget)?;
        if self.method == Method::Layouts {
            let mut cuts = 0..MOST_CUTS;
            let examine = |layout: &mut [IntervalBox], part: &mut Budget| {
                self.narrow(layout, part)?;
                Ok(self.cut_against_curvature(layout).filter(|_| cuts.next().is_some()))
            };
            layouts = budget.share(2, |part| isolate(layouts, 0.0, examine, part)).groups;
            self.polish(&mut layouts, budget);
        }
        if layouts.is_empty() { Err(Cause::Jointly) } else { Ok(layouts) }
    }

    /// Halves the widest box that is too large, beside one of its distances, to be linearised well.
    fn cut_against_curvature(&self, domains: &[IntervalBox]) -> Option<Cut> {
        let ends =
            self.constraints.iter().flat_map(|d| [(d.first, d.length), (d.second, d.length)]);
        let curved = ends.filter(|&(point, length)| {
            domains[point].is_bounded() && domains[point].width() > 0.1 * length.hi()
        });
        Cut::halving(curved.map(|(point, _)| point), domains, 0.0)
    }
}

impl Contractor for Distances<'_> {
    fn contract(&self, domains: &mut [IntervalBox], budget: &mut Budget) -> Outcome {
        match self.layouts(domains, budget) {
            Ok(layouts) => {
                Outcome::new(narrow_to_hull(domains, &layouts), self.constraints.is_empty())
            }
            Err(cause) => Outcome::Empty(cause),
        }
    }
}
