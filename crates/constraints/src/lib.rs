//! Contractors on boxes: among, nvector, distance, path consistency and interactive search.

pub mod network;
