//! One among constraint, contracted exactly by counting.

use enclosure::{Interval, IntervalBox};

use crate::contractor::require_places;
use crate::progress::narrow;
use crate::{Budget, Cause, Contractor, Outcome};

/// From `at_least` to `at_most` of the variables lie in a closed box.
#[derive(Clone, Debug, PartialEq)]
pub struct Among {
    /// The box, of the variables' dimension (the paper's V).
    pub region: IntervalBox,
    /// The lower count.
    pub at_least: usize,
    /// The upper count.
    pub at_most: usize,
    /// The indices of the variables that count, or `None` for all. One listed twice counts twice.
    pub scope: Option<Vec<usize>>,
}

/// How many boxes lie inside a region, and how many meet it.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub sure: usize,
    pub possible: usize,
}

impl Tally {
    /// Whether every choice of points gives an allowed count; an error if none does.
    #[inline]
    pub fn settles(self, at_least: usize, at_most: usize, index: usize) -> Result<bool, Cause> {
        if self.possible < at_least {
            Err(Cause::TooFew { constraint: index })
        } else if self.sure.max(at_least) > at_most {
            Err(Cause::TooMany { constraint: index })
        } else {
            Ok(self.sure >= at_least && self.possible <= at_most)
        }
    }
}

impl Among {
    /// From `at_least` to `at_most` of all the variables lie in `region`.
    pub fn new(region: IntervalBox, at_least: usize, at_most: usize) -> Self {
        Self { region, at_least, at_most, scope: None }
    }

    /// No variable lies in `region`.
    pub fn none(region: IntervalBox) -> Self {
        Self::new(region, 0, 0)
    }

    /// At least one variable lies in `region`.
    pub fn some(region: IntervalBox) -> Self {
        Self::new(region, 1, usize::MAX)
    }

    /// The same constraint on these variables only.
    pub fn over(self, scope: Vec<usize>) -> Self {
        Self { scope: Some(scope), ..self }
    }

    /// The variables that count, out of `count`.
    #[inline]
    pub(crate) fn variables(&self, count: usize) -> impl Iterator<Item = usize> {
        let all = if self.scope.is_none() { 0..count } else { 0..0 };
        all.chain(self.scope.iter().flatten().copied())
    }

    #[inline]
    fn tally(&self, domains: &[IntervalBox]) -> Tally {
        let mut tally = Tally::default();
        self.variables(domains.len()).for_each(|variable| {
            if domains[variable].intersects(&self.region) {
                tally.possible += 1;
                tally.sure += usize::from(domains[variable].is_subset(&self.region));
            }
        });
        tally
    }

    fn has_repeats(&self) -> bool {
        let mut scope = self.scope.clone().unwrap_or_default();
        scope.sort_unstable();
        scope.windows(2).any(|pair| pair[0] == pair[1])
    }

    /// Whether it holds wherever the points are. A failure names this constraint as `index`.
    #[inline]
    pub(crate) fn is_settled(&self, index: usize, domains: &[IntervalBox]) -> Result<bool, Cause> {
        self.tally(domains).settles(self.at_least, self.at_most, index)
    }

    /// Returns whether a box changed. A failure names this constraint as `index`.
    fn enforce(&self, index: usize, domains: &mut [IntervalBox]) -> Result<bool, Cause> {
        let tally = self.tally(domains);
        if tally.settles(self.at_least, self.at_most, index)? {
            return Ok(false);
        }
        let mut narrowed = false;
        for variable in self.variables(domains.len()) {
            let domain = &mut domains[variable];
            if !domain.intersects(&self.region) || domain.is_subset(&self.region) {
                continue;
            }
            if tally.possible == self.at_least {
                narrowed |= narrow(domain, domain.intersect(&self.region));
            } else if tally.sure == self.at_most {
                narrowed |= narrow(domain, hull_outside(domain, &self.region));
            }
        }
        Ok(narrowed)
    }
}

/// Exact unless a variable is listed twice. It spends no budget.
impl Contractor for Among {
    fn contract(&self, domains: &mut [IntervalBox], _: &mut Budget) -> Outcome {
        match require_places(domains).and_then(|()| self.enforce(0, domains)) {
            Ok(narrowed) => Outcome::new(narrowed, !self.has_repeats()),
            Err(cause) => Outcome::Empty(cause),
        }
    }
}

/// Applies each constraint in turn until none changes a box.
pub(super) fn contract_separately(constraints: &[Among], domains: &mut [IntervalBox]) -> Outcome {
    let mut narrowed = false;
    loop {
        let mut again = false;
        for (index, constraint) in constraints.iter().enumerate() {
            match constraint.enforce(index, domains) {
                Ok(changed) => again |= changed,
                Err(cause) => return Outcome::Empty(cause),
            }
        }
        narrowed |= again;
        if !again {
            let is_single = constraints.len() <= 1 && !constraints.iter().any(Among::has_repeats);
            return Outcome::new(narrowed, is_single);
        }
    }
}

/// The hull of the points of `domain` outside `region`, for boxes that overlap in part.
///
/// It is smaller only if the domain sticks out through a single face.
fn hull_outside(domain: &IntervalBox, region: &IntervalBox) -> IntervalBox {
    let mut result = domain.clone();
    let mut outside = (0..domain.len()).filter(|&axis| !domain[axis].is_subset(region[axis]));
    if let (Some(axis), None) = (outside.next(), outside.next()) {
        let (own, forbidden) = (domain[axis], region[axis]);
        if forbidden.lo() <= own.lo() {
            result[axis] = Interval::new(forbidden.hi(), own.hi());
        } else if own.hi() <= forbidden.hi() {
            result[axis] = Interval::new(own.lo(), forbidden.lo());
        }
    }
    result
}
