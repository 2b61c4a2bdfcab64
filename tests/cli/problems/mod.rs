//! Commands on constraint problems.
