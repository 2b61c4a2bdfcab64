//! The interface that every contractor shares.

use enclosure::IntervalBox;

/// Shrinks boxes without losing a solution of its constraint.
pub trait Contractor {
    /// Contracts `domains`, one box per variable, all of one dimension.
    ///
    /// The result is sound whatever the budget. After [`Outcome::Empty`] the boxes mean nothing.
    fn contract(&self, domains: &mut [IntervalBox], budget: &mut Budget) -> Outcome;
}

/// What a contraction did.
///
/// `tight` means proven: there is a solution, and no smaller closed box holds all the solutions of
/// any variable. Without it the boxes are sound, and may or may not be the smallest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// No box changed.
    Unchanged {
        /// Whether the boxes are proven to be the smallest.
        tight: bool,
    },
    /// Some box is smaller.
    Narrowed {
        /// Whether the boxes are proven to be the smallest.
        tight: bool,
    },
    /// There is no solution.
    Empty(Cause),
}

impl Outcome {
    /// The outcome of a contraction that found no contradiction.
    pub fn new(narrowed: bool, tight: bool) -> Self {
        if narrowed { Self::Narrowed { tight } } else { Self::Unchanged { tight } }
    }

    /// Whether there is no solution.
    pub fn is_empty(self) -> bool {
        matches!(self, Self::Empty(_))
    }

    /// Whether some box is smaller, and none is empty.
    pub fn is_narrowed(self) -> bool {
        matches!(self, Self::Narrowed { .. })
    }

    /// Whether nothing more can be removed, as is the case when there is no solution.
    pub fn is_tight(self) -> bool {
        !matches!(self, Self::Unchanged { tight: false } | Self::Narrowed { tight: false })
    }

    /// Whether the boxes are tight, or why there is no solution.
    pub(crate) fn into_result(self) -> Result<bool, Cause> {
        if let Self::Empty(cause) = self { Err(cause) } else { Ok(self.is_tight()) }
    }

    /// The outcome of this contraction and `other` together, when they share no variable.
    pub fn beside(self, other: Self) -> Self {
        match (self, other) {
            (Self::Empty(_), _) => self,
            (_, Self::Empty(_)) => other,
            _ => Self::new(
                self.is_narrowed() || other.is_narrowed(),
                self.is_tight() && other.is_tight(),
            ),
        }
    }
}

/// Why there is no solution. Indices count from zero, in the order given to the contractor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// A variable has no place left.
    #[error("variable {variable} has no place left")]
    NoPlace {
        /// The variable.
        variable: usize,
    },
    /// Fewer variables can be in a region than its lower count.
    #[error("too few variables can be in the region of among constraint {constraint}")]
    TooFew {
        /// The among constraint.
        constraint: usize,
    },
    /// More variables must be in a region than its upper count.
    #[error("too many variables must be in the region of among constraint {constraint}")]
    TooMany {
        /// The among constraint.
        constraint: usize,
    },
    /// The boxes need more distinct points than are allowed.
    #[error("the boxes need more than {at_most} distinct points")]
    TooManyDistinct {
        /// The number allowed.
        at_most: usize,
    },
    /// Two variables can be neither equal nor as far apart as the least separation.
    #[error("variables {first} and {second} are distinct, yet closer than the least separation")]
    TooClose {
        /// One variable.
        first: usize,
        /// The other.
        second: usize,
    },
    /// Two variables cannot be at a distance that is asked of them.
    #[error("variables {first} and {second} cannot be at the distance asked")]
    Distance {
        /// One variable.
        first: usize,
        /// The other.
        second: usize,
    },
    /// No single constraint is at fault: they cannot all hold at once.
    #[error("the constraints cannot all hold at once")]
    Jointly,
}

impl Cause {
    /// The same cause, with its variables and its among constraint numbered as in a larger problem.
    pub(crate) fn renumbered(self, variables: &[usize], constraints: &[usize]) -> Self {
        match self {
            Self::NoPlace { variable } => Self::NoPlace { variable: variables[variable] },
            Self::TooClose { first, second } => {
                Self::TooClose { first: variables[first], second: variables[second] }
            }
            Self::Distance { first, second } => {
                Self::Distance { first: variables[first], second: variables[second] }
            }
            Self::TooFew { constraint } => constraints
                .get(constraint)
                .map_or(Self::Jointly, |&constraint| Self::TooFew { constraint }),
            Self::TooMany { constraint } => constraints
                .get(constraint)
                .map_or(Self::Jointly, |&constraint| Self::TooMany { constraint }),
            Self::TooManyDistinct { .. } | Self::Jointly => self,
        }
    }
}

/// An allowance of work, counted in steps so that results do not depend on the machine.
///
/// A step is about one comparison of two boxes: some nanoseconds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Budget {
    left: u64,
    exhausted: bool,
}

impl Budget {
    /// The steps of [`Budget::default`]: about a second.
    pub const DEFAULT_STEPS: u64 = 100_000_000;

    /// An allowance of `steps`.
    pub const fn new(steps: u64) -> Self {
        Self { left: steps, exhausted: false }
    }

    /// An allowance that never runs out.
    pub const fn unlimited() -> Self {
        Self::new(u64::MAX)
    }

    /// Takes `steps` and returns true, or, if fewer are left, runs out and returns false.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> bool {
        self.exhausted |= steps as u64 > self.left;
        self.left = self.left.saturating_sub(steps as u64);
        !self.exhausted
    }

    /// The steps left.
    pub fn left(&self) -> u64 {
        self.left
    }

    /// Whether some work was refused.
    pub fn is_exhausted(&self) -> bool {
        self.exhausted
    }

    /// Runs `work` on at most one part in `parts` of what is left, so that it cannot starve the rest.
    pub fn share<T>(&mut self, parts: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let given = self.left / parts.max(1) as u64;
        let mut part = Self { left: given, exhausted: self.exhausted };
        let result = work(&mut part);
        self.left -= given - part.left;
        result
    }

    /// [`Budget::spend`] for use with `?`.
    #[inline]
    pub(crate) fn charge(&mut self, steps: usize) -> Result<(), Stop> {
        if self.spend(steps) { Ok(()) } else { Err(Stop::Undecided) }
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(Self::DEFAULT_STEPS)
    }
}

/// Why reasoning ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// It proved that there is no solution.
    Empty(Cause),
    /// It ran out of budget or could not check a step; what it had removed stays removed.
    Undecided,
}

impl From<Cause> for Stop {
    fn from(cause: Cause) -> Self {
        Self::Empty(cause)
    }
}

/// Fails on the first box that is empty already.
pub(crate) fn require_places(domains: &[IntervalBox]) -> Result<(), Cause> {
    match domains.iter().position(IntervalBox::is_empty) {
        Some(variable) => Err(Cause::NoPlace { variable }),
        None => Ok(()),
    }
}
