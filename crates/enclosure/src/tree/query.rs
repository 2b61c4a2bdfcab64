//! Reading a tree.

use super::{Cell, Colour, Node, Span, Tree};
use crate::{Interval, IntervalBox};

impl Tree {
    /// Visits cells from the root down, entering a branch only when `visit` returns true.
    /// A leaf is a cell whose span is uniform.
    pub fn walk(&self, mut visit: impl FnMut(&Cell, Span) -> bool) {
        self.walk_from(&self.root, &mut self.grid.root(), &mut visit);
    }

    fn walk_from(&self, node: &Node, cell: &mut Cell, visit: &mut impl FnMut(&Cell, Span) -> bool) {
        if let (true, Node::Branch(_, children)) = (visit(cell, node.span()), node) {
            self.grid.for_children(cell, |i, part| self.walk_from(&children[i], part, visit));
        }
    }

    /// Visits every leaf. Together they tile the domain.
    pub fn for_each_leaf(&self, mut visit: impl FnMut(&Cell, Colour)) {
        self.walk(|cell, span| {
            if span.is_uniform() {
                visit(cell, span.lightest);
            }
            true
        });
    }

    /// Visits disjoint cells that make up the inner set (`White`) or the outer (`Grey`).
    pub fn for_each_cell(&self, limit: Colour, mut visit: impl FnMut(&Cell)) {
        self.walk(|cell, span| {
            if span.darkest <= limit {
                visit(cell);
            }
            span.lightest <= limit && limit < span.darkest
        });
    }

    /// The volume of the inner set (`White`) or the outer (`Grey`), rounded to nearest.
    pub fn volume(&self, limit: Colour) -> f64 {
        let mut total = 0.0;
        self.for_each_cell(limit, |cell| {
            total += cell.bounds.iter().map(|side| side.width()).product::<f64>();
        });
        total
    }

    /// The hull of the outer set within a box, unless they are disjoint.
    pub fn hull_within(&self, window: &IntervalBox) -> Option<IntervalBox> {
        let mut hull: Option<IntervalBox> = None;
        self.walk(|cell, span| {
            if span == Span::BLACK || !cell.bounds.intersects(window) {
                return false;
            }
            let part = cell.bounds.intersect(window);
            if hull.as_ref().is_some_and(|hull| part.is_subset(hull)) {
                return false;
            }
            if span.darkest < Colour::Black {
                hull = Some(hull.as_ref().map_or(part.clone(), |hull| hull.hull(&part)));
            }
            span.darkest == Colour::Black
        });
        hull
    }

    /// The colours under a box, counting what lies outside the domain as `beyond`.
    /// Cells that only touch the box from outside do not count.
    pub fn span_over(&self, window: &[Interval], beyond: Colour) -> Span {
        let inside = window.iter().zip(self.grid.domain().iter()).all(|(a, &b)| a.is_subset(b));
        let mut found = (!inside).then_some(Span::only(beyond));
        self.walk(|cell, span| {
            let sides = || cell.bounds.iter().zip(window);
            if found.is_some_and(|found| found.hull(span) == found)
                || !sides().all(|(&own, &side)| overlaps(own, side))
            {
                return false;
            }
            let whole = span.is_uniform() || sides().all(|(own, &side)| own.is_subset(side));
            if whole {
                found = Some(found.map_or(span, |found| found.hull(span)));
            }
            !whole
        });
        found.unwrap_or(Span::only(beyond))
    }

    /// The colour of one smallest cell, given by its step on each axis.
    pub fn colour_at(&self, steps: &[u32]) -> Colour {
        let (mut node, mut level) = (&self.root, self.grid.depth());
        while let Node::Branch(_, children) = node {
            level -= 1;
            let bits = steps.iter().enumerate().map(|(axis, step)| (step >> level & 1) << axis);
            node = &children[bits.sum::<u32>() as usize];
        }
        node.span().lightest
    }

    /// Looks for a line along `axis` that leaves the inner set (`White`) or the outer (`Grey`) and
    /// enters it again, and returns a step in the gap. A set with no gap on any axis is axis-convex.
    pub fn gap_along(&self, axis: usize, limit: Colour) -> Option<u32> {
        let search = GapSearch { axis, axes: self.grid.domain().len(), limit };
        search.among(&[(0, &self.root)], self.grid.steps())
    }

    /// Whether every line parallel to an axis meets the set in one piece at most.
    pub fn is_axis_convex(&self, limit: Colour) -> bool {
        (0..self.grid.domain().len()).all(|axis| self.gap_along(axis, limit).is_none())
    }
}

/// Whether a cell's side covers a part of `window` that has length, or all of a point.
fn overlaps(side: Interval, window: Interval) -> bool {
    if window.lo() == window.hi() {
        side.contains(window.lo())
    } else {
        side.lo() < window.hi() && window.lo() < side.hi()
    }
}

struct GapSearch {
    axis: usize,
    axes: usize,
    limit: Colour,
}

impl GapSearch {
    /// `row` is the nodes, with their first steps, that a bundle of lines `size` wide runs through.
    fn among(&self, row: &[(u32, &Node)], size: u32) -> Option<u32> {
        let inside = |node: &Node| node.span().darkest <= self.limit;
        let mixed = |node: &Node| node.span().lightest <= self.limit && !inside(node);
        if !row.iter().any(|(_, node)| mixed(node)) {
            let first = row.iter().position(|(_, node)| inside(node))?;
            let last = row.iter().rposition(|(_, node)| inside(node))?;
            return row[first..last].iter().find(|(_, node)| !inside(node)).map(|&(step, _)| step);
        }
        let upper = 1 << self.axis;
        (0..1 << self.axes).filter(|child| child & upper == 0).find_map(|child: usize| {
            let mut finer = Vec::with_capacity(2 * row.len());
            for &(step, node) in row {
                if mixed(node) {
                    finer.push((step, node.child(child)));
                    finer.push((step + size / 2, node.child(child | upper)));
                } else {
                    finer.push((step, node));
                }
            }
            self.among(&finer, size / 2)
        })
    }
}
