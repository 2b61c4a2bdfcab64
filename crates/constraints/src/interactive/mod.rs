//! Interactive search: a binary constraint problem whose values are fetched only when needed.
//!
//! Each domain has a *known* part, the values acquired so far, and an *unknown* part that a source
//! can still supply. The source sees the assignments made so far, so it can look only where a
//! compatible value could be: once one detection is matched, the next has few landmarks to choose
//! from. The methods are IFC and IMFC of Lamma, Mello, Milano, Cucchiara, Gavanelli and Piccardi,
//! *Constraint Propagation and Value Acquisition: why we should do it Interactively*.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use constraints::Budget;
//! use constraints::interactive::{End, Reply, Search};
//!
//! // Three numbers below 20, the first below 2, each the double of the one before plus one.
//! let mut found = Vec::new();
//! let report = Search::new(3).run(
//!     |request, values| {
//!         match request.value_of(request.variable.wrapping_sub(1)) {
//!             Some(previous) => values.push(2 * previous + 1),
//!             None if request.variable == 0 => values.extend(0..2),
//!             None => values.extend(0..20),
//!         }
//!         Reply::ALL
//!     },
//!     |i, a: &u32, j, b: &u32| (j != i + 1 || *b == 2 * a + 1) && (i != j + 1 || *a == 2 * b + 1),
//!     |solution| {
//!         found.push(solution.to_vec());
//!         ControlFlow::Continue(())
//!     },
//!     &mut Budget::default(),
//! );
//! assert_eq!(report.end, End::Complete);
//! assert_eq!(found, [[0, 1, 3], [1, 3, 7]]);
//! ```

mod domain;
mod run;

use std::ops::ControlFlow;

use crate::Budget;

/// How far a search looks ahead after each assignment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Lookahead {
    /// Finds every value left to each connected variable: IFC, or FC.
    #[default]
    Full,
    /// Finds one value left to each connected variable: IMFC, or MFC.
    Minimal,
}

/// When values are acquired.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Acquisition {
    /// When the search needs them, guided by the assignments: IFC and IMFC.
    #[default]
    OnDemand,
    /// All before the search starts: the classical FC and MFC.
    Upfront,
}

/// Which variable is assigned next. Known values are always tried before more are acquired.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Order {
    /// The paper's: wholly known domains, smallest first, then partly known, then unknown ones.
    #[default]
    KnownFirst,
    /// By index.
    Given,
}

/// What the search asks of the source.
#[derive(Debug)]
pub struct Request<'a, V> {
    /// The variable that needs values.
    pub variable: usize,
    /// The assignments so far, oldest first. Only values compatible with them are wanted.
    pub assigned: &'a [(usize, V)],
    /// The values that this variable was given before. Giving one again is harmless.
    pub known: &'a [V],
    /// Whether one new value is enough for now. Giving more is harmless.
    pub one_is_enough: bool,
}

impl<V> Request<'_, V> {
    /// The value assigned to a variable, if any.
    pub fn value_of(&self, variable: usize) -> Option<&V> {
        self.assigned.iter().find(|(other, _)| *other == variable).map(|(_, value)| value)
    }
}

/// What the source says of the values it gave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reply {
    /// Every value compatible with the assignments has now been given. A reply that brings no new
    /// value means the same.
    pub exhausted: bool,
    /// The values are compatible with all the assignments, so the search need not check them.
    pub checked: bool,
}

impl Reply {
    /// All the compatible values, and perhaps others.
    pub const ALL: Self = Self { exhausted: true, checked: false };
    /// Some values; ask again for more.
    pub const SOME: Self = Self { exhausted: false, checked: false };
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// Every solution was reported.
    Complete,
    /// The callback asked to stop.
    Stopped,
    /// The budget ran out: there may be solutions that were not reported.
    OutOfBudget,
}

/// How a search went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Report {
    /// Why it ended.
    pub end: End,
    /// Solutions reported.
    pub solutions: u64,
    /// Calls to the compatibility test.
    pub checks: u64,
    /// Distinct values acquired, over all the variables.
    pub acquisitions: u64,
}

/// The settings of a search.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    /// The number of variables.
    pub variables: usize,
    /// Whether a constraint joins two variables, in either order; `None` if all pairs are joined.
    pub connected: Option<&'a dyn Fn(usize, usize) -> bool>,
    /// How far to look ahead.
    pub lookahead: Lookahead,
    /// When to acquire values.
    pub acquisition: Acquisition,
    /// Which variable comes next.
    pub order: Order,
}

impl Search<'_> {
    /// IFC with the paper's ordering, on variables that are all joined.
    pub fn new(variables: usize) -> Self {
        Self {
            variables,
            connected: None,
            lookahead: Lookahead::default(),
            acquisition: Acquisition::default(),
            order: Order::default(),
        }
    }

    /// Reports each solution once, as one value per variable.
    ///
    /// - `source` appends values to the list. It may give incompatible ones, but a compatible value
    ///   that it never gives is a lost solution.
    /// - `compatible(i, a, j, b)` says whether variable `i` can be `a` while `j` is `b`.
    ///
    /// A check, a value looked at and a value supplied each cost one step of the budget.
    pub fn run<V: Clone + PartialEq>(
        &self,
        mut source: impl FnMut(&Request<V>, &mut Vec<V>) -> Reply,
        mut compatible: impl FnMut(usize, &V, usize, &V) -> bool,
        mut on_solution: impl FnMut(&[V]) -> ControlFlow<()>,
        budget: &mut Budget,
    ) -> Report {
        run::Run::new(self, &mut source, &mut compatible, budget).finish(&mut on_solution)
    }
}
