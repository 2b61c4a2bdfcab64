//! Every contractor against brute force on small cases, and planted solutions on large ones.

mod among;
mod nvector;
mod support;
