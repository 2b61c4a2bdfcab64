//! What an output folder asks of the operating system.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use tempfile::TempDir;

const STAGING_PREFIX: &str = ".electroloc-staging-";

/// A locked staging folder on the same file system as `target`: beside it if possible, else in it.
pub(super) fn staging_for(target: &Path, inside: bool) -> io::Result<(TempDir, Option<File>)> {
    match target.parent().filter(|_| !inside).map(staging_in) {
        Some(Ok(staging)) => Ok(staging),
        Some(Err(error)) if !target.exists() => Err(error),
        _ => staging_in(target),
    }
}

fn staging_in(parent: &Path) -> io::Result<(TempDir, Option<File>)> {
    let _turn = lock(parent);
    remove_abandoned(parent);
    let staging = tempfile::Builder::new().prefix(STAGING_PREFIX).tempdir_in(parent)?;
    let held = try_lock(staging.path());
    Ok((staging, held))
}

/// Clears what killed runs left behind. Their locks died with them.
fn remove_abandoned(parent: &Path) {
    for entry in parent.read_dir().into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(STAGING_PREFIX)
            && let Some(_held) = try_lock(&entry.path())
        {
            fs::remove_dir_all(entry.path()).ok();
        }
    }
}

/// Waits until the files are on disk, so that a power cut cannot leave their names without them.
pub(super) fn sync(folder: &Path, files: &[PathBuf]) -> io::Result<()> {
    files
        .par_iter()
        .try_for_each(|name| File::options().write(true).open(folder.join(name))?.sync_data())
}

/// Takes turns with other runs, for as long as the file is held. A lock that someone else keeps
/// on the folder is not waited for beyond a few seconds.
pub(super) fn lock(folder: &Path) -> Option<File> {
    let file = File::open(folder).ok()?;
    for _ in 0..1000 {
        match flock(&file) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                std::thread::sleep(std::time::Duration::from_millis(5));
            }
            outcome => return outcome.ok().map(|()| file),
        }
    }
    None
}

fn try_lock(folder: &Path) -> Option<File> {
    File::open(folder).ok().filter(|file| flock(file).is_ok())
}

#[cfg(unix)]
pub(crate) fn flock(file: &File) -> io::Result<()> {
    Ok(rustix::fs::flock(file, rustix::fs::FlockOperation::NonBlockingLockExclusive)?)
}

#[cfg(not(unix))]
pub(crate) fn flock(_: &File) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Swaps two folders in one step, where the system can, keeping the permissions of `target`.
#[cfg(any(target_os = "linux", target_os = "macos"))]
pub(super) fn exchange(staging: &Path, target: &Path) -> bool {
    use rustix::fs::{CWD, RenameFlags, renameat_with};

    target.metadata().is_ok_and(|old| {
        !old.permissions().readonly() && fs::set_permissions(staging, old.permissions()).is_ok()
    }) && renameat_with(CWD, staging, CWD, target, RenameFlags::EXCHANGE).is_ok()
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
pub(super) fn exchange(_: &Path, _: &Path) -> bool {
    false
}

/// Whether files cannot be renamed into the folder from beside it.
#[cfg(unix)]
pub(super) fn is_mount_point(folder: &Path) -> bool {
    // Unlike device numbers, this also tells a bind mount, such as a container's volume. The
    // source does not exist, and Linux reports crossing a mount before it looks for the source.
    let absent = format!("{STAGING_PREFIX}probe");
    let probe = fs::rename(folder.with_file_name(&absent), folder.join(&absent));
    let device =
        |path: &Path| path.metadata().map(|m| std::os::unix::fs::MetadataExt::dev(&m)).ok();
    probe.is_err_and(|error| error.kind() == io::ErrorKind::CrossesDevices)
        || (folder.exists() && device(folder) != folder.parent().and_then(device))
}

#[cfg(not(unix))]
pub(super) fn is_mount_point(_: &Path) -> bool {
    false
}
