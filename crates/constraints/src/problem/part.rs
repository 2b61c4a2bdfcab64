//! Constraints that share variables, and their common fixpoint.

use std::collections::BTreeMap;

use enclosure::IntervalBox;

use super::{Constraint, Problem, equalities};
use crate::among::{self, Among, Conjunction};
use crate::distance::{self, Distance, Distances};
use crate::nvector::{self, NVector};
use crate::partition::Partition;
use crate::progress::{any_shrank_much, gather, scatter};
use crate::{Budget, Cause, Contractor};

/// How hard to work on the distances. Inside a search, cutting does the rest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    Quick,
    Full,
}

/// Boxes for the variables of a part, and which of them are equal.
#[derive(Clone)]
pub(super) struct Node {
    pub domains: Vec<IntervalBox>,
    pub classes: Partition,
}

impl Node {
    /// One variable for each class in `scope`.
    pub fn roots(&mut self, scope: &[usize]) -> Vec<usize> {
        let mut roots: Vec<usize> = scope.iter().map(|&member| self.classes.root(member)).collect();
        roots.sort_unstable();
        roots.dedup();
        roots
    }

    /// Gives equal variables the same box.
    fn equalise(&mut self) -> Result<(), Cause> {
        for variable in (0..self.domains.len()).chain(0..self.domains.len()) {
            let root = self.classes.root(variable);
            let common = self.domains[root].intersect(&self.domains[variable]);
            if common.is_empty() {
                return Err(Cause::NoPlace { variable });
            }
            self.domains[root] = common.clone();
            self.domains[variable] = common;
        }
        Ok(())
    }
}

/// The constraints of a part, with its variables numbered from zero.
#[derive(Default)]
pub(super) struct Part<'a> {
    /// The index of each variable in the problem.
    variables: Vec<usize>,
    among: Vec<Among>,
    /// The index of each among constraint in the problem.
    among_indices: Vec<usize>,
    pub distinct: Vec<(Vec<usize>, NVector)>,
    distances: Vec<Distance>,
    custom: Vec<(Vec<usize>, &'a dyn Contractor)>,
    among_method: among::Method,
    distance_method: distance::Method,
}

impl<'a> Part<'a> {
    /// The independent parts of a problem on `count` variables, smallest first.
    pub fn split(problem: &Problem<'a>, count: usize) -> Vec<Self> {
        let scopes: Vec<Vec<usize>> =
            problem.constraints.iter().map(|c| scope_of(c, count)).collect();
        let mut linked = Partition::new(count);
        scopes
            .iter()
            .flat_map(|scope| scope.windows(2))
            .for_each(|pair| linked.merge(pair[0], pair[1]));
        let mut members = BTreeMap::<Option<usize>, Vec<usize>>::new();
        for (index, scope) in scopes.iter().enumerate() {
            members.entry(scope.first().map(|&first| linked.root(first))).or_default().push(index);
        }
        let mut parts: Vec<Self> =
            members.values().map(|indices| Self::of(problem, indices, &scopes)).collect();
        parts.sort_by_key(|part| part.variables.len());
        parts
    }

    fn of(problem: &Problem<'a>, indices: &[usize], scopes: &[Vec<usize>]) -> Self {
        let mut variables: Vec<usize> =
            indices.iter().flat_map(|&index| scopes[index].clone()).collect();
        variables.sort_unstable();
        variables.dedup();
        let Problem { among_method, distance_method, .. } = *problem;
        let mut part = Self { among_method, distance_method, ..Self::default() };
        for &index in indices {
            let own_number =
                |&variable: &usize| variables.partition_point(|&other| other < variable);
            let scope: Vec<usize> = scopes[index].iter().map(own_number).collect();
            match &problem.constraints[index] {
                Constraint::Among(among) => {
                    part.among.push(among.clone().over(scope));
                    part.among_indices.push(index);
                }
                Constraint::Distinct { limits, .. } => part.distinct.push((scope, *limits)),
                Constraint::Distance(distance) => {
                    part.distances.push(Distance::new(scope[0], scope[1], distance.length));
                }
                Constraint::Custom { contractor, .. } => part.custom.push((scope, *contractor)),
            }
        }
        Self { variables, ..part }
    }

    /// Contracts this part's variables among all the `domains`, and returns whether they are tight.
    pub fn contract(
        &self,
        domains: &mut [IntervalBox],
        effort: Effort,
        budget: &mut Budget,
    ) -> Result<bool, Cause> {
        let classes = Partition::new(self.variables.len());
        let mut node = Node { domains: gather(&self.variables, domains), classes };
        let is_exact = |(_, limits): &(_, NVector)| limits.method == nvector::Method::Exact;
        let tight = if self.contractors() == 1 {
            self.take_turns(&mut node, effort, budget)
        } else if self.distinct.iter().all(is_exact) {
            equalities::search(self, &mut node, effort, budget)
        } else {
            self.propagate(&mut node, effort, budget).map(|_| false)
        };
        scatter(&self.variables, node.domains, domains);
        tight.map_err(|cause| cause.renumbered(&self.variables, &self.among_indices))
    }

    fn contractors(&self) -> usize {
        let conjunctions =
            usize::from(!self.among.is_empty()) + usize::from(!self.distances.is_empty());
        conjunctions + self.distinct.len() + self.custom.len()
    }

    /// Lets the contractors take turns until none gains, and returns whether each is then tight.
    pub fn propagate(
        &self,
        node: &mut Node,
        effort: Effort,
        budget: &mut Budget,
    ) -> Result<bool, Cause> {
        // These can narrow a box by a little for ever.
        let is_asymptotic = !self.distances.is_empty() || !self.custom.is_empty();
        node.equalise()?;
        loop {
            let (before, classes) = (node.domains.clone(), node.classes.count());
            let tight = budget.share(2, |half| self.take_turns(node, effort, half))?;
            let is_stable = before == node.domains && classes == node.classes.count();
            let has_stalled = is_asymptotic && !any_shrank_much(&before, &node.domains);
            if !budget.spend(100 * self.contractors() + 10 * before.len())
                || is_stable
                || has_stalled
            {
                return Ok(tight && is_stable && !is_asymptotic);
            }
        }
    }

    /// Runs each contractor once, and returns whether each found its own result tight.
    fn take_turns(
        &self,
        node: &mut Node,
        effort: Effort,
        budget: &mut Budget,
    ) -> Result<bool, Cause> {
        let (mut tight, shares) = (self.distances.is_empty(), self.contractors());
        if !self.among.is_empty() {
            tight &= budget.share(shares, |share| self.contract_among(node, share))?;
        }
        for (scope, limits) in &self.distinct {
            let roots = node.roots(scope);
            let mut boxes = gather(&roots, &node.domains);
            let matches = budget.share(shares, |share| limits.identify(&mut boxes, share));
            tight &=
                matches.outcome.into_result().map_err(|cause| cause.renumbered(&roots, &[]))?;
            scatter(&roots, boxes, &mut node.domains);
            roots
                .iter()
                .zip(matches.class_of)
                .for_each(|(&root, class)| node.classes.merge(roots[class], root));
        }
        if !self.distances.is_empty() {
            budget.share(shares, |share| self.contract_distances(node, effort, share))?;
        }
        for (scope, contractor) in &self.custom {
            let mut boxes = gather(scope, &node.domains);
            let outcome = budget.share(shares, |share| contractor.contract(&mut boxes, share));
            tight &= outcome.into_result().map_err(|cause| cause.renumbered(scope, &[]))?;
            scatter(scope, boxes, &mut node.domains);
        }
        node.equalise().map(|()| tight)
    }

    /// Equal variables enter as one variable that counts several times.
    fn contract_among(&self, node: &mut Node, budget: &mut Budget) -> Result<bool, Cause> {
        let on_roots = |among: &Among| {
            let scope = among.variables(0).map(|member| node.classes.root(member)).collect();
            among.clone().over(scope)
        };
        let constraints: Vec<Among> = self.among.iter().map(on_roots).collect();
        budget.spend(constraints.iter().map(|among| 8 + among.variables(0).count()).sum());
        let conjunction = Conjunction { constraints: &constraints, method: self.among_method };
        conjunction.contract(&mut node.domains, budget).into_result()
    }

    fn contract_distances(
        &self,
        node: &mut Node,
        effort: Effort,
        budget: &mut Budget,
    ) -> Result<(), Cause> {
        let on_roots = |distance: &Distance| {
            let [first, second] =
                [distance.first, distance.second].map(|end| node.classes.root(end));
            Distance::new(first, second, distance.length)
        };
        let constraints: Vec<Distance> = self.distances.iter().map(on_roots).collect();
        let distances = Distances { constraints: &constraints, method: self.distance_method };
        match effort {
            Effort::Quick => distances.narrow(&mut node.domains, budget),
            Effort::Full => distances.contract(&mut node.domains, budget).into_result().map(drop),
        }
    }
}

fn scope_of(constraint: &Constraint, count: usize) -> Vec<usize> {
    match constraint {
        Constraint::Among(among) => among.variables(count).collect(),
        Constraint::Distance(distance) => vec![distance.first, distance.second],
        Constraint::Distinct { scope, .. } | Constraint::Custom { scope, .. } => scope.clone(),
    }
}
