//! The list of the files that a run wrote.

use std::collections::HashSet;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

const NAME: &str = ".electroloc.json";
/// Written last and removed first, so that a script which finds it finds a whole run.
const LAST: &str = "summary.json";

/// The one file of a run that people go on to edit. It is then theirs.
const EDITABLE: &str = "mission.yaml";

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Manifest {
    pub kind: String,
    pub files: Vec<PathBuf>,
    /// Of [`EDITABLE`], as it was written.
    #[serde(default)]
    pub checksum: Option<u32>,
}

impl Manifest {
    /// Of a run that is all of this folder.
    pub fn of(folder: &Path, kind: &str) -> io::Result<Self> {
        Ok(Self { kind: kind.to_owned(), files: files_in(folder)?, checksum: checksum(folder) })
    }

    /// The folder's manifest, which is empty if it has none.
    pub fn read(folder: &Path) -> io::Result<Self> {
        let mut manifest: Self = match fs::read(folder.join(NAME)) {
            Ok(bytes) => serde_json::from_slice(&bytes).unwrap_or_default(),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Self::default(),
            Err(error) => return Err(error),
        };
        // Nothing outside the folder is ever removed, even through a link.
        let is_local = |name: &Path| {
            let parent = folder.join(name.parent().unwrap_or(Path::new("")));
            super::stays_inside(name) && parent.canonicalize().is_ok_and(|real| real == parent)
        };
        manifest.files.retain(|name| is_local(name) && !folder.join(name).is_dir());
        if manifest.checksum.is_some_and(|written| checksum(folder) != Some(written)) {
            manifest.files.retain(|name| name != Path::new(EDITABLE));
        }
        Ok(manifest)
    }

    pub fn write(&self, folder: &Path) -> io::Result<()> {
        let manifest = serde_json::json!({"version": 1, "kind": self.kind, "files": self.files, "checksum": self.checksum});
        let mut file = fs::File::create(folder.join(NAME))?;
        file.write_all(format!("{manifest}\n").as_bytes())?;
        file.sync_data()
    }

    /// The manifest's own name, then its files.
    pub fn names(&self) -> impl Iterator<Item = &Path> {
        [Path::new(NAME)].into_iter().chain(self.files.iter().map(PathBuf::as_path))
    }

    /// Whether the folder holds nothing but this run.
    pub fn is_all_of(&self, folder: &Path) -> bool {
        let ours: HashSet<&Path> = self.names().flat_map(Path::ancestors).collect();
        walk(folder, Path::new(""), &mut |name, _| ours.contains(name)).unwrap_or(false)
    }
}

fn checksum(folder: &Path) -> Option<u32> {
    fs::read(folder.join(EDITABLE)).ok().map(|bytes| crc32fast::hash(&bytes))
}

/// Every file under `folder`, relative to it, in the order in which they are put in place.
fn files_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    walk(folder, Path::new(""), &mut |name, is_folder| {
        files.extend((!is_folder).then(|| name.to_owned()));
        true
    })?;
    files.sort_by_cached_key(|name| (name == Path::new(LAST), name.clone()));
    Ok(files)
}

/// Visits every entry until `visit` returns false; returns whether it never did.
fn walk(root: &Path, inner: &Path, visit: &mut dyn FnMut(&Path, bool) -> bool) -> io::Result<bool> {
    for entry in root.join(inner).read_dir()? {
        let entry = entry?;
        let (name, is_folder) = (inner.join(entry.file_name()), entry.file_type()?.is_dir());
        if !visit(&name, is_folder) || (is_folder && !walk(root, &name, visit)?) {
            return Ok(false);
        }
    }
    Ok(true)
}
