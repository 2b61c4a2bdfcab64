//! Commands on constraint problems.

mod filter;
mod inequalities;
mod problem_file;
mod survey;
mod survey_file;

use std::io::{ErrorKind, Write};

use constraints::Budget;
use mission::yaml::Node;

pub use self::problem_file::least_separation;
use crate::failure::{Failure, Outcome};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Run among, distinct and distance constraints or inequalities on their own, and print JSON
    Filter(filter::Arguments),
    /// Locate beacons from their mutual distances, and print boxes for a mission file
    Survey(survey::Arguments),
}

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Filter(arguments) => filter::run(&arguments),
        Command::Survey(arguments) => survey::run(&arguments),
    }
}

/// Reads the value of `--budget`.
fn parse_budget(text: &str) -> Result<Budget, String> {
    match text.parse::<f64>() {
        _ if text == "unlimited" => Ok(Budget::unlimited()),
        Ok(steps) if steps >= 0.0 && steps.fract() == 0.0 => Ok(Budget::new(steps as u64)),
        _ => Err("expected a whole number of steps, such as 1e9, or `unlimited`".to_owned()),
    }
}

fn require_version_1(root: &Node) -> mission::Result<()> {
    let version = root.get("version").ok_or_else(|| root.error("`version: 1` is missing"))?;
    match version.number()? {
        1.0 => Ok(()),
        other => Err(version.error(format!("this release reads version 1, not {other}"))),
    }
}

/// Prints a result. A reader that stops early, as `head` does, is no failure.
fn print(result: &[u8]) -> Outcome {
    match std::io::stdout().write_all(result).and_then(|()| std::io::stdout().flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::other(format!("cannot print the result: {error}")))
        }
        _ => Ok(()),
    }
}

fn warn(warnings: impl IntoIterator<Item = String>) {
    warnings.into_iter().for_each(|warning| eprintln!("warning: {warning}"));
}
