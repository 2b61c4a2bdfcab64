//! Proposing bounds from a run with truth.
