//! Classes of indices that can only merge (union-find).

/// A partition of `0..len`.
#[derive(Clone)]
pub(crate) struct Partition(Vec<usize>);

impl Partition {
    /// Every index on its own.
    pub fn new(len: usize) -> Self {
        Self((0..len).collect())
    }

    /// The index that stands for the class of `index`.
    pub fn root(&mut self, mut index: usize) -> usize {
        while self.0[index] != index {
            self.0[index] = self.0[self.0[index]];
            index = self.0[index];
        }
        index
    }

    /// Whether `index` stands for its class.
    pub fn is_root(&self, index: usize) -> bool {
        self.0[index] == index
    }

    /// The number of classes.
    pub fn count(&self) -> usize {
        (0..self.0.len()).filter(|&index| self.is_root(index)).count()
    }

    /// Merges two classes; the root of `keeper` stands for both.
    pub fn merge(&mut self, keeper: usize, other: usize) {
        let (keeper, other) = (self.root(keeper), self.root(other));
        self.0[other] = keeper;
    }
}
