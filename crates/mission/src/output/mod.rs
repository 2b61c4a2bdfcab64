//! Output folders that hold one whole run or another, never a mixture.
//!
//! A run is written into a hidden staging folder, so a full disk or an interruption leaves the
//! earlier run as it was. A manifest lists the files of a run; they alone are ever replaced.
//! When the folder holds nothing else, one atomic exchange puts the new run in place. When it is
//! shared with other files, the old run is moved out before the new one is moved in.

mod manifest;
mod system;
pub(crate) mod table;

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use tempfile::TempDir;

use self::manifest::Manifest;
pub(crate) use self::system::flock as try_lock_file;
use crate::{Error, Result};

/// A folder being written. Dropping it without [`OutputFolder::commit`] changes nothing.
///
/// ```
/// # let scratch = tempfile::tempdir()?;
/// # let path = scratch.path().join("result");
/// let folder = mission::OutputFolder::begin(&path, "results", &[])?;
/// folder.write("notes.txt", b"whole or not at all")?;
/// assert!(!path.join("notes.txt").exists());
/// folder.commit()?;
/// assert!(path.join("notes.txt").exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct OutputFolder {
    /// As the user typed it, for messages.
    shown: PathBuf,
    target: PathBuf,
    kind: String,
    inputs: HashSet<PathBuf>,
    staging: TempDir,
    /// Tells other runs that the staging folder is not abandoned.
    _lock: Option<File>,
}

impl OutputFolder {
    /// Starts a run of some `kind`, such as `results` or `mission`. It will replace an earlier
    /// run of the same kind, and never one of `inputs` or any other file.
    pub fn begin(path: &Path, kind: &str, inputs: &[PathBuf]) -> Result<Self> {
        let nearest = path.ancestors().find(|place| place.symlink_metadata().is_ok());
        if let Some(file) = nearest.filter(|place| !place.is_dir()) {
            return Err(Error::input(file, "is a file; the output needs a folder"));
        }
        let failed = |cause| Error::output(path, cause);
        let target = resolve(path).map_err(failed)?;
        let (staging, lock) = system::staging_for(&target, must_stay(&target)).map_err(failed)?;
        let inputs = inputs.iter().filter_map(|input| input.canonicalize().ok()).collect();
        let (shown, kind) = (path.to_owned(), kind.to_owned());
        let folder = Self { shown, target, kind, inputs, staging, _lock: lock };
        folder.earlier_run()?;
        Ok(folder)
    }

    /// Whether a run was written into this folder.
    pub fn holds_a_run(path: &Path) -> bool {
        path.canonicalize()
            .and_then(|path| Manifest::read(&path))
            .is_ok_and(|run| !run.files.is_empty())
    }

    /// Refuses now what [`OutputFolder::commit`] would refuse, if these files were written.
    pub fn check(&self, names: &[PathBuf]) -> Result<()> {
        self.check_against(&self.earlier_run()?, names)
    }

    /// The staging folder, for writers that need a path. All that is in it belongs to the run.
    pub fn path(&self) -> &Path {
        self.staging.path()
    }

    /// Writes a new file, whose name may lead through subfolders.
    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        self.write_with(name, |file| file.write_all(bytes))
    }

    /// Writes a new file piece by piece. The file is not buffered.
    pub fn write_with(
        &self,
        name: &str,
        fill: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<()> {
        let shown = self.shown.join(name);
        if !stays_inside(Path::new(name)) {
            return Err(Error::input(&shown, "this name leads out of the output folder"));
        }
        let path = self.path().join(name);
        match create_parent(&path).and_then(|()| File::create_new(&path)) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                Err(Error::input(&shown, "two outputs have this name: rename a robot"))
            }
            file => file.and_then(|mut file| fill(&mut file)).map_err(|e| Error::output(&shown, e)),
        }
    }

    /// Puts the run in place.
    pub fn commit(self) -> Result<()> {
        let failed = |cause| Error::output(&self.shown, cause);
        let new = Manifest::of(self.path(), &self.kind).map_err(failed)?;
        new.write(self.path()).map_err(failed)?;
        system::sync(self.path(), &new.files).map_err(failed)?;
        let _turn = system::lock(self.target.parent().unwrap_or(&self.target));
        let old = self.earlier_run()?;
        self.check_against(&old, &new.files)?;
        if !self.target.exists() {
            return fs::rename(self.path(), &self.target).map_err(failed);
        }
        let beside = self.path().parent() != Some(&self.target);
        if beside && old.is_all_of(&self.target) && system::exchange(self.path(), &self.target) {
            return Ok(());
        }
        self.move_in(&old, &new).map_err(failed)
    }

    fn earlier_run(&self) -> Result<Manifest> {
        let old = Manifest::read(&self.target).map_err(|e| Error::unreadable(&self.shown, e))?;
        if !old.files.is_empty() && old.kind != self.kind {
            let cause = format!("holds the {} of another command: choose another folder", old.kind);
            return Err(Error::input(&self.shown, cause));
        }
        Ok(old)
    }

    fn check_against(&self, old: &Manifest, names: &[PathBuf]) -> Result<()> {
        let ours: HashSet<&PathBuf> = old.files.iter().collect();
        for name in old.files.iter().chain(names) {
            let path = self.target.join(name);
            let cause = if path.canonicalize().is_ok_and(|path| self.inputs.contains(&path)) {
                "is an input, and would be overwritten"
            } else if path.symlink_metadata().is_ok() && !ours.contains(name) {
                "was edited or not written by an earlier run, and would be overwritten"
            } else {
                continue;
            };
            let cause = format!("{cause}: choose another output folder");
            return Err(Error::input(&self.shown.join(name), cause));
        }
        Ok(())
    }

    /// Replaces the run file by file. Nothing here needs space, and at no moment are there files
    /// of both runs. If a step fails, the steps before it are undone.
    fn move_in(&self, old: &Manifest, new: &Manifest) -> io::Result<()> {
        let aside = self.path().join(".replaced");
        let present = old.names().filter(|name| self.target.join(name).symlink_metadata().is_ok());
        let mut moves: Vec<_> =
            present.map(|name| (self.target.join(name), aside.join(name))).collect();
        // The manifest leaves last and arrives first, so it always lists what is there.
        moves.reverse();
        moves.extend(new.names().map(|name| (self.path().join(name), self.target.join(name))));
        moves.iter().try_for_each(|(_, to)| create_parent(to))?;
        for (done, (from, to)) in moves.iter().enumerate() {
            if let Err(error) = fs::rename(from, to) {
                moves[..done].iter().rev().try_for_each(|(from, to)| fs::rename(to, from))?;
                return Err(error);
            }
        }
        for folder in old.files.iter().filter_map(|name| name.parent()) {
            if folder != Path::new("") {
                // This fails, as it should, when the folder is still in use.
                fs::remove_dir(self.target.join(folder)).ok();
            }
        }
        Ok(())
    }
}

/// The real, absolute path of a folder that may not exist yet. Its parents are created.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    create_parent(&path)?;
    match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) if !path.exists() => Ok(parent.canonicalize()?.join(name)),
        _ => path.canonicalize(),
    }
}

/// Whether the folder itself cannot be exchanged: it is a mount point, or a shell is in it.
fn must_stay(target: &Path) -> bool {
    std::env::current_dir().is_ok_and(|here| here.starts_with(target))
        || system::is_mount_point(target)
}

fn create_parent(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}

fn stays_inside(name: &Path) -> bool {
    name.file_name().is_some() && name.components().all(|part| matches!(part, Component::Normal(_)))
}
