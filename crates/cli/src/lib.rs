//! The `electroloc` command, as a library that its binary and the Python package share.
//!
//! Linking it sets the global allocator.

mod failure;
mod maps;
mod memory;
mod missions;
mod problems;
mod studies;
mod terminal;

use std::ffi::OsString;

use clap::Parser;

pub use self::problems::least_separation;

/// Guaranteed localization and mapping for teams of underwater robots.
#[derive(Parser)]
#[command(
    name = "electroloc",
    version,
    after_help = "Exit status: 0 done; 1 could not finish; 2 bad input or usage; \
                  3 the measurements contradict their bounds (results are still written)."
)]
enum Command {
    #[command(flatten)]
    Missions(missions::Command),
    #[command(flatten)]
    Studies(studies::Command),
    #[command(flatten)]
    Problems(problems::Command),
    #[command(flatten)]
    Maps(maps::Command),
}

/// Runs a command line, whose first word is the program's name, and returns its exit status.
///
/// It needs a process of its own: it ends that after `--help`, on bad usage, and when memory runs out.
#[inline(never)]
pub fn run(words: Vec<OsString>) -> u8 {
    memory::watch();
    let outcome = match Command::parse_from(words) {
        Command::Missions(command) => missions::run(command),
        Command::Studies(command) => studies::run(command),
        Command::Problems(command) => problems::run(command),
        Command::Maps(command) => maps::run(command),
    };
    match outcome {
        Ok(()) => 0,
        Err(failure) => {
            eprintln!("error: {}", failure.message);
            failure.status
        }
    }
}
