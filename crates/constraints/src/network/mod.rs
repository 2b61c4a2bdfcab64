//! Networks of continuous constraints, each stored as a 2^k-tree.
//!
//! A box per variable forgets how the variables depend on each other. "Global Consistency for
//! Continuous Constraints" (Haroud and Faltings) keeps the relations themselves, and tightens each
//! by composing the others. If the relations end up *axis-convex* (no line parallel to an axis
//! leaves one and enters it again), values can be chosen one after another without backtracking.
//! If not, the network is split at the gaps into parts that are.
//!
//! [`Network`] works on trees; [`System`] builds one from inequalities written as text.
//!
//! ```
//! use constraints::network::{Settings, System};
//! use enclosure::IntervalBox;
//!
//! let variables = ["x", "y"].map(|name| (name.to_owned(), IntervalBox::from_bounds(&[[0.0, 10.0]])));
//! let mut system = System::new(&variables);
//! system.require("y > (x - 5)^2")?;
//! system.require("y < 4 - (x - 6)^2")?;
//! let analysis = system.analyse(&variables.map(|(_, domain)| domain), Settings::default())?;
//! assert!(analysis.convex && analysis.witness.is_some() && analysis.backtracks == 0);
//! assert!(analysis.domains.unwrap()[0][0].width() < 2.8);
//! # Ok::<(), constraints::network::Error>(())
//! ```

mod consistency;
mod expression;
mod parse;
pub mod placement;
mod search;
mod system;
mod ternary;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use enclosure::tree::{Colour, Grid, Span, Tree};
use enclosure::{Interval, IntervalBox};

pub use search::{Instantiation, Splitting};
pub use system::{Analysis, Error, Settings, System};

/// Variables, in increasing order.
type Scope = Vec<usize>;

/// Variables with bounded domains, and at most one relation on each set of them.
#[derive(Clone, Debug)]
pub struct Network {
    /// They all have the same number of axes.
    domains: Vec<IntervalBox>,
    depth: u32,
    /// Every variable has one of its own. A set without one is unconstrained.
    relations: BTreeMap<Scope, Tree>,
}

/// How many more tree nodes may be visited. Running out never costs soundness.
#[derive(Clone, Copy, Debug)]
pub struct Work(pub u64);

impl Work {
    /// Whether none is left.
    pub fn is_spent(&self) -> bool {
        self.0 == 0
    }

    fn spend(&mut self, nodes: u64) {
        self.0 = self.0.saturating_sub(nodes);
    }
}

impl Network {
    /// No constraint yet, on domains that are halved `depth` times.
    ///
    /// Panics unless the domains are bounded and have the same number of axes.
    pub fn new(domains: Vec<IntervalBox>, depth: u32) -> Self {
        assert!(domains.windows(2).all(|pair| pair[0].len() == pair[1].len()));
        let whole =
            |domain: &IntervalBox| Tree::uniform(Grid::new(domain.clone(), depth), Colour::White);
        let relations = domains.iter().enumerate().map(|(i, domain)| (vec![i], whole(domain)));
        Self { relations: relations.collect(), domains, depth }
    }

    /// Adds a constraint on variables in increasing order. `test` gets their axes in a row.
    pub fn constrain(&mut self, scope: &[usize], test: impl FnMut(&[Interval]) -> Span) {
        assert!(scope.is_sorted_by(|a, b| a < b), "a scope lists variables in increasing order");
        let sides = scope.iter().flat_map(|&variable| self.domains[variable].iter().copied());
        let whole = Tree::uniform(Grid::new(sides.collect(), self.depth), Colour::White);
        self.relations.entry(scope.to_vec()).or_insert(whole).retain(test);
    }

    /// The relation on exactly these variables, in increasing order.
    pub fn relation(&self, scope: &[usize]) -> Option<&Tree> {
        self.relations.get(scope)
    }

    /// Whether it is proven to have no solution.
    pub fn is_empty(&self) -> bool {
        self.relations.values().any(Tree::is_empty)
    }

    /// A box per variable that holds every solution, or `None` if there is none.
    pub fn hulls(&self) -> Option<Vec<IntervalBox>> {
        let hull = |(i, domain)| self.relations[[i].as_slice()].hull_within(domain);
        self.domains
            .iter()
            .enumerate()
            .map(hull)
            .collect::<Option<_>>()
            .filter(|_| !self.is_empty())
    }

    /// The number of axes of each variable.
    fn axes(&self) -> usize {
        self.domains.first().map_or(1, |domain| domain.len())
    }
}
