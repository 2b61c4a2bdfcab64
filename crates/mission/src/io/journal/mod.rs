//! The solver's journal: its model, then every measurement it took, as it took them.
//!
//! Each record carries a checksum. A record torn by a crash is dropped, and reading picks up
//! again after a damaged one; a lost step leaves a hole that the solver sees and bridges.
//! `docs/reference/journal.md` gives the format.

mod codec;
mod frames;
mod reader;
mod version;

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use estimator::PoseBox;
use estimator::engine::{Measurement, Model};

pub use self::codec::Record;
pub use self::reader::{JournalContents, JournalReader};
use super::mission::Mission;
use crate::kinds::KINDS;
use crate::output::try_lock_file;
use crate::yaml::Document;
use crate::{Error, Result, Warning};

const MAGIC: &[u8] = b"electroloc journal\n";
/// Room for a step, in bytes.
const USUAL_RECORD: usize = 192;

/// A journal open for appending. No other process can append to it meanwhile.
#[derive(Debug)]
pub struct Journal {
    path: PathBuf,
    file: File,
    pending: Vec<u8>,
    /// The version in the file, and the one that it needs with the pending records.
    version: u32,
    needed: u32,
}

impl Journal {
    /// The newest version of the format, up to which this release reads journals and records.
    pub const VERSION: u32 = version::NEWEST;

    /// Starts a new journal. An existing file is never replaced.
    pub fn create(path: &Path, model: &Model) -> Result<Self> {
        let failed = |cause| Error::output(path, cause);
        let folder = std::path::absolute(path).map_err(failed)?.with_file_name("");
        std::fs::create_dir_all(&folder).map_err(failed)?;
        let mut start = [MAGIC, &version::FIRST.to_le_bytes()].concat();
        frames::append(&mut start, &model_record(path, model)?);
        // The file appears with its model, or not at all.
        let mut builder = tempfile::Builder::new();
        let mut draft = builder
            .prefix(".journal-")
            .make_in(&folder, |p| File::create_new(p))
            .map_err(failed)?;
        draft.write_all(&start).and_then(|()| draft.as_file().sync_data()).map_err(failed)?;
        draft.persist_noclobber(path).map_err(|error| failed(error.error))?;
        Self::locked(path)?.cut_at(start.len() as u64, version::FIRST)
    }

    /// Reopens a journal of the same model, after handing each of its records to `replay`.
    /// A torn last record is cut off. The warnings say what was lost.
    pub fn resume(
        path: &Path,
        model: &Model,
        replay: impl FnMut(Record),
    ) -> Result<(Self, Vec<Warning>)> {
        let journal = Self::locked(path)?;
        let mut reader = JournalReader::open(path)?;
        // A later release may print the same model otherwise, so both go through the reader.
        let mut model = read_model(path, &model_record(path, model)?)?;
        KINDS.iter().for_each(|kind| (kind.match_older_journal)(&mut model, reader.model()));
        if *reader.model() != model {
            return Err(Error::input(path, "this journal is of another mission, or other bounds"));
        }
        reader.by_ref().for_each(replay);
        let (end, version) = (reader.frames.end_of_last_record(), reader.version);
        let warnings = reader.finish()?;
        Ok((journal.cut_at(end, version)?, warnings))
    }

    fn locked(path: &Path) -> Result<Self> {
        let file =
            File::options().write(true).open(path).map_err(|e| Error::unreadable(path, e))?;
        if try_lock_file(&file).is_err_and(|error| error.kind() == io::ErrorKind::WouldBlock) {
            return Err(Error::input(path, "another solver is writing this journal"));
        }
        Ok(Self { path: path.to_owned(), file, pending: Vec::new(), version: 0, needed: 0 })
    }

    /// Cuts the file at `end`, and goes on from there.
    fn cut_at(mut self, end: u64, version: u32) -> Result<Self> {
        (self.version, self.needed) = (version, version);
        let cut = self.file.set_len(end).and_then(|()| self.file.seek(SeekFrom::End(0)));
        cut.map_err(|cause| Error::output(&self.path, cause))?;
        Ok(self)
    }

    /// A measurement's record, and the version of the format that it needs, to carry it elsewhere.
    /// `None` if there is no record for it.
    pub fn encode(measurement: &Measurement) -> Option<(Vec<u8>, u32)> {
        let mut content = Vec::with_capacity(USUAL_RECORD);
        codec::put_measurement(&mut content, measurement)?;
        let version = version::of_record(&content);
        (content.len() <= frames::LARGEST_RECORD).then_some((content, version))
    }

    /// The measurement of such a record, as one of the sensor that has this number in `model`.
    pub fn decode(record: &[u8], number: usize, model: &Model) -> Option<Measurement> {
        codec::renumbered(record, number, model)
    }

    /// Adds a measurement, in memory until [`Self::flush`]. It fails only if no record can hold it.
    pub fn append(&mut self, measurement: &Measurement) -> Result<()> {
        let (content, version) = Self::encode(measurement).ok_or_else(|| {
            Error::output(&self.path, format!("a journal has no record for {measurement:?}"))
        })?;
        self.needed = self.needed.max(version);
        frames::append(&mut self.pending, &content);
        Ok(())
    }

    /// Adds a [`Record::Start`], in memory until [`Self::flush`].
    pub fn append_start(&mut self, explorer: usize, pose: &PoseBox) {
        let mut content = Vec::new();
        codec::put_start(&mut content, explorer, pose);
        frames::append(&mut self.pending, &content);
    }

    /// Hands what was added to the system, after which it outlives the process. On a full disk
    /// the rest stays in memory for the next call.
    pub fn flush(&mut self) -> Result<()> {
        if self.version < self.needed {
            self.raise_version().map_err(|cause| Error::output(&self.path, cause))?;
        }
        while !self.pending.is_empty() {
            match self.file.write(&self.pending) {
                Ok(0) => return Err(Error::output(&self.path, "the disk takes no more")),
                Ok(written) => drop(self.pending.drain(..written)),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::output(&self.path, error)),
            }
        }
        Ok(())
    }

    /// The new version is on the disk before any record that needs it.
    fn raise_version(&mut self) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(MAGIC.len() as u64))?;
        self.file.write_all(&self.needed.to_le_bytes())?;
        self.file.seek(SeekFrom::End(0))?;
        self.file.sync_data()?;
        self.version = self.needed;
        Ok(())
    }

    /// Flushes, and waits until all of it would outlive a power cut.
    pub fn sync(&mut self) -> Result<()> {
        self.flush()?;
        self.file.sync_data().map_err(|cause| Error::output(&self.path, cause))
    }

    /// The bytes that wait for [`Self::flush`].
    pub fn pending_bytes(&self) -> usize {
        self.pending.len()
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        // Whoever needs to know of a failure flushes first.
        self.flush().ok();
    }
}

/// The model as a mission file, which is a stable format already, followed by its surveyed map.
fn model_record(path: &Path, model: &Model) -> Result<Vec<u8>> {
    let mission = Mission::on_default_topics(model.clone(), []);
    let mut mission = mission.map_err(|cause| Error::output(path, cause))?;
    let map = mission.model.world.landmarks.surveyed.take();
    Ok(codec::model(&mission.print(), map.as_deref()))
}

fn read_model(path: &Path, record: &[u8]) -> Result<Model> {
    let (text, map) = codec::read_model(record)
        .ok_or_else(|| Error::input(path, "the model at the start of this journal is damaged"))?;
    let mut model = Mission::parse(&Document::parse(path, text)?, path)?.model;
    model.world.landmarks.surveyed = map;
    Ok(model)
}
