//! The random problems of the interactive paper, and a source of values that constraints guide.

use std::cell::Cell;
use std::ops::ControlFlow;

use constraints::Budget;
use constraints::interactive::{Acquisition, Lookahead, Reply, Report, Request, Search};
use rand::Rng;

/// FC, IFC, MFC and IMFC.
pub const METHODS: [(Lookahead, Acquisition); 4] = [
    (Lookahead::Full, Acquisition::Upfront),
    (Lookahead::Full, Acquisition::OnDemand),
    (Lookahead::Minimal, Acquisition::Upfront),
    (Lookahead::Minimal, Acquisition::OnDemand),
];

#[derive(Clone)]
pub struct RandomCsp {
    /// The only values that the first variables may take.
    pub pinned: Vec<usize>,
    values: usize,
    /// For `i > j`, at `[i][j]`: which pairs of values are allowed, if the two are constrained.
    tables: Vec<Vec<Option<Vec<bool>>>>,
}

impl RandomCsp {
    /// A pair of variables is constrained with probability `density`, and a pair of its values is
    /// then allowed with probability `looseness` (the paper's p and q).
    pub fn new(
        random: &mut impl Rng,
        variables: usize,
        values: usize,
        density: f64,
        looseness: f64,
    ) -> Self {
        let mut table = || {
            let constrained = random.random_bool(density);
            constrained
                .then(|| (0..values * values).map(|_| random.random_bool(looseness)).collect())
        };
        let tables = (0..variables).map(|i| (0..i).map(|_| table()).collect()).collect();
        Self { pinned: Vec::new(), values, tables }
    }

    fn connected(&self, i: usize, j: usize) -> bool {
        self.tables[i.max(j)][i.min(j)].is_some()
    }

    pub fn allows(&self, i: usize, a: usize, j: usize, b: usize) -> bool {
        let ((j, b), (i, a)) = ((i, a).min((j, b)), (i, a).max((j, b)));
        self.tables[i][j].as_ref().is_none_or(|table| table[a * self.values + b])
    }

    /// Runs a search, and also returns the checks that the source made to guide itself.
    pub fn solve(
        &self,
        search: Search,
        on_solution: impl FnMut(&[usize]) -> ControlFlow<()>,
        budget: &mut Budget,
    ) -> (Report, u64) {
        let source_checks = Cell::new(0);
        let source = |request: &Request<usize>, values: &mut Vec<usize>| {
            let guides =
                || request.assigned.iter().filter(|(i, _)| self.connected(*i, request.variable));
            let fits = |&value: &usize| {
                let counted = guides().inspect(|_| source_checks.set(source_checks.get() + 1));
                { counted }.all(|&(i, a)| self.allows(i, a, request.variable, value))
            };
            let unknown = self
                .pinned
                .get(request.variable)
                .map_or(0..self.values, |&pin| pin..pin + 1)
                .filter(|value| !request.known.contains(value));
            values.extend(unknown.filter(fits).take(if request.one_is_enough {
                1
            } else {
                self.values
            }));
            Reply { exhausted: !request.one_is_enough, checked: true }
        };
        let connected = |i, j| self.connected(i, j);
        let search = Search { connected: Some(&connected), ..search };
        let report =
            search.run(source, |i, &a, j, &b| self.allows(i, a, j, b), on_solution, budget);
        (report, source_checks.get())
    }
}
