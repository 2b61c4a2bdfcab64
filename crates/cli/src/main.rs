//! The `electroloc` command.

mod failure;
mod maps;
mod memory;
mod missions;
mod problems;
mod studies;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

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

fn main() -> ExitCode {
    enclosure::require_processor();
    run()
}

#[inline(never)]
fn run() -> ExitCode {
    memory::watch();
    let outcome = match Command::parse() {
        Command::Missions(command) => missions::run(command),
        Command::Studies(command) => studies::run(command),
        Command::Problems(command) => problems::run(command),
        Command::Maps(command) => maps::run(command),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            eprintln!("error: {}", failure.message);
            ExitCode::from(failure.status)
        }
    }
}
