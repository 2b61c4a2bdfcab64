//! Where the cells of a tree lie.

use std::ops::Range;

use smallvec::SmallVec;

use crate::{Interval, IntervalBox};

/// A bounded box with each axis cut into `2^depth` steps.
///
/// The floats that [`Grid::edge`] returns *are* the edges, so closed cells tile the domain exactly.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    domain: IntervalBox,
    depth: u32,
}

/// A cube of the grid's steps.
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    /// Its first step on each axis.
    pub corner: SmallVec<[u32; 6]>,
    /// Its side, in steps: a power of two.
    pub size: u32,
    /// The closed box that it covers.
    pub bounds: IntervalBox,
}

impl Grid {
    /// The deepest grid.
    pub const MAX_DEPTH: u32 = 24;

    /// Panics unless the domain is bounded and the depth at most [`Self::MAX_DEPTH`].
    pub fn new(domain: IntervalBox, depth: u32) -> Self {
        assert!(domain.is_bounded() && depth <= Self::MAX_DEPTH, "no grid on {domain:?}");
        Self { domain, depth }
    }

    /// The box that it divides.
    pub fn domain(&self) -> &IntervalBox {
        &self.domain
    }

    /// How often the domain is halved.
    pub fn depth(&self) -> u32 {
        self.depth
    }

    /// The number of steps on an axis.
    pub fn steps(&self) -> u32 {
        1 << self.depth
    }

    /// Where a step starts; [`Self::steps`] gives the domain's end.
    #[inline]
    pub fn edge(&self, axis: usize, step: u32) -> f64 {
        let side = self.domain[axis];
        if step == self.steps() {
            return side.hi();
        }
        // Each operation is monotonic in `step`, and halving first avoids overflow.
        let half =
            (0.5 * side.hi() - 0.5 * side.lo()) * (f64::from(step) / f64::from(self.steps()));
        side.clamp(side.lo() + half + half)
    }

    /// What a run of steps covers.
    pub fn interval(&self, axis: usize, steps: Range<u32>) -> Interval {
        Interval::new(self.edge(axis, steps.start), self.edge(axis, steps.end))
    }

    pub(super) fn root(&self) -> Cell {
        let corner = self.domain.iter().map(|_| 0).collect();
        Cell { corner, size: self.steps(), bounds: self.domain.clone() }
    }

    /// Turns `cell` into each of its children in turn, then back. Bit `a` of a child's number is
    /// set in the upper half of axis `a`.
    #[inline]
    pub(super) fn for_children(&self, cell: &mut Cell, mut visit: impl FnMut(usize, &mut Cell)) {
        let half = cell.size / 2;
        let whole: SmallVec<[(u32, Interval, f64); 6]> = (cell.corner.iter().enumerate())
            .map(|(axis, &start)| (start, cell.bounds[axis], self.edge(axis, start + half)))
            .collect();
        cell.size = half;
        for child in 0..1 << whole.len() {
            for (axis, &(start, side, middle)) in whole.iter().enumerate() {
                (cell.corner[axis], cell.bounds[axis]) = match child >> axis & 1 {
                    0 => (start, Interval::new(side.lo(), middle)),
                    _ => (start + half, Interval::new(middle, side.hi())),
                };
            }
            visit(child, cell);
        }
        cell.size = 2 * half;
        for (axis, &(start, side, _)) in whole.iter().enumerate() {
            (cell.corner[axis], cell.bounds[axis]) = (start, side);
        }
    }
}

impl Cell {
    /// The steps that it covers on an axis.
    pub fn steps(&self, axis: usize) -> Range<u32> {
        self.corner[axis]..self.corner[axis] + self.size
    }
}
