//! Tests that run the `electroloc` binary as a user would.

mod maps;
mod missions;
mod problems;
mod studies;
mod support;
