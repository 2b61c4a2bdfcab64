//! Variables proven equal share one box, so each round works on fewer of them.

use enclosure::IntervalBox;

use super::Matches;
use crate::Outcome;
use crate::partition::Partition;
use crate::progress::narrow;

/// The domains, in classes of equal variables. Only the box of a class's root is kept up to date.
pub(super) struct Classes<'a> {
    boxes: &'a mut [IntervalBox],
    partition: Partition,
    changes: usize,
    narrowed: bool,
}

impl<'a> Classes<'a> {
    pub fn new(boxes: &'a mut [IntervalBox]) -> Self {
        Self { partition: Partition::new(boxes.len()), boxes, changes: 0, narrowed: false }
    }

    pub fn boxes(&self) -> &[IntervalBox] {
        self.boxes
    }

    pub fn dimension(&self) -> usize {
        self.boxes.first().map_or(0, |first| first.len())
    }

    /// One variable of each class.
    pub fn roots(&self) -> Vec<usize> {
        (0..self.boxes.len()).filter(|&variable| self.is_root(variable)).collect()
    }

    /// The roots, narrowest box first.
    pub fn roots_by_width(&self) -> Vec<usize> {
        let with_width = |root: usize| (self.boxes[root].width().to_bits(), root);
        let mut roots: Vec<_> = self.roots().into_iter().map(with_width).collect();
        roots.sort_unstable();
        roots.into_iter().map(|(_, root)| root).collect()
    }

    pub fn is_root(&self, variable: usize) -> bool {
        self.partition.is_root(variable)
    }

    pub fn root(&mut self, variable: usize) -> usize {
        self.partition.root(variable)
    }

    /// Grows with every merger and every narrowing.
    pub fn changes(&self) -> usize {
        self.changes
    }

    /// Replaces the box of a root with a non-empty subset of it.
    pub fn narrow(&mut self, root: usize, subset: IntervalBox) {
        if narrow(&mut self.boxes[root], subset) {
            self.changes += 1;
            self.narrowed = true;
        }
    }

    /// Makes two roots one, which is `keeper`. Returns false, and does nothing, if they are disjoint.
    #[must_use]
    pub fn merge(&mut self, keeper: usize, other: usize) -> bool {
        let common = self.boxes[keeper].intersect(&self.boxes[other]);
        if common.is_empty() {
            return false;
        }
        self.narrow(keeper, common);
        self.partition.merge(keeper, other);
        self.changes += 1;
        true
    }

    /// Gives every variable the box of its class.
    pub fn into_matches(mut self, mut kernels: Vec<usize>, tight: bool) -> Matches {
        let class_of: Vec<usize> = (0..self.boxes.len()).map(|member| self.root(member)).collect();
        for (member, &root) in class_of.iter().enumerate().filter(|(member, root)| member != *root)
        {
            self.narrow(member, self.boxes[root].clone());
        }
        kernels.sort_unstable();
        let kernel_of = class_of.iter().map(|root| kernels.binary_search(root).ok()).collect();
        Matches { outcome: Outcome::new(self.narrowed, tight), kernels, kernel_of, class_of }
    }
}
