//! The `electroloc` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    enclosure::require_processor();
    run()
}

#[inline(never)]
fn run() -> ExitCode {
    electroloc::run(std::env::args_os().collect()).into()
}
