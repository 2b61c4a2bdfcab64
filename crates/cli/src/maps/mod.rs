//! Maps, plans and the report.

mod caveats;
mod nav2;
mod plan;
mod products;
mod report;
mod tables;

pub use products::{FILE_NAMES, Inputs, Products, Settings, products};

use crate::failure::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Propose beacon positions, or prove that there are none
    Plan(plan::Arguments),
}

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Plan(arguments) => plan::run(&arguments),
    }
}
