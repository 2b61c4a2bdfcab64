//! 2^k-trees.
