//! Splitting a conjunction into independent parts, and the order of the methods on each.
//!
//! Most constraints of a large conjunction hold wherever the points are, and the rest tie together
//! a few variables each. Only those are put in integer coordinates and reasoned on.

use std::ops::Range;

use enclosure::IntervalBox;

use super::line::{self, Count, Solver};
use super::state::State;
use super::{Among, Conjunction, Method, search};
use crate::contractor::Stop;
use crate::grid::{Cell, Grid};
use crate::partition::Partition;
use crate::progress::narrow;
use crate::{Budget, Cause, Outcome};

/// Steps per link granted to counting and carving whatever the budget. They need far fewer, except
/// for contrived regions in many dimensions.
const FREE_STEPS_PER_LINK: u64 = 20_000;

/// A variable that may lie in the region of a constraint that does not hold yet.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Link {
    pub component: usize,
    pub constraint: usize,
    pub variable: usize,
}

/// All the links, sorted by component and then by constraint.
pub(super) fn links(constraints: &[Among], domains: &[IntervalBox]) -> Result<Vec<Link>, Cause> {
    let mut links = Vec::new();
    for (constraint, among) in constraints.iter().enumerate() {
        if !among.is_settled(constraint, domains)? {
            let meeting = |&variable: &usize| domains[variable].intersects(&among.region);
            let variables = among.variables(domains.len()).filter(meeting);
            links.extend(variables.map(|variable| Link { component: 0, constraint, variable }));
        }
    }
    if links.len() > 1 {
        let mut components = Partition::new(domains.len());
        for pair in links.windows(2) {
            // A forbidden region acts on each variable alone, so it ties none together.
            if pair[0].constraint == pair[1].constraint
                && constraints[pair[0].constraint].at_most > 0
            {
                components.merge(pair[0].variable, pair[1].variable);
            }
        }
        links.iter_mut().for_each(|link| link.component = components.root(link.variable));
        links.sort_unstable();
    }
    Ok(links)
}

/// One constraint of a component.
pub(super) struct Rule {
    /// Its index in the conjunction.
    pub index: usize,
    pub region: Cell,
    pub at_least: usize,
    pub at_most: usize,
    /// Whether some variable counts twice, which matching and projection do not allow for.
    pub has_repeats: bool,
    /// Its pairs.
    pub pairs: Range<usize>,
}

/// A link, in the component's own numbering.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub rule: usize,
    pub variable: usize,
}

/// Variables and constraints that depend on no others, in integer coordinates.
pub(super) struct Component {
    /// The index of each variable among the domains.
    pub variables: Vec<usize>,
    pub rules: Vec<Rule>,
    pub pairs: Vec<Pair>,
    /// The pairs of each variable.
    pub pairs_of: Vec<Vec<usize>>,
}

impl Component {
    fn new(constraints: &[Among], links: &[Link], domains: &[IntervalBox]) -> (Self, Grid) {
        let mut variables: Vec<usize> = links.iter().map(|link| link.variable).collect();
        variables.sort_unstable();
        variables.dedup();
        let by_rule = links.chunk_by(|a, b| a.constraint == b.constraint);
        let regions = by_rule.clone().map(|links| &constraints[links[0].constraint].region);
        let boxes = variables.iter().map(|&variable| &domains[variable]).chain(regions);
        let grid = Grid::new(domains[variables[0]].len(), boxes);

        let mut pairs_of = vec![Vec::new(); variables.len()];
        let (mut rules, mut pairs) = (Vec::new(), Vec::with_capacity(links.len()));
        for (rule, links) in by_rule.enumerate() {
            let (index, first) = (links[0].constraint, pairs.len());
            for link in links {
                let variable = variables.partition_point(|&other| other < link.variable);
                pairs_of[variable].push(pairs.len());
                pairs.push(Pair { rule, variable });
            }
            let Among { ref region, at_least, at_most, .. } = constraints[index];
            let region = grid.cell(region);
            let has_repeats = links.windows(2).any(|pair| pair[0] == pair[1]);
            rules.push(Rule {
                index,
                region,
                at_least,
                at_most,
                has_repeats,
                pairs: first..pairs.len(),
            });
        }
        (Self { variables, rules, pairs, pairs_of }, grid)
    }

    /// Whether the problem is the paper's polynomial one: a line, where every variable counts.
    fn is_one_line(&self, cells: &[Cell]) -> bool {
        let counts_all = |rule: &Rule| {
            let meeting = (0..cells.len()).filter(|&variable| cells[variable].meets(&rule.region));
            meeting.eq(self.pairs[rule.pairs.clone()].iter().map(|pair| pair.variable))
        };
        cells[0].0.len() == 1 && self.rules.iter().all(counts_all)
    }

    /// The constraints seen along one axis.
    ///
    /// A point outside a box may project inside it, so upper counts hold only on a true line.
    fn counts_on(&self, axis: usize, true_line: bool) -> Vec<Count> {
        let count = |rule: &Rule| Count {
            span: rule.region.0[axis],
            at_least: rule.at_least,
            at_most: if true_line { rule.at_most } else { usize::MAX },
        };
        let projects = |rule: &&Rule| true_line || (rule.at_least > 0 && !rule.has_repeats);
        self.rules.iter().filter(projects).map(count).collect()
    }

    /// Contracts each axis under the projected lower counts.
    fn project(&self, state: &mut State, solver: Solver, budget: &mut Budget) -> Result<(), Stop> {
        let mut cells = state.cells.clone();
        for axis in 0..cells[0].0.len() {
            let mut shadows: Vec<Cell> = cells.iter().map(|c| Cell::on_line(c.0[axis])).collect();
            line::tighten(&self.counts_on(axis, false), &mut shadows, solver, budget)?;
            cells.iter_mut().zip(shadows).for_each(|(cell, shadow)| cell.0[axis] = shadow.0[0]);
        }
        state.restrict(&cells);
        state.propagate_and_match(self, budget)
    }

    /// Narrows `state`, and returns whether its cells are then exact.
    fn solve(&self, state: &mut State, method: Method, budget: &mut Budget) -> Result<bool, Stop> {
        let solver = match method {
            Method::LinearProgram => Solver::LinearProgram,
            _ => Solver::ShortestPaths,
        };
        let one_line = self.is_one_line(&state.cells);
        // The linear program is the reference, so on its own ground it gets no help.
        if !(one_line && solver == Solver::LinearProgram) {
            state
                .propagate(self, &mut Budget::new(FREE_STEPS_PER_LINK * self.pairs.len() as u64))?;
            if state.unsettled(self).next().is_none() {
                return Ok(true);
            }
            state.propagate_and_match(self, budget)?;
        }
        if one_line {
            line::tighten(&self.counts_on(0, true), &mut state.cells, solver, budget)?;
            return Ok(true);
        }
        // A small component is settled sooner by search than by projection.
        let searches = method != Method::Propagation;
        if searches && finishes(budget.share(2, |part| search::tighten(self, state, part)))? {
            return Ok(true);
        }
        let parts = if searches { 2 } else { 1 };
        let projected = finishes(budget.share(parts, |part| self.project(state, solver, part)))?;
        if searches {
            search::tighten(self, state, budget)?;
        }
        Ok(searches || (projected && state.unsettled(self).next().is_none()))
    }
}

/// Whether a step ran to its end; only a proof that there is no solution is an error.
fn finishes(result: Result<(), Stop>) -> Result<bool, Stop> {
    match result {
        Err(Stop::Undecided) => Ok(false),
        other => other.map(|()| true),
    }
}

/// Contracts the variables of one component.
pub(super) fn contract(
    conjunction: &Conjunction,
    links: &[Link],
    domains: &mut [IntervalBox],
    budget: &mut Budget,
) -> Outcome {
    let (component, grid) = Component::new(conjunction.constraints, links, domains);
    let cells = component.variables.iter().map(|&variable| grid.cell(&domains[variable]));
    let mut state = State::new(&component, cells.collect());
    let tight = match component.solve(&mut state, conjunction.method, budget) {
        Ok(tight) => tight,
        Err(Stop::Undecided) => false,
        Err(Stop::Empty(cause)) => return Outcome::Empty(cause),
    };
    let mut narrowed = false;
    for (&variable, cell) in component.variables.iter().zip(&state.cells) {
        narrowed |= narrow(&mut domains[variable], grid.closure(cell));
    }
    Outcome::new(narrowed, tight)
}
