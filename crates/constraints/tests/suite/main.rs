//! Every contractor against brute force on small cases, and planted solutions on large ones.

mod among;
mod distance;
mod interactive;
mod nvector;
mod problem;
mod support;
