//! Exact integer coordinates for a finite family of boxes.
//!
//! The ends of the boxes cut each axis into elementary pieces: the ends themselves, and the open
//! gaps between them. Every box of the family, and the outside of every box, is a union of pieces.
//! Numbering them turns "strictly beyond" into "plus one", so touching and degenerate boxes need no
//! special case and nothing is rounded.
//!
//! ```text
//! ends     0.5       2        7
//!           o--------o--------o
//! pieces    0   1    2   3    4
//! ```

use enclosure::{Interval, IntervalBox};
use smallvec::SmallVec;

/// The pieces `lo..=hi` of one axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub lo: i32,
    pub hi: i32,
}

impl Span {
    /// The same pieces with the axis reversed, so that one routine serves both ends.
    pub fn mirrored_if(self, mirror: bool) -> Self {
        if mirror { Self { lo: -self.hi, hi: -self.lo } } else { self }
    }
}

/// A box of pieces.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Cell(pub SmallVec<[Span; 3]>);

impl Clone for Cell {
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl Cell {
    /// A cell of one axis.
    pub fn on_line(span: Span) -> Self {
        Self(SmallVec::from_slice(&[span]))
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().any(|span| span.lo > span.hi)
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a.lo <= b.hi && b.lo <= a.hi)
    }

    #[inline]
    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| b.lo <= a.lo && a.hi <= b.hi)
    }

    pub fn intersect(&self, other: &Self) -> Self {
        self.zip_with(other, |a, b| Span { lo: a.lo.max(b.lo), hi: a.hi.min(b.hi) })
    }

    /// The smallest cell that holds two non-empty cells.
    pub fn hull(&self, other: &Self) -> Self {
        self.zip_with(other, |a, b| Span { lo: a.lo.min(b.lo), hi: a.hi.max(b.hi) })
    }

    /// The hull of the parts of this cell that lie in `others`, if there are any.
    pub fn within<'a>(&self, others: impl Iterator<Item = &'a Self>) -> Option<Self> {
        let parts = others.filter(|other| self.meets(other)).map(|other| self.intersect(other));
        parts.reduce(|hull, part| hull.hull(&part))
    }

    fn zip_with(&self, other: &Self, combine: impl Fn(Span, Span) -> Span) -> Self {
        let mut result = self.clone();
        result.0.iter_mut().zip(&other.0).for_each(|(a, &b)| *a = combine(*a, b));
        result
    }
}

/// The sorted ends of a family of boxes, per axis.
pub(crate) struct Grid(SmallVec<[Vec<f64>; 3]>);

impl Grid {
    /// The grid of non-empty boxes with `dimension` axes.
    pub fn new<'a>(dimension: usize, boxes: impl Iterator<Item = &'a IntervalBox> + Clone) -> Self {
        let ends_on = |axis: usize| {
            let mut ends = Vec::with_capacity(2 * boxes.size_hint().0);
            boxes.clone().for_each(|b| ends.extend([b[axis].lo(), b[axis].hi()]));
            ends.sort_unstable_by(f64::total_cmp);
            ends.dedup();
            ends
        };
        Self((0..dimension).map(ends_on).collect())
    }

    /// The pieces of one of the family's boxes.
    pub fn cell(&self, member: &IntervalBox) -> Cell {
        let span = |(ends, axis): (&Vec<f64>, &Interval)| {
            let piece = |end: f64| 2 * ends.partition_point(|&other| other < end) as i32;
            // An infinite end is not a point of the box.
            Span {
                lo: piece(axis.lo()) + i32::from(axis.lo().is_infinite()),
                hi: piece(axis.hi()) - i32::from(axis.hi().is_infinite()),
            }
        };
        Cell(self.0.iter().zip(member.iter()).map(span).collect())
    }

    /// The smallest closed box that holds a non-empty cell.
    pub fn closure(&self, cell: &Cell) -> IntervalBox {
        let axis = |(ends, span): (&Vec<f64>, &Span)| {
            Interval::new(ends[span.lo as usize / 2], ends[(span.hi as usize).div_ceil(2)])
        };
        self.0.iter().zip(&cell.0).map(axis).collect()
    }
}
