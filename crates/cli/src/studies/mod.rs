//! Commands that write missions, calibrate them, and experiment.

mod advice;
mod bounds;
mod calibrate;
mod experiment;
mod init;
mod proposals;
mod simulate;
mod table;

use crate::failure::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Write a simulated mission, with its truth
    Simulate(simulate::Arguments),
    /// Write a first mission file for a bag or a folder of CSV logs
    Init(init::Arguments),
    /// Propose a mission's bounds from its own streams, from other dives, or from a truth
    Calibrate(calibrate::Arguments),
    /// Compare the ways of using beacons, for teams of several sizes
    Experiment(experiment::Arguments),
}

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Simulate(arguments) => simulate::run(&arguments),
        Command::Init(arguments) => init::run(&arguments),
        Command::Calibrate(arguments) => calibrate::run(&arguments),
        Command::Experiment(arguments) => experiment::run(&arguments),
    }
}
