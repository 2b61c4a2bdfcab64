//! Least-squares point estimates.
