//! The offline tool as a child process. The nodes simulate and save through it, so that there is
//! one way to do each, and so that its memory is not theirs.

use std::process::Stdio;

use anyhow::{Context, Result};
use tokio::process::Command;

/// `electroloc`, from beside this program or else from the PATH.
pub fn command() -> Command {
    let beside = std::env::current_exe().map(|own| own.with_file_name("electroloc"));
    let mut command =
        Command::new(beside.ok().filter(|path| path.exists()).unwrap_or("electroloc".into()));
    command.stdin(Stdio::null());
    command
}

/// Runs a command to its end, shows what it printed, and returns its exit status with the last
/// line of its complaints.
pub async fn complete(command: &mut Command) -> Result<(Option<i32>, String)> {
    let output = command.output().await.context("cannot run `electroloc`")?;
    let (said, complained) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    said.lines().filter(|line| !line.is_empty()).for_each(crate::log::info);
    complained.lines().filter(|line| !line.is_empty()).for_each(crate::log::warn);
    Ok((output.status.code(), complained.lines().last().unwrap_or_default().to_owned()))
}
