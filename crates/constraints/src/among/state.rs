//! What is known of a component, and counting on it.
//!
//! A variable's set is its cell minus the regions that it must stay out of. Keeping those regions
//! as a list, and the cell as the exact hull of what they leave, avoids cutting boxes into pieces.

use smallvec::SmallVec;

use super::component::{Component, Rule};
use super::single::Tally;
use super::{carve, matching};
use crate::contractor::Stop;
use crate::grid::Cell;
use crate::{Budget, Cause};

/// Where the variable of a pair is, relative to its region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Unknown,
    Inside,
    Outside,
}

#[derive(Clone)]
pub(super) struct State {
    pub cells: Vec<Cell>,
    /// One per pair.
    pub sides: Vec<Side>,
    /// Per variable: whether its cell and its sides have yet to be brought in line.
    stale: Vec<bool>,
}

impl State {
    pub fn new(component: &Component, cells: Vec<Cell>) -> Self {
        let stale = vec![true; cells.len()];
        Self { cells, sides: vec![Side::Unknown; component.pairs.len()], stale }
    }

    /// Shrinks each cell to the given subset of it.
    pub fn restrict(&mut self, subsets: &[Cell]) {
        for (variable, subset) in subsets.iter().enumerate() {
            self.confine(variable, subset);
        }
    }

    /// Keeps a variable inside `cell`, and returns whether that is news.
    pub fn confine(&mut self, variable: usize, cell: &Cell) -> bool {
        let news = !self.cells[variable].is_subset(cell);
        if news {
            self.cells[variable] = self.cells[variable].intersect(cell);
            self.stale[variable] = true;
        }
        news
    }

    /// Settles a pair. If that leaves its variable no place, the next propagation fails.
    pub fn decide(&mut self, component: &Component, pair: usize, side: Side) {
        let variable = component.pairs[pair].variable;
        self.sides[pair] = side;
        self.stale[variable] = true;
        if side == Side::Inside {
            self.confine(variable, &component.rules[component.pairs[pair].rule].region);
        }
    }

    pub fn tally(&self, rule: &Rule) -> Tally {
        let sides = &self.sides[rule.pairs.clone()];
        let count = |side| sides.iter().filter(|&&other| other == side).count();
        Tally { sure: count(Side::Inside), possible: sides.len() - count(Side::Outside) }
    }

    /// The pairs of a rule that are not settled.
    pub fn unknown_pairs(&self, rule: &Rule) -> impl Iterator<Item = usize> {
        rule.pairs.clone().filter(|&pair| self.sides[pair] == Side::Unknown)
    }

    /// The rules that some choice of points would still break.
    pub fn unsettled<'a>(&self, of: &'a Component) -> impl Iterator<Item = (&'a Rule, Tally)> {
        let tallies = of.rules.iter().map(|rule| (rule, self.tally(rule)));
        tallies.filter(|(rule, tally)| tally.sure < rule.at_least || tally.possible > rule.at_most)
    }

    /// Counts and carves to a fixpoint.
    pub fn propagate(&mut self, component: &Component, budget: &mut Budget) -> Result<(), Stop> {
        while self.stale.contains(&true) {
            let mut refreshed = Ok(());
            for variable in 0..self.cells.len() {
                if self.stale[variable] && refreshed.is_ok() {
                    refreshed = self.refresh(component, variable, budget);
                }
            }
            // Stopping must not leave an empty cell behind.
            let stop = refreshed.and_then(|()| budget.charge(1 + self.sides.len() / 4));
            if let Some(variable) = self.cells.iter().position(Cell::is_empty) {
                return Err(Cause::NoPlace { variable: component.variables[variable] }.into());
            }
            stop?;
            for rule in &component.rules {
                self.count(component, rule)?;
            }
        }
        Ok(())
    }

    /// Counts, carves and matches to a fixpoint.
    pub fn propagate_and_match(&mut self, of: &Component, budget: &mut Budget) -> Result<(), Stop> {
        self.propagate(of, budget)?;
        while matching::prune(of, self, budget)? {
            self.propagate(of, budget)?;
        }
        Ok(())
    }

    /// Carves a variable's cell, then settles the pairs that the new cell decides.
    fn refresh(
        &mut self,
        of: &Component,
        variable: usize,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let pairs = &of.pairs_of[variable];
        budget.charge(2 * pairs.len())?;
        let region = |pair: usize| &of.rules[of.pairs[pair].rule].region;
        let cell = &mut self.cells[variable];
        let outside = pairs.iter().filter(|&&pair| self.sides[pair] == Side::Outside);
        let forbidden: SmallVec<[&Cell; 8]> =
            outside.map(|&pair| region(pair)).filter(|region| region.meets(cell)).collect();
        if cell.is_empty() || !carve::shrink(cell, &forbidden, budget)? {
            return Err(Cause::NoPlace { variable: of.variables[variable] }.into());
        }
        for &pair in pairs {
            if !cell.meets(region(pair)) {
                self.sides[pair] = Side::Outside;
            } else if cell.is_subset(region(pair)) {
                self.sides[pair] = Side::Inside;
            }
        }
        self.stale[variable] = false;
        Ok(())
    }

    /// When a count is at its limit, sends every undecided variable the other way.
    fn count(&mut self, component: &Component, rule: &Rule) -> Result<(), Cause> {
        let tally = self.tally(rule);
        let side = match tally.settles(rule.at_least, rule.at_most, rule.index)? {
            false if tally.possible == rule.at_least => Side::Inside,
            false if tally.sure == rule.at_most => Side::Outside,
            _ => return Ok(()),
        };
        for pair in rule.pairs.clone() {
            if self.sides[pair] == Side::Unknown {
                self.decide(component, pair, side);
            }
        }
        Ok(())
    }
}
