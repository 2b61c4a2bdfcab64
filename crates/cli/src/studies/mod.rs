//! Commands that simulate, calibrate and experiment.

mod simulate;

use crate::failure::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Write a simulated mission, with its truth
    Simulate(simulate::Arguments),
}

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Simulate(arguments) => simulate::run(&arguments),
    }
}
