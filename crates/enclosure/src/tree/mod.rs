//! 2^k-trees: a set of any shape, bracketed between an inner and an outer set.
//!
//! A bounded box with k axes is halved along all of them, again and again: a quadtree for k = 2,
//! an octree for k = 3. A cell wholly inside the set is white, one wholly outside is black, and
//! the rest are grey. Intersection, union, projection and composition are then logic on colours,
//! with no rounding at all.
//!
//! "Global Consistency for Continuous Constraints" (Haroud and Faltings) turns the smallest grey
//! cells black, which loses solutions. Here they stay grey: white is the inner set, and white
//! with grey the outer.
//!
//! ```
//! use enclosure::tree::{Colour, Grid, Span, Tree};
//! use enclosure::{Interval, IntervalBox};
//!
//! let grid = Grid::new(IntervalBox::from_bounds(&[[-2.0, 2.0]; 2]), 7);
//! let disc = Tree::build(grid, |cell| {
//!     Span::of(cell[0].sqr() + cell[1].sqr(), Interval::new(0.0, 1.0))
//! });
//! let (inner, outer) = (disc.volume(Colour::White), disc.volume(Colour::Grey));
//! assert!(inner < std::f64::consts::PI && std::f64::consts::PI < outer);
//! ```

mod colour;
mod grid;
mod join;
mod node;
mod query;
#[cfg(test)]
mod tests;

pub use colour::{Colour, Span};
pub use grid::{Cell, Grid};
pub use join::Operand;
use node::Node;

use crate::Interval;

/// A set within the domain of a [`Grid`].
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    grid: Grid,
    root: Node,
}

impl Tree {
    /// One colour all over.
    pub fn uniform(grid: Grid, colour: Colour) -> Self {
        Self { grid, root: Node::Leaf(colour) }
    }

    /// The set that `test` describes. It is asked about ever smaller closed boxes.
    pub fn build(grid: Grid, test: impl FnMut(&[Interval]) -> Span) -> Self {
        let mut tree = Self::uniform(grid, Colour::Black);
        tree.add(test);
        tree
    }

    /// Unites it with the set that `test` describes, visiting only the cells that can change.
    pub fn add(&mut self, mut test: impl FnMut(&[Interval]) -> Span) {
        self.root.paint::<true>(&self.grid, &mut self.grid.root(), &mut test);
    }

    /// Intersects it with the set that `test` describes.
    pub fn retain(&mut self, mut test: impl FnMut(&[Interval]) -> Span) {
        self.root.paint::<false>(&self.grid, &mut self.grid.root(), &mut test);
    }

    /// The points in both. Panics unless they share a grid.
    pub fn intersection(&self, other: &Self) -> Self {
        assert_eq!(self.grid, other.grid, "trees on different grids");
        Self { grid: self.grid.clone(), root: self.root.merge::<false>(&other.root) }
    }

    /// The points in either. Panics unless they share a grid.
    pub fn union(&self, other: &Self) -> Self {
        assert_eq!(self.grid, other.grid, "trees on different grids");
        Self { grid: self.grid.clone(), root: self.root.merge::<true>(&other.root) }
    }

    /// The rest of the domain.
    pub fn complement(&self) -> Self {
        Self { grid: self.grid.clone(), root: self.root.complement() }
    }

    /// Its domain and depth.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The lightest and darkest of its cells.
    pub fn span(&self) -> Span {
        self.root.span()
    }

    /// Whether the set is proven empty.
    pub fn is_empty(&self) -> bool {
        self.span() == Span::BLACK
    }
}
