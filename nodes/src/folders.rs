//! Numbered folders, so that no run of the nodes touches the files of another.

use std::collections::BTreeSet;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// The folders `OUT/KIND_001`, `OUT/KIND_002`, ... and the link `OUT/latest_KIND`.
pub struct Series {
    out: PathBuf,
    kind: &'static str,
}

impl Series {
    /// Creates `out` if need be.
    pub fn new(out: &Path, kind: &'static str) -> Result<Self> {
        let real = fs::create_dir_all(out).and_then(|()| out.canonicalize());
        Ok(Self { out: real.with_context(|| format!("cannot create {}", out.display()))?, kind })
    }

    fn numbers(&self) -> impl Iterator<Item = u32> {
        let entries = fs::read_dir(&self.out).into_iter().flatten();
        let names = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
        names.filter_map(|name| name.strip_prefix(self.kind)?.strip_prefix('_')?.parse().ok())
    }

    fn highest(&self) -> Option<u32> {
        self.numbers().max()
    }

    /// Every folder.
    pub fn newest_first(&self) -> impl Iterator<Item = PathBuf> {
        let numbers = BTreeSet::from_iter(self.numbers());
        numbers.into_iter().rev().map(|number| self.path(number.into()))
    }

    fn path(&self, number: u64) -> PathBuf {
        self.out.join(format!("{}_{number:03}", self.kind))
    }

    /// The newest folder, if there is one.
    pub fn last(&self) -> Option<PathBuf> {
        self.highest().map(|number| self.path(number.into()))
    }

    /// Creates the next folder.
    pub fn create(&self) -> Result<PathBuf> {
        let mut number = u64::from(self.highest().unwrap_or(0));
        loop {
            number += 1;
            let path = self.path(number);
            match fs::create_dir(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => continue,
                created => created.with_context(|| format!("cannot create {}", path.display()))?,
            }
            self.link_latest();
            return Ok(path);
        }
    }

    /// Points the link at the newest folder. It is a convenience, which some file systems lack.
    pub fn link_latest(&self) {
        let link = self.out.join(format!("latest_{}", self.kind));
        if link.is_symlink() {
            fs::remove_file(&link).ok();
        }
        if let Some(name) = self.last().as_deref().and_then(Path::file_name) {
            std::os::unix::fs::symlink(name, link).ok();
        }
    }
}
