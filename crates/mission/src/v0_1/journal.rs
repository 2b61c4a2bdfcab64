//! The solver's journal: its model, then every measurement it took, as it took them.
//!
//! Each record carries a checksum. A record torn by a crash is dropped, and reading picks up
//! again after a damaged one; a lost step leaves a hole that the solver sees and bridges.
//! `docs/reference/journal.md` gives the format.

use std::path::Path;

use estimator::engine;
use estimator::{ElectricSample, Measurement, Model, PoseBox};

use super::mission::Mission;
use crate::io::{self, Record};
use crate::{Error, Result, Warning};

/// One record.
#[derive(Clone, Debug, PartialEq)]
pub enum Entry {
    /// An input of the solver.
    Measurement(Measurement),
    /// A sample of an explorer's own current.
    Current {
        /// The explorer's index.
        explorer: usize,
        /// The sample.
        sample: ElectricSample,
    },
    /// A box that an operator gave for an explorer's first row, which had not come yet.
    /// A placement follows that row, so only a solver that resumes needs this.
    Start {
        /// The explorer's index.
        explorer: usize,
        /// The box.
        pose: PoseBox,
    },
}

impl Entry {
    /// Release 0.1 had no reckonings. A journal with any other new record has a newer model.
    fn of(record: Record) -> Option<Self> {
        match record {
            Record::Start(explorer, pose) => Some(Self::Start { explorer, pose }),
            Record::Measurement(engine::Measurement::Probes(explorer, sample)) => {
                Some(Self::Current { explorer, sample })
            }
            Record::Measurement(measurement) => measurement.try_into().ok().map(Self::Measurement),
        }
    }
}

/// A later version has records that no [`Entry`] can hold.
fn open(path: &Path) -> Result<io::JournalReader> {
    let reader = io::JournalReader::open(path)?;
    match reader.version {
        1 => Ok(reader),
        later => Err(Error::input(
            path,
            format!("this journal is of version {later}: read it with `mission::io`"),
        )),
    }
}

/// A journal open for appending. No other process can append to it meanwhile.
#[derive(Debug)]
pub struct Journal(io::Journal);

impl Journal {
    /// Starts a new journal. An existing file is never replaced.
    pub fn create(path: &Path, model: &Model) -> Result<Self> {
        io::Journal::create(path, &model.into()).map(Self)
    }

    /// Reopens a journal of the same model, after handing each of its entries to `replay`.
    /// A torn last record is cut off. The warnings say what was lost.
    pub fn resume(
        path: &Path,
        model: &Model,
        mut replay: impl FnMut(Entry),
    ) -> Result<(Self, Vec<Warning>)> {
        open(path)?;
        let replay = |record| Entry::of(record).into_iter().for_each(&mut replay);
        let (journal, warnings) = io::Journal::resume(path, &model.into(), replay)?;
        Ok((Self(journal), warnings))
    }

    /// Adds a measurement, in memory until [`Self::flush`].
    pub fn append(&mut self, measurement: &Measurement) {
        self.append_known(&measurement.clone().into());
    }

    /// Adds a sample of an explorer's own current, in memory until [`Self::flush`].
    pub fn append_current(&mut self, explorer: usize, sample: &ElectricSample) {
        self.append_known(&engine::Measurement::Probes(explorer, *sample));
    }

    /// Adds a record of any kind, in memory until [`Self::flush`].
    pub fn append_entry(&mut self, entry: &Entry) {
        match *entry {
            Entry::Measurement(ref measurement) => self.append(measurement),
            Entry::Current { explorer, ref sample } => self.append_current(explorer, sample),
            Entry::Start { explorer, ref pose } => self.0.append_start(explorer, pose),
        }
    }

    fn append_known(&mut self, measurement: &engine::Measurement) {
        self.0.append(measurement).expect("every measurement of release 0.1 has a record");
    }

    /// Hands what was added to the system, after which it outlives the process. On a full disk
    /// the rest stays in memory for the next call.
    pub fn flush(&mut self) -> Result<()> {
        self.0.flush()
    }

    /// Flushes, and waits until all of it would outlive a power cut.
    pub fn sync(&mut self) -> Result<()> {
        self.0.sync()
    }

    /// The bytes that wait for [`Self::flush`].
    pub fn pending_bytes(&self) -> usize {
        self.0.pending_bytes()
    }
}

/// Reads a journal entry by entry, in constant memory.
pub struct JournalReader {
    reader: io::JournalReader,
    model: Model,
}

/// A whole journal, in time order and without repeats.
#[derive(Clone, Debug)]
pub struct JournalContents {
    /// What the solver was given.
    pub model: Model,
    /// Its inputs.
    pub measurements: Vec<Measurement>,
    /// Each explorer's own current.
    pub currents: Vec<Vec<ElectricSample>>,
    /// What was lost. The last step of such a journal may not be the mission's last.
    pub warnings: Vec<Warning>,
}

impl JournalReader {
    /// Whether the file starts like a journal.
    pub fn recognises(path: &Path) -> bool {
        io::JournalReader::recognises(path)
    }

    /// Opens a journal and reads its model. It may still be growing.
    pub fn open(path: &Path) -> Result<Self> {
        let reader = open(path)?;
        let mission = io::Mission::on_default_topics(reader.model().clone(), []);
        let mission = mission.map_err(|cause| Error::input(path, cause))?;
        Ok(Self {
            reader,
            model: Mission::of(io::Mission { path: path.to_owned(), ..mission })?.model,
        })
    }

    /// What the solver was given.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// After the last entry: what was lost, or the error that stopped the reading.
    pub fn finish(self) -> Result<Vec<Warning>> {
        self.reader.finish()
    }

    /// Reads all that is left.
    pub fn read_all(self) -> Result<JournalContents> {
        let (contents, model) = (self.reader.read_all()?, self.model);
        let (mut measurements, mut currents) =
            (Vec::new(), vec![Vec::new(); model.explorers.len()]);
        for entry in
            contents.measurements.into_iter().map(Record::Measurement).filter_map(Entry::of)
        {
            match entry {
                Entry::Measurement(measurement) => measurements.push(measurement),
                Entry::Current { explorer, sample } => currents[explorer].push(sample),
                Entry::Start { .. } => {}
            }
        }
        Ok(JournalContents { model, measurements, currents, warnings: contents.warnings })
    }
}

impl Iterator for JournalReader {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        self.reader.find_map(Entry::of)
    }
}
