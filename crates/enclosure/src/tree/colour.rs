//! What is known of a cell.

use crate::Interval;

/// From light to dark. As a limit, `White` selects the inner set and `Grey` the outer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Colour {
    /// Every point is in the set.
    White,
    /// Nothing is proven.
    Grey,
    /// No point is in the set.
    Black,
}

impl Colour {
    /// The colour of the same cell in the complement.
    pub fn opposite(self) -> Self {
        match self {
            Self::White => Self::Black,
            Self::Grey => Self::Grey,
            Self::Black => Self::White,
        }
    }
}

/// The colours that the parts of a cell can have. A cell is divided only while they differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// No part is lighter.
    pub lightest: Colour,
    /// No part is darker.
    pub darkest: Colour,
}

impl Span {
    /// Wholly inside.
    pub const WHITE: Self = Self::only(Colour::White);
    /// Undecidable however finely it is divided.
    pub const GREY: Self = Self::only(Colour::Grey);
    /// Wholly outside.
    pub const BLACK: Self = Self::only(Colour::Black);
    /// Worth a closer look.
    pub const MIXED: Self = Self { lightest: Colour::White, darkest: Colour::Black };

    /// One colour throughout.
    pub const fn only(colour: Colour) -> Self {
        Self { lightest: colour, darkest: colour }
    }

    /// For the constraint `f ∈ allowed`, given an enclosure of `f` over the cell.
    pub fn of(values: Interval, allowed: Interval) -> Self {
        if !values.intersects(allowed) {
            Self::BLACK
        } else if values.is_subset(allowed) {
            Self::WHITE
        } else {
            Self::MIXED
        }
    }

    /// The colour of the cell taken whole.
    pub fn colour(self) -> Colour {
        if self.is_uniform() { self.lightest } else { Colour::Grey }
    }

    /// Whether dividing the cell is pointless.
    pub fn is_uniform(self) -> bool {
        self.lightest == self.darkest
    }

    /// In the intersection of two sets.
    pub fn and(self, other: Self) -> Self {
        Self {
            lightest: self.lightest.max(other.lightest),
            darkest: self.darkest.max(other.darkest),
        }
    }

    /// In the union of two sets.
    pub fn or(self, other: Self) -> Self {
        Self {
            lightest: self.lightest.min(other.lightest),
            darkest: self.darkest.min(other.darkest),
        }
    }

    /// In the complement.
    pub fn opposite(self) -> Self {
        Self { lightest: self.darkest.opposite(), darkest: self.lightest.opposite() }
    }

    /// Of two cells taken together.
    pub fn hull(self, other: Self) -> Self {
        Self {
            lightest: self.lightest.min(other.lightest),
            darkest: self.darkest.max(other.darkest),
        }
    }
}
