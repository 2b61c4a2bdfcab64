//! Convexity, and what it buys: instantiation without backtracking, and splitting to regain it.
//!
//! In a convex network the values that one relation leaves a variable form an interval.
//! Consistency makes any two such intervals meet, so by Helly's theorem all of them do.

use enclosure::tree::{Colour, Span, Tree};
use enclosure::{Interval, IntervalBox};

use super::consistency::for_each_subset;
use super::{Network, Scope, Work};

/// The result of choosing a cell for each variable in turn.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Instantiation {
    /// One smallest cell per variable, if any were found.
    pub cells: Option<Vec<IntervalBox>>,
    /// How often a variable was left without a value.
    pub backtracks: usize,
}

/// Networks that together hold every solution of the one that was split.
#[derive(Clone, Debug)]
pub struct Splitting {
    /// None is empty.
    pub parts: Vec<Network>,
    /// Whether all are consistent and convex; false if a limit was reached first.
    pub complete: bool,
}

impl Network {
    /// Whether the inner (`White`) or outer (`Grey`) set of every relation is axis-convex.
    pub fn is_convex(&self, limit: Colour) -> bool {
        self.gap(limit).is_none()
    }

    /// A variable, one of its axes and a step at which some relation has a gap.
    fn gap(&self, limit: Colour) -> Option<(usize, usize, u32)> {
        let mut scopes: Vec<&Scope> = self.relations.keys().collect();
        scopes.sort_by_key(|scope| scope.len());
        scopes.into_iter().find_map(|scope| {
            let relation = self.restricted(scope);
            (0..scope.len() * self.axes()).find_map(|axis| {
                let step = relation.gap_along(axis, limit)?;
                Some((scope[axis / self.axes()], axis % self.axes(), step))
            })
        })
    }

    /// A relation without the values that those on fewer variables forbid.
    fn restricted(&self, scope: &[usize]) -> Tree {
        let mut inside = Vec::new();
        for_each_subset(scope, scope.len(), &mut Vec::new(), &mut |subset| {
            inside.extend(self.relations.get_key_value(subset));
            true
        });
        self.join(&inside, scope).0
    }

    /// Cuts a network that is consistent to `degree` at its gaps, into at most `most` parts.
    pub fn split(&self, degree: usize, most: usize, work: &mut Work) -> Splitting {
        let mut open: std::collections::VecDeque<Self> = [self.clone()].into();
        let mut splitting = Splitting { parts: Vec::new(), complete: true };
        while let Some(part) = open.pop_front() {
            if part.is_empty() {
                continue;
            }
            let gap = part.gap(Colour::Grey);
            let room = splitting.parts.len() + open.len() + 2 <= most && !work.is_spent();
            let Some((variable, axis, step)) = gap.filter(|_| room) else {
                splitting.complete &= gap.is_none();
                splitting.parts.push(part);
                continue;
            };
            for lower in [true, false] {
                let mut half = part.clone();
                half.keep_side(variable, axis, step, lower);
                splitting.complete &= half.propagate(&[vec![variable]], degree, work);
                open.push_back(half);
            }
        }
        splitting
    }

    /// Keeps the cells before a step, or those from it on. Cells are closed, so the points on
    /// the cut stay on both sides.
    fn keep_side(&mut self, variable: usize, axis: usize, step: u32, lower: bool) {
        let cut = self.relations[[variable].as_slice()].grid().edge(axis, step);
        self.constrain(&[variable], |cell| {
            match (cell[axis].hi() <= cut, cell[axis].lo() >= cut) {
                (false, false) => Span::MIXED,
                (before, _) if before == lower => Span::WHITE,
                _ => Span::BLACK,
            }
        });
    }

    /// Chooses cells of the inner (`White`) or outer (`Grey`) sets that agree with every relation,
    /// variable by variable, until `accept` takes them. Each choice starts from the middle.
    pub fn instantiate(
        &self,
        limit: Colour,
        work: &mut Work,
        mut accept: impl FnMut(&[IntervalBox]) -> bool,
    ) -> Instantiation {
        let mut found = Instantiation::default();
        self.extend(&mut Vec::new(), limit, work, &mut accept, &mut found);
        found
    }

    /// `steps` holds the cells chosen so far, axis after axis.
    fn extend(
        &self,
        steps: &mut Vec<u32>,
        limit: Colour,
        work: &mut Work,
        accept: &mut impl FnMut(&[IntervalBox]) -> bool,
        found: &mut Instantiation,
    ) {
        let (axes, chosen) = (self.axes(), steps.len());
        if chosen == self.domains.len() * axes {
            let cells = steps.chunks(axes).enumerate().map(|(v, steps)| self.cell(v, steps));
            found.cells = Some(cells.collect::<Vec<_>>()).filter(|cells| accept(cells));
            return;
        }
        let values = self.values_after(steps, limit, work);
        found.backtracks += usize::from(values.is_empty() && chosen > 0);
        let mut order: Vec<usize> = (0..values.len()).collect();
        order.sort_by_key(|index| index.abs_diff(values.len() / 2));
        for index in order {
            if found.cells.is_some() || work.is_spent() {
                return;
            }
            steps.extend(&values[index]);
            self.extend(steps, limit, work, accept, found);
            steps.truncate(chosen);
        }
    }

    /// The cells of the next variable that agree with those chosen.
    fn values_after(&self, steps: &[u32], limit: Colour, work: &mut Work) -> Vec<Vec<u32>> {
        let (axes, side) = (self.axes(), 1u32 << self.depth);
        let next = steps.len() / axes;
        let mut values: Vec<Vec<u32>> = (0..side.pow(axes as u32))
            .map(|index| (0..axes as u32).map(|axis| index / side.pow(axis) % side).collect())
            .collect();
        for (scope, relation) in self.relations.iter().filter(|(on, _)| on.last() == Some(&next)) {
            let earlier = &scope[..scope.len() - 1];
            let mut at: Vec<u32> =
                earlier.iter().flat_map(|v| &steps[v * axes..(v + 1) * axes]).copied().collect();
            work.spend(values.len() as u64 * u64::from(self.depth));
            values.retain(|value| {
                at.truncate(earlier.len() * axes);
                at.extend(value);
                relation.colour_at(&at) <= limit
            });
        }
        values
    }

    fn cell(&self, variable: usize, steps: &[u32]) -> IntervalBox {
        let grid = self.relations[[variable].as_slice()].grid();
        let side =
            |(axis, &step): (usize, &u32)| -> Interval { grid.interval(axis, step..step + 1) };
        steps.iter().enumerate().map(side).collect()
    }
}
