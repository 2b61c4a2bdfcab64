//! The nodes of a tree. `UNITE` selects union (lighter wins) or intersection (darker wins).

use super::{Cell, Colour, Grid, Span};
use crate::Interval;

/// A branch never has one colour throughout, so equal sets have equal nodes.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Node {
    Leaf(Colour),
    Branch(Span, Box<[Node]>),
}

impl Node {
    /// The parent of these, or a leaf if they agree.
    pub fn parent(children: Box<[Self]>) -> Self {
        let span = children.iter().map(Self::span).reduce(Span::hull).unwrap_or(Span::BLACK);
        if span.is_uniform() { Self::Leaf(span.lightest) } else { Self::Branch(span, children) }
    }

    #[inline]
    pub fn span(&self) -> Span {
        match self {
            Self::Leaf(colour) => Span::only(*colour),
            Self::Branch(span, _) => *span,
        }
    }

    /// A leaf stands for each of its own parts.
    #[inline]
    pub fn child(&self, index: usize) -> &Self {
        match self {
            Self::Leaf(_) => self,
            Self::Branch(_, children) => &children[index],
        }
    }

    pub fn paint<const UNITE: bool>(
        &mut self,
        grid: &Grid,
        cell: &mut Cell,
        test: &mut impl FnMut(&[Interval]) -> Span,
    ) {
        let own = self.span();
        if prevails::<UNITE>(own, Span::MIXED) {
            return;
        }
        let asked = test(&cell.bounds);
        let paint = if cell.size == 1 { Span::only(asked.colour()) } else { asked };
        if prevails::<UNITE>(own, paint) {
            return;
        }
        if paint.is_uniform() && prevails::<UNITE>(paint, own) {
            *self = Self::Leaf(paint.lightest);
            return;
        }
        let mut children = match std::mem::replace(self, Self::Leaf(Colour::Grey)) {
            Self::Branch(_, children) => children,
            leaf => vec![leaf; 1 << cell.corner.len()].into(),
        };
        grid.for_children(cell, |index, part| children[index].paint::<UNITE>(grid, part, test));
        *self = Self::parent(children);
    }

    pub fn merge<const UNITE: bool>(&self, other: &Self) -> Self {
        match (self, other) {
            _ if prevails::<UNITE>(self.span(), other.span()) => self.clone(),
            _ if prevails::<UNITE>(other.span(), self.span()) => other.clone(),
            (Self::Branch(_, children), rest) | (rest, Self::Branch(_, children)) => {
                let merged = children.iter().enumerate();
                Self::parent(merged.map(|(i, child)| child.merge::<UNITE>(rest.child(i))).collect())
            }
            _ => unreachable!("of two leaves, one prevails"),
        }
    }

    pub fn complement(&self) -> Self {
        match self {
            Self::Leaf(colour) => Self::Leaf(colour.opposite()),
            Self::Branch(span, children) => {
                Self::Branch(span.opposite(), children.iter().map(Self::complement).collect())
            }
        }
    }
}

/// Whether `first` decides the result on every part of the cell.
#[inline]
fn prevails<const UNITE: bool>(first: Span, second: Span) -> bool {
    if UNITE { first.darkest <= second.lightest } else { first.lightest >= second.darkest }
}
