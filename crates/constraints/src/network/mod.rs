//! Networks of relations held as 2^k-trees.
